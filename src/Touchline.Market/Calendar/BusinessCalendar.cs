using System.Collections;

namespace Touchline.Market.Calendar;

/// <summary>
/// Monday to Friday, less holidays. It knows the holidays of every year that a <see cref="Timestamp"/> can hold, and never allocates.
/// </summary>
internal sealed class BusinessCalendar
{
    private const int FirstYear = 1969;
    private const int LastYear = 2202;

    /// <summary>A holiday can be observed in the year before or after its own.</summary>
    private static readonly int FirstDay = new DateOnly(FirstYear - 1, 1, 1).DayNumber, Days = new DateOnly(LastYear + 2, 1, 1).DayNumber - FirstDay;

    // Many calendars are made at each start, and these take a fraction of a dictionary's time and memory.
    private readonly BitArray _isHoliday = new(Days);
    private readonly (Holiday Holiday, int[] DayNumbers)[] _observed;

    public BusinessCalendar(params IEnumerable<Holiday> holidays) => _observed = [.. holidays.Select(holiday => (holiday, Observe(holiday)))];

    /// <summary>The holiday observed on a date. Where two fall together, the later in the list.</summary>
    public Holiday? HolidayOn(DateOnly date)
    {
        for (var at = IsHoliday(date) ? _observed.Length - 1 : -1; at >= 0; at--)
        {
            if (_observed[at].DayNumbers.AsSpan().Contains(date.DayNumber))
            {
                return _observed[at].Holiday;
            }
        }

        return null;
    }

    public bool IsHoliday(DateOnly date) => (uint)(date.DayNumber - FirstDay) < Days && _isHoliday[date.DayNumber - FirstDay];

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

    /// <summary>Marks a holiday's dates, and returns them.</summary>
    private int[] Observe(Holiday holiday)
    {
        Span<int> days = stackalloc int[LastYear - FirstYear + 1];
        var count = 0;
        for (var year = Math.Max(FirstYear, holiday.FirstYear); year <= Math.Min(LastYear, holiday.LastYear); year++)
        {
            var date = Observed(holiday.DateIn(year), holiday.Shift);
            if (holiday.OnlyOn?.Contains(date.DayOfWeek) != false && (uint)(date.DayNumber - FirstDay) < Days)
            {
                (_isHoliday[date.DayNumber - FirstDay], days[count++]) = (true, date.DayNumber);
            }
        }

        return [.. days[..count]];
    }

    private DateOnly Observed(DateOnly date, WeekendShift shift) => (shift, date.DayOfWeek) switch
    {
        (WeekendShift.NextFreeWeekday, _) => OnOrAfter(date),
        (WeekendShift.SundayToMonday or WeekendShift.NearestWeekday, DayOfWeek.Sunday) => date.AddDays(1),
        (WeekendShift.NearestWeekday, DayOfWeek.Saturday) => date.AddDays(-1),
        _ => date,
    };
}
