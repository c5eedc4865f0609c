using Touchline.Engine;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;
using Touchline.Market;

namespace Touchline.Gateway.Following;

/// <summary>
/// Watches one underlying's index. Its values stay out of the sequence; only what they change goes in: halts, fast markets, and
/// contracts that the index has left.
/// </summary>
internal sealed class IndexWatch(string underlying, ProcessorFollower source, VenueSettings settings)
{
    private readonly FastMarketRule? _fast = settings.FastMarkets.FirstOrDefault(rule => rule.Underlying == underlying);
    private readonly Queue<(Timestamp Time, Price Value)> _recent = [];
    private EngineEvent _last;
    private Timestamp _fastUntil;
    private long? _heardNanos;
    private bool _isNew;

    /// <summary>Whether values keep coming, but stamped too long before the system's clock to be used.</summary>
    public bool IsLate { get; private set; }

    public ProcessorFollower Source => source;

    public Timestamp LastTime => _last.Time;

    public void Observe(in EngineEvent index, long uptimeNanos)
    {
        (_last, _isNew, _heardNanos) = (index, true, source.HasCaughtUp ? uptimeNanos : null);
        if (_fast is null)
        {
            return;
        }

        _recent.Enqueue((index.Time, index.Value));
        while (index.Time - _recent.Peek().Time > NanosOf(_fast.Within))
        {
            _recent.Dequeue();
        }

        if (_recent.Any(earlier => Math.Abs((_last.Value - earlier.Value).Nanos) >= _fast.Move.Nanos))
        {
            _fastUntil = index.Time.AddNanos(NanosOf(_fast.Lasts));
        }
    }

    /// <summary>The operator's halt takes effect now. Later values carry it as a flag, and the first without it ends it.</summary>
    public void Halt() => _last = _last with { Flags = _last.Flags | IndexWarnings.Halted };

    public void Review(Sequencer sequencer, long uptimeNanos)
    {
        var venue = sequencer.State;
        if (_isNew)
        {
            ReviewRanges(sequencer);
        }

        if (_last.Time < _fastUntil != venue.Makers.FastMarkets.Contains(underlying))
        {
            sequencer.Apply(new SetFastMarket(underlying, _last.Time < _fastUntil));
        }

        var isHeard = uptimeNanos - _heardNanos <= NanosOf(settings.Silence);
        IsLate = isHeard && settings.Clock == VenueClock.System && Math.Abs(sequencer.Now - _last.Time) > NanosOf(settings.Silence);
        var state = !source.IsAlive ? IndexState.ProcessorSilent
            : !isHeard || IsLate ? IndexState.Missing
            : source.Tail.Endings.ContainsKey(_last.Underlying) ? IndexState.Unreplicated
            : _last.Flags.HasFlag(IndexWarnings.Halted) ? IndexState.OperatorHalt
            : settings.HaltsOnJump && _last.Flags.HasFlag(IndexWarnings.Jump) ? IndexState.Jump
            : settings.HaltsWhenStale && _last.Flags.HasFlag(IndexWarnings.Stale) ? IndexState.Stale
            : settings.HaltsOnGap && (_last.Flags & (IndexWarnings.Gap | IndexWarnings.Overflow)) != 0 ? IndexState.Gap
            : IndexState.Live;
        if (state != (venue.Contracts.IndexStates.GetValueOrDefault(underlying)?.State ?? IndexState.Missing))
        {
            sequencer.Apply(new SetIndexState(underlying, state, source.JournalId));
        }
    }

    private static long NanosOf(TimeSpan time) => time.Ticks * TimeSpan.NanosecondsPerTick;

    /// <summary>Nadex Rule 4.4(a)(iv)(3)(ii). A touch bracket ends before the index can leave it.</summary>
    private void ReviewRanges(Sequencer sequencer)
    {
        _isNew = false;
        foreach (var listed in sequencer.State.Books.On(underlying).Where(listed => listed.Product.Kind == ContractKind.CallSpread))
        {
            var isOutside = _last.Value < listed.Product.Floor || _last.Value > listed.Product.Ceiling;
            if (isOutside != listed.IsOutsideRange)
            {
                sequencer.Apply(new SetOutsideRange(listed.Name, isOutside));
            }
        }
    }
}
