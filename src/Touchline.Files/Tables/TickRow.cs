using System.Text;
using Touchline.Files.Sources;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>Turns a table's current row into a quote, a trade or both.</summary>
internal sealed class TickRow(TableReader table, TickColumns columns, TickDialect dialect, Action<string> notice)
{
    private static readonly (string Word, TickKind Kind)[] Types =
    [
        ("quote", TickKind.Quote), ("trade", TickKind.Trade), ("q", TickKind.Quote), ("t", TickKind.Trade), ("buy", TickKind.Trade),
        ("sell", TickKind.Trade), ("bust", TickKind.Bust), ("correction", TickKind.Correction),
    ];

    /// <summary>The ways in which pandas, R, SQL and spreadsheets write that there is no value.</summary>
    private static readonly string[] Blanks = ["", "NaN", "NA", "N/A", "#N/A", "null", "None", "-"];

    /// <summary>The last cell that every row must have. Where rows are of several kinds, they may leave off the empty ones.</summary>
    private readonly int _lastNeeded = dialect.CarriesSides || columns.Type >= 0
        ? Math.Max(columns.Time, columns.Symbol)
        : new[] { columns.Time, columns.Symbol, columns.Price, columns.Bid, columns.Ask }.Max();

    private readonly Dictionary<int, Tick> _lastQuotes = [];
    private readonly HashSet<string> _said = [];
    private bool _hasBookActions;

    /// <summary>Adds the row's ticks and returns their number.</summary>
    public int Read(RowInstruments instruments, ref Batch batch)
    {
        table.RequireCells(_lastNeeded + 1);
        var time = ReadTime();
        var (isQuote, tradeKind) = Classify();
        if (!isQuote && tradeKind is null)
        {
            return 0;
        }

        var (quote, trade) = (isQuote ? ReadQuote(time) : default, tradeKind is { } kind ? ReadTrade(time, kind) : default);
        var instrument = instruments.Define(ref batch);
        if (isQuote)
        {
            quote = quote with { Instrument = instrument };
            batch.Add(new Input(dialect.CarriesSides ? Carry(quote) : quote), table.Lines.Number);
        }

        if (tradeKind is not null)
        {
            batch.Add(new Input(trade with { Instrument = instrument }), table.Lines.Number);
        }

        return isQuote && tradeKind is not null ? 2 : 1;
    }

    private static bool IsBlank(ReadOnlySpan<byte> cell)
    {
        foreach (var blank in cell is [.., >= (byte)'0' and <= (byte)'9'] ? [] : Blanks)
        {
            if (Ascii.EqualsIgnoreCase(cell, blank))
            {
                return true;
            }
        }

        return false;
    }

    private bool Has(int column) => !IsBlank(table.Cells[column]);

    private Timestamp ReadTime()
    {
        if (dialect.Midnight is not { } midnight)
        {
            return table.Time(columns.Time);
        }

        var cell = table.Cells[columns.Time];
        return EpochText.TryParse(cell, out var count) && count.ToNanos(TimeFormat.EpochMs) is < Timestamp.NanosPerDay and var nanos
            ? table.Times.FromClock(midnight.UnixNanos + nanos)
            : throw table.Error($"{Cells.Show(cell)} is not a count of milliseconds since midnight", "Correct it, or remove the row.");
    }

    private (bool IsQuote, TickKind? TradeKind) Classify()
    {
        if (table.Cells[columns.Suspicious] is [(byte)'1'])
        {
            SayOnce("rows marked as suspicious are left out.");
            return (false, null);
        }

        if (columns.Action >= 0)
        {
            // A trade's row shows the book as it stood before, which is news only where trades are all the rows.
            var isTrade = table.Cells[columns.Action] is [(byte)'T'];
            _hasBookActions |= !isTrade;
            return (columns.HasQuotes && !(isTrade && _hasBookActions), isTrade ? TickKind.Trade : null);
        }

        return columns.Type >= 0 && !table.IsEmpty(columns.Type) ? ClassifyByType() : ClassifyByPrices();
    }

