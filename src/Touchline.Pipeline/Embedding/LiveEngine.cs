using Touchline.Engine;
using Touchline.Engine.Indexing;
using Touchline.Market;

namespace Touchline.Pipeline.Embedding;

/// <summary>
/// What a handler may ask of the running engine. Nothing here allocates, or changes an event or the journal. Use it only within the
/// handler's calls. Underlyings are named as in events, such as <c>EUR/USD</c> or <c>CL</c>.
/// </summary>
public sealed class LiveEngine
{
    private readonly Dictionary<Symbol, Watched> _underlyings = [];
    private readonly ILiveHandler _handler;
    private readonly TickEngine _engine;
    private EngineSetup? _setup;
    private long _lastBarrierId;
    private int _threadId;

    internal LiveEngine(TickEngine engine, ILiveHandler handler)
    {
        (_engine, _handler) = (engine, handler);
        FollowRules();
    }

    /// <summary>How many of the handler's barriers are waiting to be reached.</summary>
    public int BarrierCount { get; private set; }

    private Dictionary<Symbol, Watched> Known => ReferenceEquals(_setup, _engine.Setup) ? _underlyings : FollowRules();

    /// <summary>Reads an underlying's value as it stands after the ticks applied so far, which may include the rest of the current packet.</summary>
    /// <param name="underlying">The underlying.</param>
    /// <param name="indicative">An event of type <see cref="EventType.Indicative"/>, with the value, its time, its samples and its flags.</param>
    /// <returns>False while the underlying has too few samples, or its market is closed.</returns>
    /// <exception cref="ArgumentException">The engine has no such underlying.</exception>
    public bool TryGetIndicative(Symbol underlying, out EngineEvent indicative)
    {
        indicative = default;
        return Find(underlying).Underlying?.TryGetIndicative(out indicative) == true;
    }

    /// <summary>
    /// Watches a level from the underlying's next tick or index value on. The first value at or beyond it calls
    /// <see cref="ILiveHandler.OnBarrier"/>, once. Barriers do not survive a restart.
    /// </summary>
    /// <exception cref="ArgumentException">The engine has no such underlying, or the side or the level is none.</exception>
    public PriceBarrier AddBarrier(Symbol underlying, BarrierSide side, Price level)
    {
        if (side is not (BarrierSide.Floor or BarrierSide.Ceiling) || level.IsNone)
        {
            throw new ArgumentException("A barrier needs a level, and is a floor or a ceiling.");
        }

        var barriers = Find(underlying).Barriers;
        var barrier = new PriceBarrier(++_lastBarrierId, underlying, side, level);
        barriers.Add(barrier);
        BarrierCount++;
        return barrier;
    }

    /// <summary>Stops watching a barrier. It returns false if the barrier was already reached or removed.</summary>
    public bool RemoveBarrier(in PriceBarrier barrier)
    {
        var wasThere = barrier.Id > 0 && Find(barrier.Underlying).Barriers.Remove(barrier.Id);
        BarrierCount -= wasThere ? 1 : 0;
        return wasThere;
    }

    internal void Start()
    {
        _threadId = Environment.CurrentManagedThreadId;
        _handler.OnStart(this);
    }

    internal void Idle() => _handler.OnIdle(this);

    internal void Deliver(ReadOnlySpan<EngineEvent> events)
    {
        foreach (ref readonly var each in events)
        {
            var lastBarrierId = _lastBarrierId;
            _handler.OnEvent(each, this);
            if (BarrierCount > 0 && each.Type == EventType.Index)
            {
                ReportBarriers(each, lastBarrierId);
            }
        }
    }

    /// <summary>After a tick, whether the value of its underlying may have reached a barrier.</summary>
    internal bool MayReachBarrier(Underlying? underlying, out EngineEvent indicative)
    {
        indicative = default;
        return underlying is not null && Known[underlying.Name].Barriers is { IsEmpty: false } barriers
            && underlying.TryGetIndicative(out indicative) && barriers.MayBeReachedBy(indicative.Value);
    }

    /// <summary>Barriers that the handler adds meanwhile wait for the next value, so that one added again and again cannot loop.</summary>
    internal void ReportBarriers(in EngineEvent cause) => ReportBarriers(cause, _lastBarrierId);

    private void ReportBarriers(in EngineEvent cause, long lastBarrierId)
    {
        var barriers = Known[cause.Underlying].Barriers;
        while (barriers.MayBeReachedBy(cause.Value) && barriers.TryTakeReached(cause.Value, lastBarrierId, out var barrier))
        {
            BarrierCount--;
            _handler.OnBarrier(barrier, cause, this);
        }
    }

    private Watched Find(Symbol underlying) => Environment.CurrentManagedThreadId != _threadId
        ? throw new InvalidOperationException("The live engine may be used only within its handler's calls.")
        : Known.TryGetValue(underlying, out var found) ? found
        : throw new ArgumentException($"'{underlying}' is not an underlying. The engine has {string.Join(", ", _underlyings.Keys)}.", nameof(underlying));

    /// <summary>A change of rules may replace, add or remove underlyings. Barriers stay with their underlying's name.</summary>
    private Dictionary<Symbol, Watched> FollowRules()
    {
        _setup = _engine.Setup;
        foreach (var (_, watched) in _underlyings)
        {
            watched.Underlying = null;
        }

        foreach (var underlying in _engine.Underlyings)
        {
            _underlyings.TryAdd(underlying.Name, new Watched());
            _underlyings[underlying.Name].Underlying = underlying;
        }

        return _underlyings;
    }

    private sealed class Watched
    {
        public BarrierList Barriers { get; } = new();

        public Underlying? Underlying { get; set; }
    }
}
