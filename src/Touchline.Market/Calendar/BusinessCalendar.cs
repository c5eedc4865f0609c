namespace Touchline.Market.Calendar;

/// <summary>
/// Monday to Friday, less holidays. It knows the holidays of every year that a <see cref="Timestamp"/> can hold, and never allocates.
/// </summary>
internal sealed class BusinessCalendar
{
    private const int FirstYear = 1969;
    private const int LastYear = 2202;

    private readonly Dictionary<int, Holiday> _byDayNumber = [];

    public BusinessCalendar(params IEnumerable<Holiday> holidays)
    {
        foreach (var holiday in holidays)
        {
            for (var year = Math.Max(FirstYear, holiday.FirstYear); year <= Math.Min(LastYear, holiday.LastYear); year++)
            {
                var date = Observed(holiday.DateIn(year), holiday.Shift);
                if (holiday.OnlyOn?.Contains(date.DayOfWeek) != false)
                {
                    _byDayNumber[date.DayNumber] = holiday;
                }
            }
        }
    }

    /// <summary>The holiday observed on a date. Where two fall together, the later in the list.</summary>
    public Holiday? HolidayOn(DateOnly date) => _byDayNumber.TryGetValue(date.DayNumber, out var holiday) ? holiday : null;

    public bool IsHoliday(DateOnly date) => _byDayNumber.ContainsKey(date.DayNumber);

    public bool IsBusinessDay(DateOnly date) => date.IsWeekday() && !IsHoliday(date);

    /// <summary>The business day this many after a date, or before it for a negative count. The date itself is not counted.</summary>
    public DateOnly AddBusinessDays(DateOnly date, int count)
    {
        for (var left = Math.Abs(count); left > 0; left -= IsBusinessDay(date) ? 1 : 0)
        {
            date = date.AddDays(Math.Sign(count));
        }

        return date;
    }

    public DateOnly OnOrBefore(DateOnly date) => AddBusinessDays(date.AddDays(1), -1);

    public DateOnly OnOrAfter(DateOnly date) => AddBusinessDays(date.AddDays(-1), 1);

    private DateOnly Observed(DateOnly date, WeekendShift shift) => (shift, date.DayOfWeek) switch
    {
        (WeekendShift.NextFreeWeekday, _) => OnOrAfter(date),
        (WeekendShift.SundayToMonday or WeekendShift.NearestWeekday, DayOfWeek.Sunday) => date.AddDays(1),
        (WeekendShift.NearestWeekday, DayOfWeek.Saturday) => date.AddDays(-1),
        _ => date,
    };
}