    private (bool, TickKind?) ClassifyByType()
    {
        foreach (var (word, kind) in Types)
        {
            if (Ascii.EqualsIgnoreCase(table.Cells[columns.Type], word) && (kind == TickKind.Quote ? columns.HasQuotes : columns.Price >= 0))
            {
                return kind == TickKind.Quote ? (true, null) : (false, kind);
            }
        }

        throw table.Error(
            $"the type {Cells.Show(table.Cells[columns.Type])} is neither a quote with a bid and an ask column nor a trade with a price column",
            "Correct it, or skip the column with --columns.");
    }

    private (bool, TickKind?) ClassifyByPrices()
    {
        var (isQuote, isTrade) = (columns.HasQuotes && (Has(columns.Bid) || Has(columns.Ask)), Has(columns.Price));

        // MetaTrader writes a last price of zero for instruments that have no trades.
        isTrade &= !(isQuote && table.Cells[columns.Price].IndexOfAnyExcept("0.,"u8) < 0);
        if (isQuote && isTrade && !dialect.CarriesSides)
        {
            SayOnce("a row with a bid, an ask and a price is read as a quote and a trade. Skip a column with --columns.");
        }

        return isQuote || isTrade || dialect.CarriesSides
            ? (isQuote, isTrade ? TickKind.Trade : null)
            : throw table.Error("the row has no price", "Fill it in, or remove the row.");
    }

    private Tick ReadQuote(Timestamp time) => Tick.Quote(
        time,
        instrument: 0,
        Has(columns.Bid) ? ReadPrice(columns.Bid, "bid") : Price.None,
        Has(columns.Ask) ? ReadPrice(columns.Ask, "ask") : Price.None,
        ReadSize(columns.BidSize, "bid size"),
        ReadSize(columns.AskSize, "ask size"));

    private Tick ReadTrade(Timestamp time, TickKind kind)
    {
        // Other vendors' ids are any text, and matter only to a bust or a correction.
        var id = long.TryParse(table.Cells[columns.TradeId], out var number) ? number : 0;
        if (kind != TickKind.Trade && id == 0)
        {
            throw table.Error($"the {Words<TickKind>.Of(kind)} does not say which trade it concerns", "Number the trades in a trade-id column.");
        }

        return ReadPrice(columns.Price, "price") is { IsNone: false } price
            ? Tick.Trade(time, instrument: 0, price, ReadSize(columns.Size, "size"), id) with { Kind = kind }
            : throw table.Error("the trade has no price", "Remove the row.");
    }

    private Price ReadPrice(int column, string what)
    {
        if (!dialect.HasBillionths || !long.TryParse(table.Cells[column], out var nanos))
        {
            return table.Numbers.ReadPrice(column, what);
        }

        return nanos == long.MaxValue ? Price.None
            : nanos >= -Price.MaxValue.Nanos && nanos <= Price.MaxValue.Nanos ? new Price(nanos)
            : throw table.Error($"the {what} exceeds a billion", "Correct it, or remove the row.");
    }

    /// <summary>No index depends on a size, so a fraction of a lot is rounded up, not refused.</summary>
    private long ReadSize(int column, string what) => !Has(column) ? 0
        : table.Numbers.Read(column, what, isCount: true) is >= 0 and <= long.MaxValue and var size ? (long)Math.Ceiling(size)
        : throw table.Error(
            $"the {what} {Cells.Show(table.Cells[column])} is negative or too large", "Correct it, or skip the column with --columns.");

    private Tick Carry(Tick quote)
    {
        if (_lastQuotes.TryGetValue(quote.Instrument, out var last))
        {
            quote = quote.Bid.IsNone ? quote with { Price = last.Bid, Size = last.BidSize } : quote;
            quote = quote.Ask.IsNone ? quote with { Ask = last.Ask, AskSize = last.AskSize } : quote;
        }

        return _lastQuotes[quote.Instrument] = quote;
    }

    private void SayOnce(string text)
    {
        if (_said.Add(text))
        {
            notice($"{table.Lines.Name}: {text}");
        }
    }
}
