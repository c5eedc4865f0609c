namespace Touchline.Market.Calendar;

internal static class Calendars
{
    /// <summary>The United States' federal holidays, as 5 U.S.C. 6103 lists and shifts them.</summary>
    public static BusinessCalendar Federal { get; } = new(
        Holiday.Fixed(1, 1, WeekendShift.NearestWeekday),
        Holiday.Nth(3, DayOfWeek.Monday, 1) with { FirstYear = 1986 },
        Holiday.Nth(3, DayOfWeek.Monday, 2),
        Holiday.Last(DayOfWeek.Monday, 5),
        Holiday.Fixed(6, 19, WeekendShift.NearestWeekday) with { FirstYear = 2021 },
        Holiday.Fixed(7, 4, WeekendShift.NearestWeekday),
        Holiday.Nth(1, DayOfWeek.Monday, 9),
        Holiday.Nth(2, DayOfWeek.Monday, 10),
        Holiday.Fixed(11, 11, WeekendShift.NearestWeekday),
        Holiday.Nth(4, DayOfWeek.Thursday, 11),
        Holiday.Fixed(12, 25, WeekendShift.NearestWeekday));
}
