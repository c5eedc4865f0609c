using Touchline.Engine;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Gateway.Following;

/// <summary>Puts the tick processors' events into the venue's sequence.</summary>
internal sealed class ProcessorFollowers(VenueSettings settings, Sequencer sequencer, Action<string> notify) : IDisposable
{
    /// <summary>Bounds a step while the venue catches up.</summary>
    private const int MostEventsAtOnce = 20_000;

    private const long LongestReplicationWaitNanos = Timestamp.NanosPerSecond / 10;

    private readonly List<ProcessorFollower> _processors = [.. settings.Follow.Select(folder => new ProcessorFollower(folder, sequencer, notify))];
    private readonly Dictionary<Symbol, IndexWatch> _indices = [];
    private readonly HashSet<IndexWatch> _heard = [];
    private readonly HashSet<string> _checked = [];
    private bool _hasWarnedOfClock;

    /// <summary>Raised for each index value, which is no command.</summary>
    public event Action<EngineEvent>? IndexPublished;

    public void WarnOfAbsent() => _processors.FindAll(processor => !processor.IsAlive).ForEach(processor =>
        notify($"warning: no tick processor is writing {processor.Folder}. Its books wait for 'touchline run --journal' on that folder."));

    /// <summary>Until a new value is heard, no index is known to be live.</summary>
    public void HaltAll()
    {
        foreach (var index in sequencer.State.Contracts.IndexStates.Values.Where(index => index.State == IndexState.Live).ToList())
        {
            sequencer.Apply(index with { State = IndexState.VenueStopped });
        }
    }

    /// <summary>Takes what the journals hold, and says whether that was all. No order is taken until it is.</summary>
    public bool CatchUp()
    {
        var now = Uptime.Nanos;
        if (!_processors.TrueForAll(processor => CatchUp(processor, now)))
        {
            return false;
        }

        // A replication takes milliseconds, and orders wait for it. If it takes longer, the underlying is halted so that others can trade.
        _processors.ForEach(processor => processor.LookAhead(now));
        foreach (var (underlying, (_, since)) in _processors.SelectMany(processor => processor.Tail.Endings))
        {
            if (now - since < LongestReplicationWaitNanos)
            {
                return false;
            }

            _heard.UnionWith(_indices.TryGetValue(underlying, out var waiting) ? [waiting] : []);
        }

        foreach (var index in _heard)
        {
            index.Review(sequencer, now);
        }

        _heard.Clear();
        return true;
    }

    /// <summary>Looks for processors that have stopped, and indices that have fallen silent.</summary>
    public void Watch()
    {
        _processors.ForEach(processor => processor.CheckAlive());
        _heard.UnionWith(_indices.Values);
        WarnOfAbandoned();
        if (!_hasWarnedOfClock && _indices.Values.FirstOrDefault(index => index.IsLate) is { } late)
        {
            _hasWarnedOfClock = true;
            notify($"warning: an index value of {late.LastTime} came at {sequencer.Now}, so its books are halted. "
                + "If the processor runs with '--clock feed', give the venue the same.");
        }
    }

    public void Dispose() => _processors.ForEach(processor => processor.Dispose());

    private void WarnOfAbandoned()
    {
        var state = sequencer.State;
        foreach (var index in state.Contracts.IndexStates.Values.Where(index => index.State == IndexState.Live && _checked.Add(index.Underlying)))
        {
            foreach (var listed in state.Books.On(index.Underlying)
                .Where(listed => state.Contracts.IsAbandoned(listed) && state.House.HoldersOf(listed.Product) is not []))
            {
                notify($"warning: {listed.Name} is not in the processor's new journal, so it stays halted. "
                    + "Unless that lists it, give its final value in the settlement-prices file.");
            }
        }
    }

    private bool CatchUp(ProcessorFollower processor, long now)
    {
        for (var count = 0; count < MostEventsAtOnce; count++)
        {
            if (!processor.TryRead(out var engineEvent))
            {
                return true;
            }

            if (settings.Clock == VenueClock.Feed && engineEvent.Type != EventType.Feed)
            {
                sequencer.MoveClock(engineEvent.Time);
            }

            if (engineEvent.Type == EventType.Index)
            {
                var index = IndexOf(engineEvent.Underlying, processor);
                index.Observe(engineEvent, now);
                IndexPublished?.Invoke(engineEvent);
                _heard.Add(index);
            }
            else if (engineEvent is { Type: EventType.Control, Reason: Reason.Halt })
            {
                var index = IndexOf(engineEvent.Underlying, processor);
                index.Halt();
                _heard.Add(index);
            }
            else if (ProcessorFollower.CommandOf(engineEvent, processor.JournalId) is { } command && !IsOver(command))
            {
                sequencer.Apply(command);
            }
        }

        return false;
    }

    /// <summary>A contract that expired before the venue heard of it gets no book.</summary>
    private bool IsOver(Command command) => command is ListNadex list && list.Expires <= sequencer.Now;

    private IndexWatch IndexOf(Symbol underlying, ProcessorFollower processor)
    {
        var index = _indices.GetValueOrDefault(underlying)
            ?? (_indices[underlying] = new IndexWatch(underlying.ToString(), processor, settings));
        return index.Source == processor ? index : throw new InputException(
            processor.Folder, $"{underlying} is also in {index.Source.Folder}",
            "Follow one processor for each underlying; see 'run --only'.");
    }
}
