using Touchline.Market;
using Touchline.Market.Calendar;

namespace Touchline.Engine.Catalog;

/// <summary>The trade day on which a weekly series opens.</summary>
internal enum WeekStart
{
    /// <summary>Monday's, even on a holiday.</summary>
    Monday,
    FirstTradeDay,
}

/// <summary>The weekend hours in which the source exchange sends test trades on its production lines.</summary>
/// <param name="Zone">That exchange's clock.</param>
/// <param name="FridayFrom">Seconds from Friday's midnight to the start.</param>
/// <param name="SundayUntil">Seconds from Sunday's midnight to the end.</param>
internal sealed record WeekendTests(ZoneClock Zone, int FridayFrom, int SundayUntil)
{
    public bool Cover(Timestamp time)
    {
        var local = Zone.ToLocal(time);
        var (day, seconds) = (local.UtcDate.DayOfWeek, local.UnixSeconds % ExchangeHours.SecondsPerDay);
        return day == DayOfWeek.Saturday || (day == DayOfWeek.Friday && seconds >= FridayFrom) || (day == DayOfWeek.Sunday && seconds < SundayUntil);
    }
}

/// <summary>Trade days on the exchange's clock. Nothing here allocates.</summary>
/// <param name="Zone">The exchange's clock.</param>
/// <param name="DayStarts">Seconds from a trade day's midnight back to its start, so negative.</param>
/// <param name="DayEnds">Seconds from a trade day's midnight to its end.</param>
internal sealed record ExchangeHours(ZoneClock Zone, int DayStarts, int DayEnds)
{
    public const int SecondsPerDay = 86_400;

    public WeekStart WeekStarts { get; init; }

    public WeekendTests? Tests { get; init; }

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
