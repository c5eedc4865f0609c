using System.Text;
using Touchline.Files.Layouts;
using Touchline.Files.Sources;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>The general parser. It turns a table's current row into a quote, a trade or both.</summary>
internal sealed class TickRow
{
    private const int MetaTraderTrade = 8;

    /// <summary>The ways in which pandas, R, SQL and spreadsheets write that there is no value.</summary>
    private static readonly string[] Blanks = ["", "NaN", "NA", "N/A", "#N/A", "null", "None", "-"];

    private readonly TableReader _table;
    private readonly TickLayout _layout;
    private readonly TickColumns _columns;
    private readonly ReadOptions _options;
    private readonly RowFilter _filter;
    private readonly UnusedColumns _unused;
    private readonly bool _hasBillionths;

    /// <summary>The last cell that every row must have. Where rows are of several kinds, they may leave off the empty ones.</summary>
    private readonly int _lastNeeded;

    private StandingQuotes? _standing;
    private VendorFlags _flags;
    private bool _hasBookActions, _hasMixedRows;

    public TickRow(TableReader table, TickLayout layout, TickColumns columns, ReadOptions options)
    {
        (_table, _layout, _columns, _options) = (table, layout, columns, options);
        _filter = new RowFilter(table, layout, columns, options.Notice);
        _unused = new UnusedColumns(table, layout, columns, _filter.Columns, options);
        _hasBillionths = layout.Vendor is { HasBillionths: true } && options.Text.PriceScale is null;
        _standing = (options.EmptySide ?? layout.Vendor?.EmptySide) == EmptySide.Unchanged ? new() : null;
        _lastNeeded = _standing is not null || columns.Type >= 0
            ? Math.Max(columns.Time, columns.Symbol)
            : new[] { columns.Time, columns.Symbol, columns.Price, columns.Bid, columns.Ask }.Max();
        table.Times.Zones.Column = columns[Role.TimeZone];
    }

    /// <summary>Whether a row's meaning depends only on its own template, time, symbol, prices and sizes.</summary>
    public bool AreRowsIndependent =>
        _standing is null && !_hasBillionths && _layout.Midnight is null && _options.Text is { PriceScale: null, HasLocalEpoch: false }
        && _columns is { Fractions: [] } && _columns[Role.Expiry] < 0 && _columns[Role.TimeZone] < 0 && _columns[Role.TradeId] < 0
        && _columns[Role.DbnAction] < 0 && _columns[Role.DbnFlags] < 0 && _columns[Role.MtFlags] < 0;

    /// <summary>Whether rows that differ from the current one only in their digits are surely read as it was.</summary>
    public bool IsModel
    {
        get
        {
            foreach (var column in _filter.Columns)
            {
                if (_table.Cells[column].ContainsAnyInRange((byte)'0', (byte)'9'))
                {
                    return false;
                }
            }

            return !_unused.DependsOnDigits;
        }
    }

    public static bool IsBlank(ReadOnlySpan<byte> cell)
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

    /// <summary>Whether a flag's cell is anything but blank, zero, false or no.</summary>
    public static bool IsSet(ReadOnlySpan<byte> cell) => cell.ContainsAnyExcept("0.,"u8) && !IsBlank(cell)
        && !Ascii.EqualsIgnoreCase(cell, "false") && !Ascii.EqualsIgnoreCase(cell, "no") && cell is not [(byte)'N' or (byte)'n' or (byte)'F' or (byte)'f'];

