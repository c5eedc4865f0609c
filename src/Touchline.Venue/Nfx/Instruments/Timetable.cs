using Touchline.Market;
using Touchline.Settlement.Dates;

namespace Touchline.Venue.Nfx.Instruments;

/// <summary>Where the clock stands in the NFX trading day.</summary>
/// <param name="Until">When any of this next changes.</param>
/// <param name="TradeDate">The day on which the session under way ends, or on which the last one did (Chapter IV, Section 5(f)).</param>
/// <param name="Phase">The phase of every book that follows the timetable and is not halted.</param>
/// <param name="TasHasEnded">Whether it is past 14:30 on the trade date.</param>
internal readonly record struct Session(Timestamp Until, DateOnly TradeDate, Phase Phase, bool TasHasEnded = false);

/// <summary>NFX trading hours: from 19:00 New York time on the eve of each business day to 18:00 on it.</summary>
internal sealed class Timetable(IReadOnlyCollection<DateOnly> holidays)
{
    public static readonly TimeOnly Opens = new(19, 0);
    public static readonly TimeOnly Closes = new(18, 0);

    /// <summary>The rulebook gives the pre-open no start.</summary>
    private static readonly TimeOnly PreOpens = new(18, 45);

    private static readonly TimeOnly TasEnds = new(14, 30);

    /// <summary>The session at the trading system's clock.</summary>
    public Session Current { get; set; }

    public IReadOnlyCollection<DateOnly> Holidays => holidays;

    public static Timestamp At(DateOnly date, TimeOnly time) => Days.At(Days.Eastern, date, time);

    public bool IsBusinessDay(DateOnly date) => UsualCalendars.Nfx.IsBusinessDay(date) && !holidays.Contains(date);

    public DateOnly After(DateOnly date) => IsBusinessDay(date.AddDays(1)) ? date.AddDays(1) : After(date.AddDays(1));

    public DateOnly OnOrBefore(DateOnly date) => IsBusinessDay(date) ? date : OnOrBefore(date.AddDays(-1));

    public Timestamp NextOpen(Session session) =>
        At((session.Phase == Phase.PreOpen ? session.TradeDate : After(session.TradeDate)).AddDays(-1), Opens);

    public Session SessionAt(Timestamp time)
    {
        var today = Days.DateIn(Days.Eastern, time);
        var date = OnOrBefore(time >= At(today, PreOpens) ? today.AddDays(1) : today);
        var (open, tasEnd, close) = (At(date.AddDays(-1), Opens), At(date, TasEnds), At(date, Closes));
        return time < open ? new(open, date, Phase.PreOpen)
            : time < tasEnd ? new(tasEnd, date, Phase.Open)
            : time < close ? new(close, date, Phase.Open, TasHasEnded: true)
            : new(At(After(date).AddDays(-1), PreOpens), date, Phase.PostClose, TasHasEnded: true);
    }
}
