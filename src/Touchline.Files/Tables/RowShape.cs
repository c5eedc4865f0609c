using System.Runtime.CompilerServices;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>How to read every row of one template, learned from one that the general parser read.</summary>
internal sealed class RowShape
{
    private readonly RowTemplate _template;
    private readonly TimeShape _time;
    private readonly Number _price, _ask, _size, _askSize;
    private readonly TickKind _kind;
    private readonly bool _hasSizes;

    private RowShape(in RowTemplate template, in TimeShape time, in Tick tick, ReadOnlySpan<Number> numbers)
    {
        (_template, _time, _kind, Instrument) = (template, time, tick.Kind, tick.Instrument);
        (_price, _ask, _size, _askSize) = (numbers[0], numbers[1], numbers[2], numbers[3]);
        _hasSizes = _size.Sign != 0 || _askSize.Sign != 0;
    }

    public ref readonly RowTemplate RowTemplate => ref _template;

    public ref readonly TimeShape Time => ref _time;

    public int Instrument { get; }

    /// <summary>Where the symbol lies, if it has digits, so that rows of this template may be of other instruments; otherwise empty.</summary>
    public (int Offset, int Length) Symbol { get; private init; }

    /// <summary>The shape of a table's current row, which gave this one tick; null where its numbers are not all plain decimals.</summary>
    public static RowShape? Of(TableReader table, TickColumns columns, in RowTemplate template, in Tick tick)
    {
        var isQuote = tick.Kind == TickKind.Quote;
        if (TimeOf(table, columns) is not { } time
            || NumberOf(table, isQuote ? columns.Bid : columns.Price, Price.None.Nanos) is not { } price
            || NumberOf(table, isQuote ? columns.Ask : -1, isQuote ? Price.None.Nanos : 0) is not { } ask
            || NumberOf(table, isQuote ? columns.BidSize : columns.Size, 0) is not { Sign: >= 0 } size
            || NumberOf(table, isQuote ? columns.AskSize : -1, 0) is not { Sign: >= 0 } askSize

            // Beside a quote, a price of zero is no trade, but any other is.
            || (isQuote && table.IsEmpty(columns.Type) && HasDigits(table.Cells[columns.Price])))
        {
            return null;
        }

        var symbol = table.Cells[columns.Symbol];
        var varying = HasDigits(symbol) ? (OffsetOf(table, symbol), symbol.Length) : default;
        return new RowShape(template, time, tick, [price, ask, size, askSize]) { Symbol = varying };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(ReadOnlySpan<byte> row, Timestamp time, int instrument, out Input input)
    {
        var (price, ask) = DigitShuffle.Values(_price.DigitShuffle.Place(row), _ask.DigitShuffle.Place(row));
        long size = 0, askSize = 0;
        if (_hasSizes)
        {
            (size, askSize) = DigitShuffle.Values(_size.DigitShuffle.Place(row), _askSize.DigitShuffle.Place(row));
            (size, askSize) = ((size + Price.Scale - 1) / Price.Scale, (askSize + Price.Scale - 1) / Price.Scale);
        }

        // Written field by field in its place: a copy of a tick just made would wait for each of its parts to be stored.
        input = default;
        Unsafe.AsRef(in input.Tick) = new Tick
        {
            Time = time,
            Price = new Price((price * _price.Sign) + _price.IfAbsent),
            Ask = new Price((ask * _ask.Sign) + _ask.IfAbsent),
            Size = size,
            AskSize = askSize,
            Instrument = instrument,
            Kind = _kind,
        };
    }

    private static bool HasDigits(ReadOnlySpan<byte> cell) => cell.ContainsAnyInRange((byte)'0', (byte)'9');

    private static int OffsetOf(TableReader table, ReadOnlySpan<byte> cell) => table.Lines.Line.Overlaps(cell, out var offset) ? offset : 0;

    private static Number? NumberOf(TableReader table, int column, long ifAbsent)
    {
        var cell = table.Cells[column];
        var digits = cell is [(byte)'-', ..] ? cell[1..] : cell;
        return !HasDigits(cell) ? new Number(DigitShuffle.None, Sign: 0, ifAbsent)
            : DigitShuffle.OfDecimal(digits, OffsetOf(table, digits), table.Numbers.SettledMark) is { } figures
                ? new Number(figures, digits.Length < cell.Length ? -1 : 1, 0)
            : null;
    }

    private static TimeShape? TimeOf(TableReader table, TickColumns columns)
    {
        var cell = table.Cells[columns.Time];
        var (at, hasDate) = (OffsetOf(table, cell), columns.Date >= 0 && columns.Date != columns.Time);
        if (EpochText.TryParse(cell, out _) && table.Times.Format is >= TimeFormat.EpochS and <= TimeFormat.EpochNs and var unit)
        {
            return hasDate ? null : TimeShape.OfEpoch(cell, at, unit);
        }

        // A date just before the time is part of its frame.
        var start = hasDate && columns.Date == columns.Time - 1 && !table.IsEmpty(columns.Date) ? OffsetOf(table, table.Cells[columns.Date]) : at;
        return hasDate && start == at ? null : TimeShape.OfClock(table.Lines.Line[start..(at + cell.Length)], start);
    }

    private readonly record struct Number(DigitShuffle DigitShuffle, long Sign, long IfAbsent);
}
