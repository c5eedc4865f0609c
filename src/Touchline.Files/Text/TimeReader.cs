using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>Reads the times of one table, and settles their date order, unit and zone once.</summary>
internal sealed class TimeReader(LineReader lines, Cells cells, IReadOnlyList<string> headings, TableOptions options)
{
    private TimeFormat _format = options.TimeFormat;
    private int _column;

    /// <summary>The unit of the table's times, where they are numbers.</summary>
    public TimeFormat Format => _format;

    public ZoneChoice Zones { get; } = new(lines, cells, headings, options);

    /// <summary>Whether a cell, taken alone, reads as a date with a time of day or as an epoch time.</summary>
    public static bool IsInstant(ReadOnlySpan<byte> cell) =>
        (TryTakeDate(cell, out var rest) && !rest.IsEmpty && ClockText.TryParseAfterDate(rest, out _))
        || (EpochText.TryParse(cell, out var number) && number.EvidentUnit != TimeFormat.Auto);

    public static bool IsDate(ReadOnlySpan<byte> cell) => TryTakeDate(cell, out var rest) && rest.IsEmpty;

    /// <summary>The time in a column. Where that holds only a time of day, the date column completes it.</summary>
    public Timestamp Read(int column, int dateColumn)
    {
        _column = column;
        var date = cells[dateColumn];
        if (dateColumn != column && DateText.TryTake(ref date, _format, out var day) && ClockText.TryParseAfterDate(date, out var midnight)
            && midnight == default && ClockText.TryParse(cells[column], out var timeOfDay))
        {
            return Combine(day, timeOfDay, dateColumn);
        }

        var text = cells[column];
        if (_format == TimeFormat.Excel && dateColumn != column && EpochText.TryParse(cells[dateColumn], out var serial)
            && (serial with { Billionths = 0 }).ToNanos(_format) is { } start && TimeOfDay(text) is { } clock)
        {
            return Locate(start, clock, isIso: false);
        }

        if (EpochText.TryParse(text, out var number) && (_format >= TimeFormat.EpochS || !IsPackedDate(text)))
        {
            return FromNumber(number, column);
        }

        return DateText.TryTake(ref text, _format, out day) && ClockText.TryParseAfterDate(text, out timeOfDay)
            ? Combine(day, timeOfDay, column)
            : throw NoTime(column, dateColumn);
    }

    /// <summary>The date in a column, whatever time of day follows it.</summary>
    public DateOnly ReadDate(int column)
    {
        var text = cells[column];
        return DateText.TryTake(ref text, _format, out var day) && ClockText.TryParseAfterDate(text, out _)
            ? new Timestamp(Midnight(day, column)).UtcDate
            : throw new InputException(lines.Place, $"{Cells.Show(cells[column])} is not a date", "Write it such as 2014-05-04.");
    }

    /// <summary>The instant at which the table's clock showed a reading, given in nanoseconds since 1970.</summary>
    public Timestamp FromClock(long reading, bool isIso = true) => InRange(Zones.ToUtc(reading, _column, name: [], isIso));

    /// <summary>A time of day as text, or as a spreadsheet's fraction of a day.</summary>
    private static ClockText? TimeOfDay(ReadOnlySpan<byte> text) =>
        EpochText.TryParse(text, out var fraction) && fraction.Whole == 0
            ? new ClockText((fraction with { Whole = EpochText.DaysFrom1899To1970 }).ToNanos(TimeFormat.Excel) ?? 0, OffsetNanos: null)
            : text.Contains((byte)':') && ClockText.TryParse(text, out var clock) ? clock : null;

    private static bool TryTakeDate(ReadOnlySpan<byte> cell, out ReadOnlySpan<byte> rest)
    {
        rest = cell;
        return DateText.TryTake(ref rest, TimeFormat.Auto, out var date)
            && (date.EvidentOrder == TimeFormat.Auto
                ? (date.Midnight(TimeFormat.Dmy) ?? date.Midnight(TimeFormat.Mdy)) is not null
                : date.Midnight(date.EvidentOrder) is not null);
    }

