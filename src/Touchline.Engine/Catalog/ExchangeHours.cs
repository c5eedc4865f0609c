using Touchline.Market;
using Touchline.Market.Calendar;

namespace Touchline.Engine.Catalog;

/// <summary>Trade days on the exchange's clock. Nothing here allocates.</summary>
/// <param name="Zone">The exchange's clock.</param>
/// <param name="DayStarts">Seconds from a trade day's midnight back to its start, so negative.</param>
/// <param name="DayEnds">Seconds from a trade day's midnight to its end.</param>
/// <param name="TradeDays">The days on which series close.</param>
internal sealed record ExchangeHours(ZoneClock Zone, int DayStarts, int DayEnds, BusinessCalendar TradeDays)
{
    public const int SecondsPerDay = 86_400;

    public Timestamp At(DateOnly day, int seconds) => Zone.ToUtc(Timestamp.StartOf(day).AddNanos(seconds * Timestamp.NanosPerSecond));

    public Timestamp StartOf(DateOnly day) => At(day, DayStarts);

    public Timestamp EndOf(DateOnly day) => At(day, DayEnds);

    /// <summary>The day that last started at or before a time, whether or not it is a weekday.</summary>
    public DateOnly DayOf(Timestamp time) => Zone.ToLocal(time).AddNanos(-DayStarts * Timestamp.NanosPerSecond).UtcDate;

    /// <summary>The first weekday that ends after a time.</summary>
    public DateOnly NextToEnd(Timestamp time)
    {
        var day = DayOf(time);
        while (!day.IsWeekday() || EndOf(day) <= time)
        {
            day = day.AddDays(1);
        }

        return day;
    }
}
