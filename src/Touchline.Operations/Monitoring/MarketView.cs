using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Operations.Monitoring;

/// <summary>One second of a chart: the index, and the barriers that it was checked against.</summary>
internal readonly record struct Point(long Second, Price Value, Barriers? Barriers, bool IsFlagged, bool Touches = false);

/// <summary>An underlying with its last few minutes.</summary>
internal sealed class IndexHistory(Symbol name)
{
    public const int Seconds = 600;

    private readonly Point[] _points = new Point[Seconds];
    private long _count;

    public UnderlyingState State { get; } = new(name);

    public Point[] Points =>
        [.. _points.Where(point => point.Second > Math.Max(0, State.Index.Time.UnixSeconds - Seconds)).OrderBy(point => point.Second)];

    public void Accept(in EngineEvent e)
    {
        if (e.Type == EventType.Index)
        {
            var isFlagged = (e.Flags & ~IndexWarnings.Stale) != 0;
            _points[_count++ % Seconds] = new Point(e.Time.UnixSeconds, e.Value, State.Nearest, isFlagged);
        }
        else if (e.Type == EventType.Touched && _count > 0)
        {
            ref var last = ref _points[(_count - 1) % Seconds];
            last = last with { Touches = true };
        }

        State.Accept(e);
    }
}

/// <summary>A channel's health, kept up from its feed events.</summary>
internal sealed record ChannelHealth(EngineEvent Latest, bool LineAIsDown = false, bool LineBIsDown = false, long Gaps = 0)
{
    public ChannelHealth After(in EngineEvent e) => new(
        e,
        e.Health == FeedHealth.LineADown || (LineAIsDown && e.Health != FeedHealth.LineAUp),
        e.Health == FeedHealth.LineBDown || (LineBIsDown && e.Health != FeedHealth.LineBUp),
        Gaps + (e.Health == FeedHealth.Gap ? 1 : 0));
}

/// <summary>All that the monitor knows from a journal's events, in memory that does not grow with their number.</summary>
internal sealed class MarketView
{
    private const int TouchesKept = 12;

    private readonly Dictionary<Symbol, IndexHistory> _underlyings = [];
    private readonly HashSet<(Symbol Underlying, Contract Contract)> _open = [];
    private readonly Dictionary<(Symbol, Contract), EngineEvent> _held = [];
    private readonly Queue<EngineEvent> _touches = new();

    public IEnumerable<IndexHistory> Underlyings => _underlyings.Values.OrderBy(history => history.State.Name.ToString(), StringComparer.Ordinal);

    /// <summary>The underlyings that have had an index value.</summary>
    public IEnumerable<UnderlyingState> Published => Underlyings.Select(history => history.State).Where(state => state.Index.Seq > 0);

    /// <summary>How many contracts of each underlying close at each time, the soonest first.</summary>
    public IEnumerable<(Timestamp Time, Symbol Underlying, int Contracts)> Expiries => _open
        .CountBy(each => (each.Contract.Expires, each.Underlying))
        .Select(group => (group.Key.Expires, group.Key.Underlying, group.Value))
        .OrderBy(group => group.Expires.UnixNanos).ThenBy(group => group.Underlying.ToString(), StringComparer.Ordinal);

    /// <summary>The events that held the contracts which still wait for an operator.</summary>
    public IReadOnlyCollection<EngineEvent> Held => _held.Values;

    /// <summary>The settlements of the latest touches, the newest first.</summary>
    public IEnumerable<EngineEvent> Touches => _touches.Reverse();

    public SortedDictionary<int, ChannelHealth> Channels { get; } = [];

    public long LastSeq { get; private set; }

    public long LastIndexSeq { get; private set; }

    public Timestamp Time { get; private set; }

    public IndexHistory this[Symbol underlying] =>
        _underlyings.TryGetValue(underlying, out var history) ? history : _underlyings[underlying] = new IndexHistory(underlying);

    /// <summary>Takes the open and held contracts of an engine that stands before the first event.</summary>
    public void Recall(TickEngine engine)
    {
        foreach (var (underlying, contract) in engine.OpenContracts())
        {
            _open.Add((underlying, contract));
            this[underlying].State.Open(contract);
        }

        foreach (var (underlying, (contract, time, value, reason, flags)) in engine.HeldContracts())
        {
            _held[(underlying, contract)] = new EngineEvent
            {
                Type = EventType.Held,
                Underlying = underlying,
                Contract = contract,
                Time = time,
                Value = value,
                Reason = reason,
                Flags = flags,
            };
        }
    }

    public void Accept(in EngineEvent e)
    {
        (LastSeq, Time) = (e.Seq, Timestamp.Max(Time, e.Time));
        if (e.Type == EventType.Feed)
        {
            Channels[e.Channel] = (Channels.GetValueOrDefault(e.Channel) ?? new ChannelHealth(e)).After(e);
            return;
        }

        this[e.Underlying].Accept(e);
        switch (e.Type)
        {
            case EventType.Index:
                LastIndexSeq = e.Seq;
                break;
            case EventType.Listed:
                _open.Add((e.Underlying, e.Contract));
                break;
            case EventType.Held:
                _open.Remove((e.Underlying, e.Contract));
                _held[(e.Underlying, e.Contract)] = e;
                break;
            case EventType.Settled or EventType.Voided:
                _open.Remove((e.Underlying, e.Contract));
                _held.Remove((e.Underlying, e.Contract));
                break;
        }

        if (e is { Type: EventType.Settled, Reason: Reason.Touch })
        {
            _touches.Enqueue(e);
            if (_touches.Count > TouchesKept)
            {
                _touches.Dequeue();
            }
        }
    }
}
