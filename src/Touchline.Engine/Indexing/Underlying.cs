using System.Runtime.CompilerServices;
using Touchline.Engine.Catalog;
using Touchline.Engine.Contracts;
using Touchline.Engine.Windows;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine.Indexing;

/// <summary>One underlying's path from a tick to a trigger: the sample, the indicative value, and each second's index value.</summary>
internal sealed partial class Underlying
{
    private readonly EventSequence _events;
    private readonly ExchangeHours _hours;
    private readonly Symbol _name;
    private readonly Price _maxSpread;
    private readonly byte _decimals;
    private readonly bool _publishesIndicative;
    private Track _inUse;
    private Track _warm;
    private LiveContracts _contracts;
    private Schedule _schedule;

    /// <summary>Every later sample is well clear of the barriers. A mean lies among its samples, so a window of those cannot alert.</summary>
    private Timestamp _lastDoubt;

    public Underlying(UnderlyingRules rules, ExchangeHours hours, EngineOptions options, DeliveryMonth pinned, EventSequence events)
    {
        (Rules, _hours, _events) = (rules, hours, events);
        (_name, _maxSpread, _decimals) = (new Symbol(rules.Name), rules.Index.MaxSpread, rules.Index.Decimals);
        _publishesIndicative = options.Indicative;
        TakesQuotes = rules.Index.Sample == SampleKind.Midpoint;
        _inUse = new Track(rules.Index, options.WindowCapacity);
        _contracts = new LiveContracts(events);
        _schedule = new Schedule(rules, hours);
        if (rules.Months is { } rule)
        {
            Months = new DeliveryMonths(rule, pinned);
            _warm = new Track(rules.Index, options.WindowCapacity);
        }
    }

    public UnderlyingRules Rules { get; }

    public DeliveryMonths? Months { get; }

    public bool TakesQuotes { get; }

    /// <summary>The samples of the month in use.</summary>
    public SampleWindow Window => _inUse.Window;

    public bool HasPublished { get; private set; }

    public Contract[] OpenContracts() => _contracts.ToArray();