    /// <summary>Adds the row's ticks and returns their number.</summary>
    public int Read(RowInstruments instruments, ref Batch batch)
    {
        _table.RequireCells(_lastNeeded + 1);
        if (_filter.LeavesOutRow())
        {
            return 0;
        }

        var time = ReadTime();
        var (quoteType, tradeKind) = FollowFlags(time, ref batch) ? Classify() : default;
        if (quoteType is null && tradeKind is null)
        {
            return 0;
        }

        var (quote, trade) = (quoteType is { } type ? ReadQuote(time, type) : default, tradeKind is { } kind ? ReadTrade(time, kind) : default);
        var instrument = instruments.Define(ref batch);
        _unused.Check(instrument, tradeKind is not null ? trade.Price : quote.Bid.IsNone ? quote.Ask : quote.Bid);
        if (quoteType is not null)
        {
            quote = quote with { Instrument = instrument };
            batch.Add(new Input(_standing?.Complete(quote) ?? quote), _table.Lines.Number);
        }

        if (tradeKind is not null)
        {
            batch.Add(new Input(trade with { Instrument = instrument }), _table.Lines.Number);
        }

        return quoteType is not null && tradeKind is not null ? 2 : 1;
    }

    private bool Has(int column) => !IsBlank(_table.Cells[column]);

    private Timestamp ReadTime()
    {
        if (_layout.Midnight is { } midnight)
        {
            var cell = _table.Cells[_columns.Time];
            return EpochText.TryParse(cell, out var count) && count.ToNanos(TimeFormat.EpochMs) is < Timestamp.NanosPerDay and var nanos
                ? _table.Times.FromClock(midnight.UnixNanos + nanos)
                : throw _table.Error($"{Cells.Show(cell)} is not a count of milliseconds since midnight", "Correct it, or remove the row.");
        }

        var time = _table.Times.Read(_columns.Time, _columns.Date);
        if (_columns.Fractions is not [var (column, unit), ..] || !Has(column))
        {
            return time;
        }

        return _table.Integer(column) is >= 0 and var part && part < Timestamp.NanosPerSecond / unit && time.UnixNanos % Timestamp.NanosPerSecond == 0
            && time < Timestamp.MaxValue
            ? time.AddNanos(part * unit)
            : throw _table.Error(
                $"{Cells.Show(_table.Cells[column])} is not the part of a second that the time lacks",
                $"If the column is something else, give --columns 'skip={_layout.Label(column)}'.");
    }

    /// <summary>Adds any gap that Databento's flags report, and says whether the row is a tick.</summary>
    private bool FollowFlags(Timestamp time, ref Batch batch)
    {
        if (!Has(_columns[Role.DbnFlags]))
        {
            return true;
        }

        var flags = _table.Integer(_columns[Role.DbnFlags]);
        _flags.Follow(flags, time, ref batch, _table.Lines.Number);
        return !VendorFlags.IsSnapshot(flags);
    }

    private (RowType? Quote, TickKind? Trade) Classify()
    {
        if (_columns[Role.DbnAction] is >= 0 and var action)
        {
            // A trade's row repeats the book from before the trade. That is a new quote only in a file of nothing but trades.
            var isTrade = _table.Cells[action] is [(byte)'T'];
            _hasBookActions |= !isTrade;
            return (_columns.HasQuotes && !(isTrade && _hasBookActions) ? RowType.Quote : null, isTrade ? TickKind.Trade : null);
        }

        return _table.IsEmpty(_columns.Type) ? ClassifyByPrices() : ClassifyByType();
    }

    private (RowType?, TickKind?) ClassifyByType()
    {
        var cell = _table.Cells[_columns.Type];
        switch (_options.Layouts.TypeOf(cell))
        {
            case RowType.Quote when _columns.HasQuotes:
                return (RowType.Quote, null);
            case (RowType.Bid or RowType.Ask) and var side:
                _standing ??= new StandingQuotes();
                return (Has(_columns.Price) || !_columns.HasQuotes ? side : RowType.Quote, null);
            case (RowType.Trade or RowType.Bust or RowType.Correction) and var type when _columns.Price >= 0:
                return (null, type == RowType.Trade ? TickKind.Trade : type == RowType.Bust ? TickKind.Bust : TickKind.Correction);
            default:
                throw _table.Error(
                    $"the type {Cells.Show(cell)} is not a bid, an ask, a quote with a bid and an ask column, or a trade with a price column",
                    "Remove such rows, or add the word to [types] with --layouts. If the column does not tell trades from quotes, skip it with --columns.");
        }
    }

