using Touchline.Market;
using Touchline.Market.Calendar;

namespace Touchline.Engine.Catalog;

internal enum Period
{
    Day,
    Week,
}

/// <summary>An open and a close, in seconds from the midnight within a trade day. The evening before is negative.</summary>
internal readonly record struct Session(int Opens, int Closes);

/// <summary>A contract's distances from X. A binary's strike is both.</summary>
internal readonly record struct Offsets(Price Floor, Price Ceiling);

/// <summary>Contracts that list together around the index value, again and again.</summary>
internal sealed record Series
{
    public required string Name { get; init; }

    public required Period Every { get; init; }

    /// <summary>A weekly session opens on the first trade day of the week and closes on the last.</summary>
    public required Session[] Sessions { get; init; }

    public required TradingCalendar Calendar { get; init; }

    /// <summary>Whether it closes when its underlying does, and so follows a short day's hours. A session at times of its own is dropped instead.</summary>
    public required bool FollowsClose { get; init; }

    /// <summary>The terms that its contracts share: all but levels, expiry and issue.</summary>
    public required Contract Terms { get; init; }

    public required Offsets[] Contracts { get; init; }

    public required Price Grid { get; init; }

    /// <summary>Shifts the grid: values ending in .25 or .75 are a grid of 0.5 with an offset of 0.25.</summary>
    public required Price GridOffset { get; init; }

    /// <summary>The step of the bracket that replaces a touched one; zero for none.</summary>
    public required Price RelistStep { get; init; }

    /// <summary>The rulebook's X: the nearest point of the grid, with halves away from zero.</summary>
    public Price Centre(Price value)
    {
        var past = (((value - GridOffset).Nanos % Grid.Nanos) + Grid.Nanos) % Grid.Nanos;
        var roundsUp = 2 * past > Grid.Nanos || (2 * past == Grid.Nanos && value.Nanos >= 0);
        return new Price(value.Nanos - past + (roundsUp ? Grid.Nanos : 0));
    }

    /// <summary>When a session opens and closes on a trade day, or in its week. False where a holiday or a short day leaves none.</summary>
    public bool TryPlace(Session session, DateOnly tradeDay, ExchangeHours hours, out Timestamp opens, out Timestamp closes)
    {
        var (first, last) = Every == Period.Week ? WeekOf(tradeDay, hours.WeekStarts) : (tradeDay, tradeDay);
        var held = new Session(
            Math.Max(session.Opens, Calendar.ShortDayOn(first)?.Opens ?? int.MinValue),
            Math.Min(session.Closes, Calendar.ShortDayOn(last)?.Closes ?? int.MaxValue));
        (opens, closes) = (hours.At(first, held.Opens), hours.At(last, held.Closes));
        return opens < closes && Calendar.IsTradeDay(last, Name) && ((held.Opens == session.Opens && held.Closes == session.Closes) || FollowsClose || Every == Period.Week);
    }

    private (DateOnly First, DateOnly Last) WeekOf(DateOnly day, WeekStart start)
    {
        var first = day.OnOrBefore(DayOfWeek.Monday);
        var last = first.AddDays(4);
        while (last > first && !Calendar.IsTradeDay(last, Name))
        {
            last = last.AddDays(-1);
        }

        while (start == WeekStart.FirstTradeDay && first < last && !Calendar.IsTradeDay(first, Name))
        {
            first = first.AddDays(1);
        }

        return (first, last);
    }
}