    /// <summary>Digits such as 20140504210000. As an epoch time, a number of such a length would lie before 1977 or after 2200.</summary>
    private bool IsPackedDate(ReadOnlySpan<byte> text) =>
        (text.IndexOfAny((byte)'.', (byte)',') is >= 0 and var whole ? whole : text.Length) is 8 or 12 or 14 or 17
        && DateText.TryTake(ref text, _format, out var date) && date.Midnight(date.EvidentOrder) is not null;

    private Timestamp FromNumber(EpochText number, int column)
    {
        if (options.TimeFormat < TimeFormat.EpochS)
        {
            if (number.EvidentUnit == TimeFormat.Auto || (_format >= TimeFormat.EpochS && number.EvidentUnit != _format))
            {
                throw new InputException(
                    lines.Place,
                    $"the unit of the time {Cells.Show(cells[column])} is unclear",
                    "Correct it, or give --time-format epoch-s, epoch-ms, epoch-us, epoch-ns, excel, dotnet or filetime.");
            }

            if (number.EvidentUnit != _format && number.EvidentUnit > TimeFormat.EpochNs)
            {
                var unit = number.EvidentUnit == TimeFormat.Dotnet ? ".NET ticks" : "Windows FILETIMEs";
                options.Notice($"{lines.Name}: the times are read as {unit}. If they are nanoseconds since 1970, give --time-format epoch-ns.");
            }

            _format = number.EvidentUnit;
        }

        var nanos = number.ToNanos(_format) ?? -1;
        if (nanos >= 0 && (_format is TimeFormat.Excel or TimeFormat.Dotnet || options.HasLocalEpoch))
        {
            return FromClock(nanos, isIso: false);
        }

        Zones.Say(options.TimeZone is null ? "are epoch times, which are UTC" : "are epoch times, which are UTC whatever --time-zone says");
        return InRange(nanos);
    }

    private Timestamp Combine(DateText day, ClockText clock, int dateColumn) =>
        Locate(Midnight(day, dateColumn), clock, isIso: day is { First: > 31, Separator: (byte)'-' });

    private Timestamp Locate(long midnight, ClockText clock, bool isIso)
    {
        if (clock.OffsetNanos is not { } offset)
        {
            return InRange(Zones.ToUtc(midnight + clock.Nanos, _column, cells[_column][^clock.ZoneLength..], isIso));
        }

        Zones.Say(offset == 0 ? "are in UTC, as they say themselves" : "carry their own offsets from UTC");
        return InRange(midnight + clock.Nanos - offset);
    }

    private long Midnight(DateText day, int column)
    {
        var order = day.EvidentOrder != TimeFormat.Auto ? day.EvidentOrder
            : _format is TimeFormat.Ymd or TimeFormat.Dmy or TimeFormat.Mdy ? _format
            : _format = DateOrders.Infer(day, column, lines, cells, options.Notice);
        return day.Midnight(order) ?? throw new InputException(
            lines.Place,
            $"{Cells.Show(cells[column])} is no date from 1970 to 2200 when read as {DateOrders.Describe(order)}",
            "Correct it, or give the order with --time-format.");
    }

    private Timestamp InRange(long nanos) => new Timestamp(nanos) is { IsInRange: true } time
        ? time
        : throw new InputException(lines.Place, "the time lies outside the years 1970 to 2200", "Correct it, or check --time-format.");

    private InputException NoTime(int column, int dateColumn)
    {
        var text = cells[column];
        var (cause, remedy) =
            text.IsEmpty ? ("the time is missing", "Fill it in, or remove the row.")
            : text.IndexOf("E+"u8) > 0
                ? ($"the time {Cells.Show(text)} has lost digits in a spreadsheet", "Export it again, with the column as text.")
            : !ClockText.TryParse(text.StartsWith("0D"u8) ? text[2..] : text, out _)
                ? ($"{Cells.Show(text)} is not a time", "Write it such as 2014-05-04T21:00:00.462Z, or give --time-format.")
            : dateColumn < 0 || dateColumn == column ? ($"the time {Cells.Show(text)} has no date", "Add the date to it, or add a date column.")
            : ($"{Cells.Show(cells[dateColumn])} is not a date", "Write it such as 2014-05-04. For a spreadsheet's day number, give --time-format excel.");
        return new InputException(lines.Place, cause, remedy);
    }
}
