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
    private IndexWindow _inUse;
    private IndexWindow _nextMonth;
    private LiveContracts _contracts;
    private Schedule _schedule;

    /// <summary>When a sample last came near a barrier. A mean lies among its samples, so it is not computed while all of them are newer than this.</summary>
    private Timestamp _lastNearBarrier;

    /// <summary>The last second that was published without a gap, and that no later gap has put in doubt.</summary>
    private Timestamp _lastComplete;

    /// <summary><see cref="IndexWarnings.Halted"/> or none.</summary>
    private IndexWarnings _halted;

    /// <param name="rules">Its rules.</param>
    /// <param name="hours">The exchange's hours.</param>
    /// <param name="options">How the engine runs.</param>
    /// <param name="pinned">A delivery month to use whatever the date; the default for none.</param>
    /// <param name="shared">What it shares with the engine's other underlyings.</param>
    /// <param name="isRetired">Whether the rules in force have dropped it.</param>
    public Underlying(UnderlyingRules rules, ExchangeHours hours, EngineOptions options, DeliveryMonth pinned, SharedParts shared, bool isRetired)
    {
        (Rules, IsRetired, _hours, _events) = (isRetired ? rules with { Series = [], OneOffs = [] } : rules, isRetired, hours, shared.Events);
        (_name, _maxSpread, _decimals) = (new Symbol(rules.Name), rules.Index.MaxSpread, rules.Index.Decimals);
        _publishesIndicative = options.Indicative;
        TakesQuotes = rules.Index.Sample == SampleKind.Midpoint;
        _inUse = new IndexWindow(rules, options.WindowCapacity, shared.Reserve);
        _contracts = new LiveContracts(_events, options, relists: !isRetired);
        _schedule = new Schedule(Rules, hours);
        if (rules.Months is { } rule)
        {
            Months = new DeliveryMonths(rule, pinned);
            _nextMonth = new IndexWindow(rules, options.WindowCapacity, shared.Reserve);
        }
    }

    public UnderlyingRules Rules { get; }

    public Symbol Name => _name;

    public DeliveryMonths? Months { get; }

    public bool TakesQuotes { get; }

    /// <summary>The samples of the month in use.</summary>
    public SampleWindow Window => _inUse.Window;

    public bool HasPublished { get; private set; }

    /// <summary>Whether the rules have dropped it. It lists nothing, and its index goes on only until its open contracts have ended.</summary>
    public bool IsRetired { get; }

    public bool IsHalted { get => _halted != IndexWarnings.None; set => _halted = value ? IndexWarnings.Halted : IndexWarnings.None; }

    public ref LiveContracts Contracts => ref _contracts;

    /// <summary>The value after the last tick. There is none before the window has filled, or at the weekend.</summary>
    public bool TryGetIndicative(out EngineEvent indicative)
    {
        var exists = Window.IsReady && Clock >= _weekOpens;
        indicative = exists ? ValueEvent(EventType.Indicative, seq: 0, Clock, _inUse.Value) : default;
        return exists;
    }

    public void FreeWindows()
    {
        _inUse.Window.Free();
        _nextMonth.Window?.Free();
    }

    /// <summary>Closes the seconds up to a tick, then takes it.</summary>
    /// <param name="tick">A quote or a trade, whichever the index is made of; or a bust or correction of a trade.</param>
    /// <param name="month">Its delivery month; the default where its symbol names none.</param>
    /// <param name="sink">Where the events go.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TickDisposition Take<TSink>(in Tick tick, DeliveryMonth month, ref TSink sink)
        where TSink : struct, IEventSink
    {
        AdvanceTo(tick.Time, ref sink);
        if (Clock < _weekOpens && _hours.Tests?.Cover(Clock) == true)
        {
            return TickDisposition.WeekendTest;
        }

        if (month != default && month != Months!.InUse)
        {
            return month == Months.Next && Offer(ref _nextMonth, tick) == TickDisposition.Sample ? TickDisposition.NextMonth : TickDisposition.OtherMonth;
        }

        var outcome = Offer(ref _inUse, tick);
        if (tick.Kind == TickKind.Correction || (outcome == TickDisposition.Sample && IsNearBarrier(tick.Price, TakesQuotes ? tick.Ask : tick.Price)))
        {
            _lastNearBarrier = Clock;
        }

        if (outcome == TickDisposition.Sample && (_publishesIndicative || (_contracts.HasBrackets && Window.OldestTime <= _lastNearBarrier))
            && Window.IsReady && Clock >= _weekOpens)
        {
            Indicate(ref sink);
        }

        return outcome;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TickDisposition Offer(ref IndexWindow window, in Tick tick)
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
            return Amend(ref window, tick);
        }

        window.Add(new Sample(Clock, value, tradeId));
        return TickDisposition.Sample;
    }

    /// <summary>Rounding moves a mean by less than a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsNearBarrier(Price low, Price high) => _contracts.MayAlert(new(low.Nanos - _inUse.Step), new(high.Nanos + _inUse.Step));

    private static bool IsInRange(Price price) => (ulong)(price.Nanos + Price.MaxValue.Nanos) <= 2 * (ulong)Price.MaxValue.Nanos;

    private static TickDisposition FaultOfQuote(in Tick quote) =>
        quote.Bid.IsNone || quote.Ask.IsNone ? TickDisposition.OneSided
        : quote.Bid.Nanos <= 0 || quote.Ask.Nanos <= 0 ? TickDisposition.NotPositive
        : !IsInRange(quote.Bid) || !IsInRange(quote.Ask) ? TickDisposition.OutOfRange
        : quote.Bid > quote.Ask ? TickDisposition.Crossed
        : TickDisposition.TooWide;

    private TickDisposition Amend(ref IndexWindow window, in Tick tick) =>
        tick.Kind == TickKind.Bust ? (window.Window.Remove(tick.TradeId) ? TickDisposition.Bust : TickDisposition.TradeNotFound)
        : tick.Kind != TickKind.Correction || !IsInRange(tick.Price) ? TickDisposition.OutOfRange
        : window.Correct(tick.TradeId, tick.Price, Clock) ? TickDisposition.Correction
        : TickDisposition.TradeNotFound;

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
            _lastNearBarrier = Clock;
        }
    }

    /// <summary>Within a second: the index value, the doubts that it raises, touches and expiries, then scheduled listings.</summary>
    /// <returns>The last second published, which after a run is a later one, up to the limit.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Timestamp Publish<TSink>(Timestamp second, Timestamp limit, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var value = _inUse.Close(second);
        var settles = _contracts.MaySettle(second, value);
        var repeats = TSink.TakesRuns && !settles ? QuietSecondsAfter(second, limit) : 0;
        var index = ValueEvent(EventType.Index, _events.Next(), second, value, repeats);
        HasPublished = true;
        sink.Accept(index);
        if (_contracts.Tracks(index.Flags))
        {
            DoubtValue(index, ref sink);
        }

        if (settles)
        {
            _contracts.Ended.ForgetPaid(Window.NewestTime);
            _contracts.Settle(index, ref sink);
            _lastNearBarrier = Clock;
        }

        if (second >= _schedule.NextOpen && !_contracts.Holds(index.Flags))
        {
            _schedule.ListDue(index, ref _contracts, ref sink);
            _lastNearBarrier = Clock;
        }

        if (TSink.TakesRuns)
        {
            _events.Skip(repeats);
            _inUse.AdvanceTo(second = second.AddNanos(repeats * Timestamp.NanosPerSecond));
        }

        _lastComplete = (index.Flags & IndexWarnings.Gap) == 0 ? second : _lastComplete;
        return second;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void DoubtValue<TSink>(in EngineEvent index, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var flags = index.Flags & LiveContracts.Doubtful;
        _contracts.Doubt(DoubtEvent(index.Time, index.Time, index.Time, flags), _inUse.PossibleValues(index.Value, flags), ref sink);
    }

    private EngineEvent DoubtEvent(Timestamp time, Timestamp from, Timestamp to, IndexWarnings flags) =>
        new() { Type = EventType.Doubt, Time = time, Underlying = _name, From = from, To = to, Flags = flags };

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
        Flags = _inUse.FlagsAt(time) | _halted,
    };
}