    private (RowType?, TickKind?) ClassifyByPrices()
    {
        var (isQuote, isTrade) = (Has(_columns.Bid) || Has(_columns.Ask), Has(_columns.Price));

        // MetaTrader writes a last price of zero for instruments that have no trades, and repeats the last price on rows of quotes.
        isTrade &= !(isQuote && _table.Cells[_columns.Price].IndexOfAnyExcept("0.,"u8) < 0);
        var flags = _columns[Role.MtFlags];
        isTrade &= flags < 0 || (_table.Integer(flags) & MetaTraderTrade) != 0;
        if (isQuote && isTrade && _layout.Vendor is null && !_hasMixedRows)
        {
            _hasMixedRows = true;
            _options.Notice($"{_table.Lines.Name}: a row with a bid, an ask and a price is read as a quote and a trade. Skip a column with --columns.");
        }

        return isQuote || isTrade || _standing is not null || flags >= 0 || _hasBillionths
            ? (isQuote ? RowType.Quote : null, isTrade ? TickKind.Trade : null)
            : throw _table.Error("the row has no price", "Fill it in, or remove the row.");
    }

    private Tick ReadQuote(Timestamp time, RowType type) => type switch
    {
        RowType.Bid => Tick.Quote(time, instrument: 0, ReadPrice(_columns.Price, "bid"), Price.None, ReadSize(_columns.Size, "size")),
        RowType.Ask => Tick.Quote(time, instrument: 0, Price.None, ReadPrice(_columns.Price, "ask"), bidSize: 0, ReadSize(_columns.Size, "size")),
        _ => Tick.Quote(
            time,
            instrument: 0,
            Has(_columns.Bid) ? ReadPrice(_columns.Bid, "bid") : Price.None,
            Has(_columns.Ask) ? ReadPrice(_columns.Ask, "ask") : Price.None,
            ReadSize(_columns.BidSize, "bid size"),
            ReadSize(_columns.AskSize, "ask size")),
    };

    private Tick ReadTrade(Timestamp time, TickKind kind)
    {
        // Other vendors' ids are any text, and matter only to a bust or a correction.
        var id = long.TryParse(_table.Cells[_columns[Role.TradeId]], out var number) ? number : 0;
        if (kind != TickKind.Trade && id == 0)
        {
            throw _table.Error($"the {Words<TickKind>.Of(kind)} does not say which trade it concerns", "Number the trades in a trade-id column.");
        }

        return ReadPrice(_columns.Price, "price") is { IsNone: false } price
            ? Tick.Trade(time, instrument: 0, price, ReadSize(_columns.Size, "size"), id) with { Kind = kind }
            : throw _table.Error("the trade has no price", "Remove the row.");
    }

    private Price ReadPrice(int column, string what)
    {
        if (_layout.Vendor is not { HasBillionths: true } || !long.TryParse(_table.Cells[column], out var nanos) || (!_hasBillionths && nanos != long.MaxValue))
        {
            return _table.Numbers.ReadPrice(column, what);
        }

        return nanos == long.MaxValue ? Price.None
            : nanos >= -Price.MaxValue.Nanos && nanos <= Price.MaxValue.Nanos ? new Price(nanos)
            : throw _table.Error($"the {what} exceeds a billion", "Correct it, or remove the row.");
    }

    /// <summary>No index depends on a size, so a fraction of a lot is rounded up, not refused.</summary>
    private long ReadSize(int column, string what) => !Has(column) ? 0
        : _table.Numbers.Read(column, what, isCount: true) is >= 0 and <= long.MaxValue and var size ? (long)Math.Ceiling(size)
        : throw _table.Error(
            $"the {what} {Cells.Show(_table.Cells[column])} is negative or too large", "Correct it, or skip the column with --columns.");
}
