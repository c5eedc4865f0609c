using Touchline.Engine;
using Touchline.Engine.Indexing;
using Touchline.Engine.Routing;
using Touchline.Market;
using Touchline.Market.Calendar;
using Touchline.Market.Events;

namespace Touchline.Offline.Proofs;

/// <summary>Drives an engine as a replay would, and makes a proof of each second asked for as the engine publishes it.</summary>
internal sealed class Explainer
{
    private readonly TickEngine _engine;
    private readonly Underlying _underlying;
    private readonly Symbol _name;
    private readonly TickLog _log;
    private readonly Queue<Timestamp> _wanted;
    private readonly List<Proof> _proofs = [];
    private readonly List<Timestamp> _missed = [];
    private Timestamp? _firstValue;
    private long _arrivals;

    public Explainer(TickEngine engine, Underlying underlying, IEnumerable<Timestamp> seconds, int capacity)
    {
        (_engine, _underlying, _name) = (engine, underlying, new Symbol(underlying.Rules.Name));
        _log = new TickLog(underlying, capacity);
        _wanted = new Queue<Timestamp>(seconds.Distinct().Order());
    }

    /// <summary>In order of time.</summary>
    public IReadOnlyList<Proof> Proofs => _proofs;

    /// <summary>Whether later inputs can change nothing.</summary>
    public bool IsDone => _wanted.Count == 0;

    public void Apply(in Input input)
    {
        var sink = new Sink(this);
        if (input.Kind != InputKind.Tick)
        {
            _engine.Apply(input, ref sink);
            return;
        }

        var disposition = _engine.Take(input.Tick, input.Channel, ref sink);
        var route = _engine.Instruments[input.Tick.Instrument];
        if (route.Kind is InstrumentKind.Outright or InstrumentKind.Derived && _engine.Underlyings[route.Underlying] == _underlying
            && (input.Tick.Kind == TickKind.Quote) == _underlying.TakesQuotes)
        {
            var time = route.Kind == InstrumentKind.Derived && disposition == TickDisposition.OtherInstrument ? input.Tick.Time : _underlying.Clock;
            _log.Add(new LoggedTick(_arrivals++, input.Tick, _engine.Instruments.SymbolOf(input.Tick.Instrument), route.Month, time, disposition));
        }
    }

    /// <summary>An error for the first second asked for that has no value, or null where all have.</summary>
    public InputException? Missing()
    {
        if (_missed.Concat(_wanted).Select(second => (Timestamp?)second).FirstOrDefault() is not { } missing)
        {
            return null;
        }

        var hours = _engine.Rules.Hours;
        var weekOpens = hours.StartOf(hours.NextToEnd(missing.AddNanos(-1)).OnOrBefore(DayOfWeek.Monday));
        var isBarren = (_firstValue is null && missing <= _engine.Latest) || _underlying.Window.Count == 0;
        var (cause, remedy) =
            missing < weekOpens && !_underlying.Rules.PublishesAtWeekends ? ("it is the weekend", $"The index starts again at {weekOpens}.")
            : isBarren ? ("none is published from this input", Diagnosis())
            : missing < _firstValue ? ("too few samples had come", $"The first value is at {_firstValue}.")
            : missing > _engine.Latest ? ($"the input ends at {_engine.Latest}", $"If no tick came after that, add --until {missing}.")
            : ($"its window held under {_underlying.Rules.Index.Samples} samples", "What closed then waited for the next value.");
        return new InputException($"{_name} at {missing}", $"there is no index value, because {cause}", remedy);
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
        else if (happened.Type is EventType.Touched or EventType.Settled or EventType.Listed
            && _proofs is [.., var last] && last.Index.Time == happened.Time)
        {
            last.Decided.Add(happened);
        }
    }

    private void Resolve(Timestamp second, in EngineEvent index)
    {
        if (second == index.Time)
        {
            _proofs.Add(
                new Proof(index, _underlying.Rules.Index, _underlying.Months is { AreNamed: true } months ? months.InUse : null, _log));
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
