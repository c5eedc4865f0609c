using Touchline.Engine;
using Touchline.Engine.Indexing;
using Touchline.Engine.Routing;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Market.Calendar;
using Touchline.Market.Events;
using Touchline.Offline.Replay;
using Touchline.Output;

namespace Touchline.Offline.Proofs;

/// <summary>Drives an engine as a replay would, and makes a proof of each second asked for as the engine publishes it.</summary>
internal sealed class Explainer
{
    private readonly TickEngine _engine;
    private readonly Symbol _name;
    private readonly DecisionLog _decisions;
    private readonly Queue<Timestamp> _wanted;
    private readonly List<Proof> _proofs = [];
    private readonly List<Timestamp> _missed = [];

    /// <summary>Null until a change of rules adds the underlying.</summary>
    private TickLog? _log;
    private Timestamp? _firstValue;
    private long _arrivals;

    public Explainer(TickEngine engine, string underlying, IEnumerable<Timestamp> seconds)
    {
        (_engine, _name, _decisions) = (engine, new Symbol(underlying), new DecisionLog(engine.Setup));
        _wanted = new Queue<Timestamp>(seconds.Distinct().Order());
        FindUnderlying();
    }

    /// <summary>In order of time.</summary>
    public IReadOnlyList<Proof> Proofs => _proofs;

    /// <summary>Whether later inputs can change nothing.</summary>
    private bool IsDone => _wanted.Count == 0;

    /// <summary>Plays a recording up to the last second wanted. A journal is then read to its end, for what was decided later.</summary>
    /// <param name="recording">The inputs, and this explainer's engine.</param>
    /// <param name="until">Where the clock ends; by default, at the last tick.</param>
    public void Play(RecordedRun recording, Timestamp? until)
    {
        var batch = new Input[1024];
        try
        {
            while (!IsDone || recording.Source is JournalSource)
            {
                var count = recording.Source.Read(batch);
                if (count == 0)
                {
                    break;
                }

                PlayBatch(batch.AsSpan(0, count), recording);
            }
        }
        catch (InputException damage) when (IsDone)
        {
            Messages.Warning($"later decisions may be missing. {damage.Message}");
        }
        finally
        {
            _proofs.ForEach(proof => proof.Pick(_decisions.Decisions));
        }

        if (!IsDone && recording.Ending(until) is { } ending)
        {
            Apply(ending);
            _proofs.ForEach(proof => proof.Pick(_decisions.Decisions));
        }
    }

    /// <summary>An error for the first second asked for that has no value, or null where all have.</summary>
    public InputException? Missing()
    {
        if (_missed.Concat(_wanted).Select(second => (Timestamp?)second).FirstOrDefault() is not { } missing)
        {
            return null;
        }

        if (_log?.Underlying is not { } underlying)
        {
            return new InputException($"{_name} at {missing}", "there is no index value, because the rules did not have this underlying yet");
        }

        var hours = _engine.Rules.Hours;
        var weekOpens = hours.StartOf(hours.NextToEnd(missing.AddNanos(-1)).OnOrBefore(DayOfWeek.Monday));
        var isBarren = (_firstValue is null && missing <= _engine.Latest) || underlying.Window.Count == 0;
        var (cause, remedy) =
            missing < weekOpens && !underlying.Rules.PublishesAtWeekends ? ("it is the weekend", $"The index starts again at {weekOpens}.")
            : isBarren ? ("none is published from this input", Diagnosis())
            : missing < _firstValue ? ("too few samples had come", $"The first value is at {_firstValue}.")
            : missing > _engine.Latest ? ($"the input ends at {_engine.Latest}", $"If no tick came after that, add --until {missing}.")
            : ($"its window held under {underlying.Rules.Index.Samples} samples", "What closed then waited for the next value.");
        return new InputException($"{_name} at {missing}", $"there is no index value, because {cause}", remedy);
    }

    private void PlayBatch(ReadOnlySpan<Input> batch, RecordedRun recording)
    {
        for (var at = 0; at < batch.Length; at++)
        {
            try
            {
                _decisions.Note(batch[at]);
                if (!IsDone)
                {
                    Apply(batch[at]);
                }
            }
            catch (InputException wrong)
            {
                throw recording.Place(wrong, at);
            }
        }
    }

    private void Apply(in Input input)
    {
        var sink = new Sink(this);
        if (input.Kind != InputKind.Tick)
        {
            _engine.Apply(input, ref sink);
            if (input.Kind == InputKind.Decision)
            {
                FindUnderlying();
            }

            return;
        }

        var disposition = _engine.Take(input.Tick, input.Channel, ref sink);
        var route = _engine.Instruments[input.Tick.Instrument];
        if (route.Kind is InstrumentKind.Outright or InstrumentKind.Derived && _log is { Underlying: var underlying }
            && _engine.Underlyings[route.Underlying] == underlying && (input.Tick.Kind == TickKind.Quote) == underlying.TakesQuotes)
        {
            var time = route.Kind == InstrumentKind.Derived && disposition == TickDisposition.OtherInstrument ? input.Tick.Time : underlying.Clock;
            _log.Add(new LoggedTick(_arrivals++, input.Tick, _engine.Instruments.SymbolOf(input.Tick.Instrument), route.Month, time, disposition));
        }
    }

    /// <summary>A change of rules replaces the engine's underlyings.</summary>
    private void FindUnderlying()
    {
        if (Array.Find(_engine.Underlyings.ToArray(), each => each.Name == _name) is { } underlying)
        {
            _log ??= new TickLog(underlying, _engine.Setup.Options.WindowCapacity);
            _log.Underlying = underlying;
        }
    }

    private string? Diagnosis() => _engine.Warnings() is [_, ..] warnings
        ? string.Join(' ', warnings.Select(warning => char.ToUpperInvariant(warning[0]) + warning[1..]))
        : $"There are no ticks of {_name}.";

    private void Observe(in EngineEvent happened)
    {
        if (happened.Underlying != _name)
        {
            return;
        }

        if (happened.Type == EventType.Index)
        {
            _firstValue ??= happened.Time;
            while (_wanted.TryPeek(out var second) && second <= happened.Time)
            {
                Resolve(_wanted.Dequeue(), happened);
            }
        }
        else if (happened.Type is EventType.Touched or EventType.Settled or EventType.Listed or EventType.Held
            && happened.Reason is not (Reason.Operator or Reason.Audit)
            && _proofs is [.., var last] && last.Index.Time == happened.Time)
        {
            last.Decided.Add(happened);
        }
    }

    private void Resolve(Timestamp second, in EngineEvent index)
    {
        if (second == index.Time)
        {
            _proofs.Add(new Proof(index, _log!, decisionsBefore: _decisions.Decisions.Count));
        }
        else
        {
            _missed.Add(second);
        }
    }

    private readonly struct Sink(Explainer explainer) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent) => explainer.Observe(engineEvent);
    }
}
