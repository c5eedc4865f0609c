using System.Collections;

namespace Touchline.Market.Calendar;

/// <summary>
/// Monday to Friday, less holidays. It knows the holidays of every year that a <see cref="Timestamp"/> can hold, and never allocates.
/// </summary>
internal sealed class BusinessCalendar
{
    private const int FirstYear = 1969;
    private const int LastYear = 2202;

    private static readonly int FirstDay = new DateOnly(FirstYear - 1, 1, 1).DayNumber;

    private readonly BitArray _holidays = new(new DateOnly(LastYear + 2, 1, 1).DayNumber - FirstDay);

    public BusinessCalendar(params IEnumerable<Holiday> holidays)
    {
        foreach (var holiday in holidays)
        {
            for (var year = Math.Max(FirstYear, holiday.FirstYear); year <= Math.Min(LastYear, holiday.LastYear); year++)
            {
                _holidays[Observed(holiday.DateIn(year), holiday.Shift).DayNumber - FirstDay] = true;
            }
        }
    }

    public bool IsHoliday(DateOnly date) => date.DayNumber - FirstDay is >= 0 and var day && day < _holidays.Length && _holidays[day];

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
