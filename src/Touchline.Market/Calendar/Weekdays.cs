namespace Touchline.Market.Calendar;

internal static class Weekdays
{
    public static bool IsWeekday(this DateOnly date) => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);

    public static DateOnly OnOrAfter(this DateOnly date, DayOfWeek weekday) => date.AddDays((weekday - date.DayOfWeek + 7) % 7);

    public static DateOnly OnOrBefore(this DateOnly date, DayOfWeek weekday) => date.AddDays(-((date.DayOfWeek - weekday + 7) % 7));
}
