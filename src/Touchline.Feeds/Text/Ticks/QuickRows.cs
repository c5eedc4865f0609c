using System.Runtime.CompilerServices;
using Touchline.Feeds.Files;
using Touchline.Market;

namespace Touchline.Feeds.Text.Ticks;

/// <summary>
/// Reads plain rows straight from the buffer, in one pass. It stops before any row that is unusual in any way, and leaves that to
/// <see cref="TickRow"/>, so it never has to explain or forgive anything.
/// </summary>
internal sealed class QuickRows
{
    private readonly TableReader _table;
    private readonly TickColumns _columns;
    private readonly RowInstruments _instruments;
    private readonly Role[] _roles;
    private readonly byte _delimiter;
    private QuickTime _time;
    private byte _mark;
    private int _unnamed;

    private QuickRows(TableReader table, TickColumns columns, RowInstruments instruments)
    {
        (_table, _columns, _instruments, _delimiter) = (table, columns, instruments, table.Cells.Delimiter);

        // A date just before the time is part of the time's pattern.
        _roles = [.. Enumerable.Range(0, columns.Count).Where(column => column != columns.Date || column == columns.Time).Select(RoleOf)];
    }

    private enum Role
    {
        Skip,
        Time,
        PriceOrBid,
        Ask,
        SizeOrBidSize,
        AskSize,
        Symbol,
    }

    /// <summary>Null for a table whose rows need more than their own cells, or may be of either kind.</summary>
    public static QuickRows? For(TableReader table, TickColumns columns, TickDialect dialect, RowInstruments instruments) =>
        dialect is { CarriesSides: false, HasBillionths: false } && table.Cells.Delimiter != ' '
        && columns is { Type: < 0, Action: < 0, Suspicious: < 0, TradeId: < 0 } && columns.HasQuotes != columns.Price >= 0
        && (columns.Date < 0 || columns.Date == columns.Time || columns.Date == columns.Time - 1)
            ? new QuickRows(table, columns, instruments)
            : null;

    /// <summary>Takes the pattern of the table's current row, which was read as being at this time.</summary>
    public void Learn(Timestamp time)
    {
        var line = _table.Lines.Line;
        var cell = _table.Cells[_columns.Time];
        _unnamed = _columns.Symbol < 0 ? _instruments.Find([]) : -1;
        _mark = _table.Numbers.SettledMark == DecimalMark.Comma ? (byte)',' : (byte)'.';
        _time = default;
        if (_table.Numbers.SettledMark is null || _mark == _delimiter || !line.Overlaps(cell, out var at))
        {
            return;
        }

        if (_table.Times.Format is >= TimeFormat.EpochS and <= TimeFormat.EpochNs && EpochText.TryParse(cell, out _))
        {
            _time = _columns.Date < 0 || _columns.Date == _columns.Time ? QuickTime.OfEpoch(_table.Times.Format) : default;
        }
        else if (_table.Times.IsSteady && line.Overlaps(_table.Cells[_columns.Date >= 0 ? _columns.Date : _columns.Time], out var start)
            && line[start..(at + cell.Length)] is var text && !text.Contains((byte)'"') && !cell.Contains(_delimiter))
        {
            _time = QuickTime.OfClock(text, time);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(ref Batch batch)
    {
        if (!_time.IsKnown)
        {
            return;
        }

        var text = _table.Lines.Unread;
        var (length, first) = (text.Length, _table.Lines.NextNumber);
        var line = first;
        while (batch.HasRoomForRecord && ReadRow(text, out var tick) is > 0 and <= LineReader.LongestLine and var taken)
        {
            batch.Add(new Input(tick), line++);
            text = text[taken..];
        }

        _table.Lines.Skip(length - text.Length, (int)(line - first));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadSize(ReadOnlySpan<byte> text, byte mark, out long size)
    {
        var length = QuickDecimal.Read(text, mark, out var billionths);
        size = (billionths + Price.Scale - 1) / Price.Scale;

        // With three decimals, it may be thousands.
        return length > 4 && text[length - 4] == mark ? 0 : length;
    }

    private Role RoleOf(int column) =>
        column == _columns.Time ? Role.Time
        : column == _columns.Symbol ? Role.Symbol
        : column == (_columns.HasQuotes ? _columns.Bid : _columns.Price) ? Role.PriceOrBid
        : column == (_columns.HasQuotes ? _columns.BidSize : _columns.Size) ? Role.SizeOrBidSize
        : !_columns.HasQuotes ? Role.Skip
        : column == _columns.Ask ? Role.Ask
        : column == _columns.AskSize ? Role.AskSize
        : Role.Skip;

    /// <summary>Returns the length of the row with its line end; zero where it is not plain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadRow(ReadOnlySpan<byte> text, out Tick tick)
    {
        Unsafe.SkipInit(out tick);
        long price = 0, ask = 0, size = 0, askSize = 0;
        var (time, instrument, at, roles) = (default(Timestamp), _unnamed, 0, _roles);
        for (var column = 0; column < roles.Length; column++)
        {
            var rest = text[at..];
            var role = roles[column];
            var length = role == Role.Time ? _time.Read(rest, out time)
                : role == Role.PriceOrBid ? QuickDecimal.Read(rest, _mark, out price)
                : role == Role.Ask ? QuickDecimal.Read(rest, _mark, out ask)
                : role == Role.SizeOrBidSize ? ReadSize(rest, _mark, out size)
                : role == Role.AskSize ? ReadSize(rest, _mark, out askSize)
                : MeasureText(rest);
            if (length < (role == Role.Skip ? 0 : 1) || length >= rest.Length || (rest[length] == _delimiter) == (column == roles.Length - 1))
            {
                return 0;
            }

            instrument = role == Role.Symbol ? _instruments.Find(rest[..length]) : instrument;
            at += length + 1;
        }

        if (instrument < 0 || (text[at - 1] != '\n' && !(text[at - 1] == '\r' && at < text.Length && text[at++] == '\n')))
        {
            return 0;
        }

        tick = _columns.HasQuotes
            ? Tick.Quote(time, instrument, new Price(price), new Price(ask), size, askSize)
            : Tick.Trade(time, instrument, new Price(price), size);
        return at;
    }

    /// <summary>The length of a cell of text; -1 for one that might be quoted or a comment.</summary>
    private int MeasureText(ReadOnlySpan<byte> text) =>
        text.IndexOfAny(_delimiter, (byte)'\n', (byte)'\r') is >= 0 and var length && !text[..length].ContainsAny((byte)'"', (byte)'#') ? length : -1;
}
