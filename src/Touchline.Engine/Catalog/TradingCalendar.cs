using Touchline.Market.Calendar;

namespace Touchline.Engine.Catalog;

/// <summary>A trade day with shorter hours or fewer series. Times are seconds from the midnight within it.</summary>
/// <param name="Day">When it falls.</param>
/// <param name="Opens">Nothing lists before this; null for the usual hours.</param>
/// <param name="Closes">Nothing closes after this; null for the usual hours.</param>
/// <param name="Skipped">The series for which the day is a holiday.</param>
internal sealed record ShortDay(Holiday Day, int? Opens, int? Closes, string[] Skipped);

/// <summary>The days on which an underlying's series open and close. Nothing here allocates.</summary>
internal sealed class TradingCalendar(BusinessCalendar tradeDays, ShortDay[] shortDays)
{
    private readonly BusinessCalendar _shortDates = new(shortDays.Select(each => each.Day));

    public Holiday? HolidayOn(DateOnly date) => tradeDays.HolidayOn(date);

    /// <summary>Null on a full day, and on one that is no trade day at all.</summary>
    public ShortDay? ShortDayOn(DateOnly date)
    {
        if (tradeDays.IsBusinessDay(date) && _shortDates.HolidayOn(date) is { } day)
        {
            foreach (var shortDay in shortDays)
            {
                if (ReferenceEquals(shortDay.Day, day))
                {
                    return shortDay;
                }
            }
        }

        return null;
    }

    public bool IsTradeDay(DateOnly date, string series)
    {
        foreach (var skipped in ShortDayOn(date)?.Skipped ?? ReadOnlySpan<string>.Empty)
        {
            if (skipped == series)
            {
                return false;
            }
        }

        return tradeDays.IsBusinessDay(date);
    }
}
