namespace Touchline.Market.Calendar;

/// <summary>Where a holiday is observed when its date falls on a weekend.</summary>
internal enum WeekendShift
{
    None,
    SundayToMonday,
    NearestWeekday,

    /// <summary>The next weekday that no holiday earlier in the list has taken.</summary>
    NextFreeWeekday,
}

/// <summary>A rule that gives one day in each of a range of years.</summary>
internal sealed record Holiday
{
    private readonly Func<int, DateOnly> _dateIn;

    private Holiday(Func<int, DateOnly> dateIn) => _dateIn = dateIn;

    public string Name { get; init; } = "";

    /// <summary>The years for which the exchange's own notice was found; null for a day that does not claim to follow any.</summary>
    public int[]? Notices { get; init; }

    /// <summary>It counts only in years in which it is observed on one of these weekdays; null for any.</summary>
    public DayOfWeek[]? OnlyOn { get; init; }

    public WeekendShift Shift { get; private init; }

    public int FirstYear { get; init; } = int.MinValue;

    public int LastYear { get; init; } = int.MaxValue;

    public static Holiday On(DateOnly date) => new(_ => date) { FirstYear = date.Year, LastYear = date.Year };

    public static Holiday Fixed(int month, int day, WeekendShift shift = WeekendShift.None) =>
        new(year => new DateOnly(year, month, day)) { Shift = shift };

    public static Holiday Nth(int nth, DayOfWeek weekday, int month, int daysAfter = 0) =>
        new(year => new DateOnly(year, month, 1).OnOrAfter(weekday).AddDays((7 * (nth - 1)) + daysAfter));

    public static Holiday Last(DayOfWeek weekday, int month, int daysAfter = 0) =>
        new(year => new DateOnly(year, month, 1).AddMonths(1).OnOrAfter(weekday).AddDays(daysAfter - 7));

    /// <summary>A number of days after Easter Sunday: Good Friday is -2.</summary>
    public static Holiday Easter(int days) => new(year => EasterSunday(year).AddDays(days));

    /// <summary>The date before any shift.</summary>
    public DateOnly DateIn(int year) => _dateIn(year);

    /// <summary>The Gregorian computus: the first Sunday after the church's first full moon of spring.</summary>
    private static DateOnly EasterSunday(int year)
    {
        var (cycle, century) = (year % 19, year / 100);
        var moon = ((19 * cycle) + 15 + century - (century / 4) - (((8 * century) + 13) / 25)) % 30;
        if (moon == 29 || (moon == 28 && cycle > 10))
        {
            moon--;
        }

        return new DateOnly(year, 3, 22).AddDays(moon).OnOrAfter(DayOfWeek.Sunday);
    }
}