    /// <summary>Closes the seconds up to a tick, then takes it.</summary>
    /// <param name="tick">A quote or a trade, whichever the index is made of; or a bust or correction of a trade.</param>
    /// <param name="month">Its delivery month; the default where its symbol names none.</param>
    /// <param name="sink">Where the events go.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Fate Take<TSink>(in Tick tick, DeliveryMonth month, ref TSink sink)
        where TSink : struct, IEventSink
    {
        AdvanceTo(tick.Time, ref sink);
        if (month != default && month != Months!.InUse)
        {
            return month == Months.Next && Offer(ref _warm, tick) == Fate.Sample ? Fate.NextMonth : Fate.OtherMonth;
        }

        var outcome = Offer(ref _inUse, tick);
        if (tick.Kind == TickKind.Correction || (outcome == Fate.Sample && IsNearBarrier(tick.Price, TakesQuotes ? tick.Ask : tick.Price)))
        {
            _lastDoubt = Clock;
        }

        if (outcome == Fate.Sample && (_publishesIndicative || (_contracts.HasBrackets && Window.OldestTime <= _lastDoubt))
            && Window.IsReady && Clock >= _weekOpens)
        {
            Indicate(ref sink);
        }

        return outcome;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Fate Offer(ref Track track, in Tick tick)
    {
        var (value, tradeId) = (tick.Price.Nanos, tick.TradeId);
        if (tick.Kind == TickKind.Quote)
        {
            // One test passes every good quote: a crossed or missing side wraps to a huge spread.
            if (tick.Bid.Nanos <= 0 || (ulong)(tick.Ask.Nanos - tick.Bid.Nanos) > (ulong)_maxSpread.Nanos || tick.Ask > Price.MaxValue)
            {
                return FaultOfQuote(tick);
            }

            (value, tradeId) = (value + tick.Ask.Nanos, 0);
        }
        else if (tick.Kind != TickKind.Trade || !IsInRange(tick.Price))
        {
            return Amend(track.Window, tick);
        }

        track.Add(new Sample(Clock, value, tradeId));
        return Fate.Sample;
    }

    /// <summary>Rounding moves a mean by less than a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsNearBarrier(Price low, Price high) => _contracts.MayAlert(new(low.Nanos - _inUse.Step), new(high.Nanos + _inUse.Step));

    private static bool IsInRange(Price price) => (ulong)(price.Nanos + Price.MaxValue.Nanos) <= 2 * (ulong)Price.MaxValue.Nanos;

    private static Fate FaultOfQuote(in Tick quote) =>
        quote.Bid.IsNone || quote.Ask.IsNone ? Fate.OneSided
        : quote.Bid.Nanos <= 0 || quote.Ask.Nanos <= 0 ? Fate.NotPositive
        : !IsInRange(quote.Bid) || !IsInRange(quote.Ask) ? Fate.OutOfRange
        : quote.Bid > quote.Ask ? Fate.Crossed
        : Fate.TooWide;

    private static Fate Amend(SampleWindow window, in Tick tick) =>
        tick.Kind == TickKind.Bust ? (window.Remove(tick.TradeId) ? Fate.Bust : Fate.TradeNotFound)
        : tick.Kind != TickKind.Correction || !IsInRange(tick.Price) ? Fate.OutOfRange
        : window.Replace(tick.TradeId, tick.Price.Nanos) ? Fate.Correction
        : Fate.TradeNotFound;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Indicate<TSink>(ref TSink sink)
        where TSink : struct, IEventSink
    {
        var value = _inUse.Value;
        if (_publishesIndicative)
        {
            sink.Accept(ValueEvent(EventType.Indicative, seq: 0, Clock, value));
        }

        if (_contracts.MayAlert(value, value))
        {
            _contracts.Alert(ValueEvent(EventType.Indicative, seq: 0, Clock, value), ref sink);
            _lastDoubt = Clock;
        }
    }

    /// <summary>Within a second: the index value, then touches and expiries, then scheduled listings.</summary>
    /// <returns>The last second published, which after a run is a later one, up to the limit.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Timestamp Publish<TSink>(Timestamp second, Timestamp limit, ref TSink sink)
        where TSink : struct, IEventSink
    {
        _inUse.AdvanceTo(second);
        var value = _inUse.Value;
        var settles = _contracts.MaySettle(second, value);
        var repeats = TSink.TakesRuns && !settles ? QuietSecondsAfter(second, limit) : 0;
        var index = ValueEvent(EventType.Index, _events.Next(), second, value, repeats);
        HasPublished = true;
        sink.Accept(index);
        if (settles)
        {
            _contracts.Settle(index, ref sink);
            _lastDoubt = Clock;
        }

        if (second >= _schedule.NextOpen)
        {
            _schedule.ListDue(index, ref _contracts, ref sink);
            _lastDoubt = Clock;
        }

        if (TSink.TakesRuns)
        {
            _events.Skip(repeats);
            _inUse.AdvanceTo(second = second.AddNanos(repeats * Timestamp.NanosPerSecond));
        }

        return second;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int QuietSecondsAfter(Timestamp second, Timestamp limit)
    {
        var beforeContracts = Timestamp.Min(_contracts.NextExpiry, _schedule.NextOpen).AddNanos(-1);
        var until = Timestamp.Min(Timestamp.Min(limit, _dayEnds), Timestamp.Min(beforeContracts, _inUse.SteadyUntil(second)));
        return (int)(Math.Max(0, until - second) / Timestamp.NanosPerSecond);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private EngineEvent ValueEvent(EventType type, long seq, Timestamp time, Price value, int repeats = 0) => new()
    {
        Seq = seq,
        Type = type,
        Time = time,
        Underlying = _name,
        Value = value,
        Decimals = _decimals,
        Samples = Window.Count,
        Repeats = repeats,
        Basis = Window.IsWithinSpan ? IndexBasis.Window : IndexBasis.Last,
        Flags = _inUse.Doubts(time),
    };
}
