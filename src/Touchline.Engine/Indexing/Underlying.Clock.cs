using System.Runtime.CompilerServices;
using Touchline.Engine.Catalog;
using Touchline.Engine.Contracts;
using Touchline.Market;
using Touchline.Market.Calendar;
using Touchline.Market.Events;

namespace Touchline.Engine.Indexing;

// An underlying's own time: its seconds, the ends of its trade days, its weekends and its rolls.
internal sealed partial class Underlying
{
    public const int NoChannel = -1;

    private static readonly Timestamp Stopped = new(long.MaxValue);

    private DateOnly _day;
    private Timestamp _dayEnds;
    private Timestamp _weekOpens;

    /// <summary>The channel of its last tick, whose clock closes its quiet seconds.</summary>
    public int Channel { get; set; } = NoChannel;

    /// <summary>The latest time that it has seen. It never runs back.</summary>
    public Timestamp Clock { get; private set; }

    /// <summary>The first second still to be closed.</summary>
    public Timestamp NextSecond { get; private set; }

    /// <summary>
    /// Starts, or starts again with empty windows, after a time. Contracts that are past their close settle on the first value.
    /// </summary>
    public void Start(Timestamp time)
    {
        _inUse.Clear();
        if (Months is not null)
        {
            _nextMonth.Clear();
            Months.Start(_hours.NextToEnd(time));
        }

        Clock = time;
        Enter(_hours.NextToEnd(time), Timestamp.FromUnixSeconds(time.UnixSeconds + 1));
    }

    /// <summary>Closes every second up to and including a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AdvanceTo<TSink>(Timestamp time, ref TSink sink)
        where TSink : struct, IEventSink
    {
        if (time >= NextSecond)
        {
            CloseThrough(time, ref sink);
        }

        Clock = Timestamp.Max(Clock, time);
    }

    /// <summary>Like <see cref="AdvanceTo"/>, but it stops before an unconfirmed second that would end a contract, and then returns false.</summary>
    /// <param name="time">How far to go.</param>
    /// <param name="confirmed">The last second in which no loss can still show.</param>
    /// <param name="sink">Where the events go.</param>
    public bool TryAdvanceTo<TSink>(Timestamp time, Timestamp confirmed, ref TSink sink)
        where TSink : struct, IEventSink
    {
        AdvanceTo(Timestamp.Min(time, confirmed), ref sink);
        while (NextSecond <= time)
        {
            _inUse.AdvanceTo(NextSecond);
            if (Window.IsReady && _contracts.MaySettle(NextSecond, _inUse.Value))
            {
                return false;
            }

            AdvanceTo(NextSecond, ref sink);
        }

        Clock = Timestamp.Max(Clock, time);
        return true;
    }

    public bool HoldsTrade(long tradeId) => _inUse.Window.Holds(tradeId) || (Months is not null && _nextMonth.Window.Holds(tradeId));

    /// <summary>Notes lost ticks of one delivery month, or of all for the default.</summary>
    public void Lose<TSink>(Gap gap, DeliveryMonth month, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var isAny = month == default || Channel == NoChannel;
        if (isAny || month == Months!.InUse)
        {
            _inUse.Lose(gap, Clock);
            DoubtPublished(gap, ref sink);
        }

        if (Months is not null && (isAny || month == Months.Next))
        {
            _nextMonth.Lose(gap, Clock);
        }
    }

    public void Inherit(Gap gap)
    {
        _inUse.Inherit(gap);
        _nextMonth.Inherit(gap);
    }

    /// <summary>Stops the index of a retired underlying once it has no open contract.</summary>
    public void StopIfFinished()
    {
        if (IsRetired && _contracts.Open.IsEmpty)
        {
            NextSecond = _weekOpens = Stopped;
        }
    }

    /// <summary>Names the seconds that closed unflagged before a loss showed, and the contracts that they concern.</summary>
    private void DoubtPublished<TSink>(Gap gap, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var before = Timestamp.FromUnixSeconds(Math.Max(0, gap.From.UnixSeconds));
        if (before < _lastComplete && _contracts.Tracks(IndexWarnings.Gap))
        {
            var doubt = DoubtEvent(Clock, before.AddNanos(Timestamp.NanosPerSecond), _lastComplete, IndexWarnings.Gap);
            sink.Accept(doubt with { Seq = _events.Next() });
            _contracts.Doubt(doubt, Window.IsReady ? _inUse.PossibleValues(_inUse.Value, IndexWarnings.Gap) : PriceBand.Everything, ref sink);
            _lastComplete = before;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CloseThrough<TSink>(Timestamp time, ref TSink sink)
        where TSink : struct, IEventSink
    {
        do
        {
            var second = NextSecond;
            if (Window.IsReady)
            {
                second = Publish(second, limit: time, ref sink);
            }
            else
            {
                second = Timestamp.Min(Timestamp.FromUnixSeconds(time.UnixSeconds), _dayEnds);
            }

            NextSecond = second.AddNanos(Timestamp.NanosPerSecond);
            if (second >= _dayEnds)
            {
                EndDay(ref sink);
            }

            StopIfFinished();
        }
        while (NextSecond <= time);
    }

    private void EndDay<TSink>(ref TSink sink)
        where TSink : struct, IEventSink
    {
        while (Months?.EndsOn(_day, _inUse.SamplesToday, _nextMonth.SamplesToday) == true)
        {
            Roll(Months, ref sink);
        }

        _inUse.SamplesToday = _nextMonth.SamplesToday = 0;
        Enter(_hours.NextToEnd(_dayEnds), NextSecond);
    }

    private void Roll<TSink>(DeliveryMonths months, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var from = months.InUse;
        months.Use(months.Next);
        if (months.AreNamed)
        {
            (_inUse, _nextMonth) = (_nextMonth, _inUse);
            _nextMonth.Clear();
            _lastNearBarrier = Clock;
            sink.Accept(RollEvent(_dayEnds, from, months.InUse));
        }
    }

    private EngineEvent RollEvent(Timestamp time, DeliveryMonth from, DeliveryMonth to) =>
        new() { Seq = _events.Next(), Type = EventType.Rolled, Time = time, Underlying = _name, FromMonth = from.FirstDay, ToMonth = to.FirstDay };

    private void Enter(DateOnly day, Timestamp nextSecond)
    {
        (_day, _dayEnds) = (day, _hours.EndOf(day));
        _weekOpens = Rules.PublishesAtWeekends ? default : _hours.StartOf(day.OnOrBefore(DayOfWeek.Monday));
        NextSecond = Timestamp.Max(nextSecond, _weekOpens);
        StopIfFinished();
    }
}
