using Touchline.Engine;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Offline.Replay;

namespace Touchline.Offline.Audits;

/// <summary>One second of the other recording.</summary>
internal readonly record struct RecordedValue(Timestamp Time, Price Value, IndexWarnings Flags)
{
    public Price? Reliable => (Flags & IndexHistory.Unreliable) == 0 ? Value : null;
}

/// <summary>Computes the index from another recording, and keeps the values in and just before a journal's doubtful stretches.</summary>
internal sealed class OtherRecording(IReadOnlyDictionary<Symbol, IndexHistory> journal)
{
    /// <summary>Values this long before a stretch are compared too, to show that both recordings are of the same market and clock.</summary>
    private const long LeadInNanos = 60 * Timestamp.NanosPerSecond;

    private readonly Dictionary<Symbol, List<RecordedValue>> _values = journal.Keys.ToDictionary(name => name, _ => new List<RecordedValue>());

    public IReadOnlyList<RecordedValue> ValuesOf(Symbol underlying) => _values[underlying];

    /// <param name="source">Ticks, which are run under the audited journal's rules; or another journal, which is run under its own.</param>
    /// <param name="rules">Each setup of the audited journal, with the time from which it was in force.</param>
    /// <param name="journalStart">The time of the audited journal's first tick.</param>
    public void Read(IInputSource source, IReadOnlyList<(Timestamp From, EngineSetup Setup)> rules, Timestamp journalStart)
    {
        var engine = source is JournalSource other ? other.BuildEngine() : ForTicks(rules[0].Setup).Build();
        var changes = new Queue<(Timestamp From, EngineSetup Setup)>(source is JournalSource ? [] : rules.Skip(1));
        var (sink, hasStarted) = (new Sink(this), source is JournalSource);
        foreach (var input in source.ReadAll())
        {
            while (input.Kind is InputKind.Tick or InputKind.Clock && changes.TryPeek(out var change) && change.From < input.Time)
            {
                Input[] closing = engine.Latest is null ? [] : [Input.Clock(changes.Peek().From)];
                Array.ForEach([.. closing, .. ForTicks(changes.Dequeue().Setup).AsDecision("", "", default).ToInputs()], each => engine.Apply(each, ref sink));
            }

            // A recording that starts later than the journal lacks the first part of its first windows.
            if (!hasStarted && input.Kind == InputKind.Tick)
            {
                hasStarted = true;
                if (input.Time > journalStart)
                {
                    engine.Apply(Input.Gap(journalStart, input.Time.AddNanos(-1), Input.AllChannels), ref sink);
                }
            }

            engine.Apply(input, ref sink);
        }

        if (source is not JournalSource && engine.Latest is { } latest)
        {
            engine.Apply(Input.Clock(latest), ref sink);
        }
    }

    /// <summary>A file has no clock but its ticks, so they must be allowed to leap.</summary>
    private static EngineSetup ForTicks(EngineSetup setup) =>
        setup.With(setup.Options with { Live = true, TracksDoubt = true, MaxTickLead = new EngineOptions().MaxTickLead });

    private void Note(in EngineEvent happened)
    {
        if (!_values.TryGetValue(happened.Underlying, out var values))
        {
            return;
        }

        if (happened.Type == EventType.Index && journal[happened.Underlying].Stretches.Within(happened.Time, happened.Time.AddNanos(LeadInNanos)) is not null)
        {
            values.Add(new RecordedValue(happened.Time, happened.Value, happened.Flags));
        }
        else if (happened is { Type: EventType.Doubt, HasContract: false })
        {
            for (var at = values.Count - 1; at >= 0 && values[at].Time >= happened.From; at--)
            {
                values[at] = values[at] with { Flags = values[at].Flags | happened.Flags };
            }
        }
    }

    private readonly struct Sink(OtherRecording recording) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent) => recording.Note(engineEvent);
    }
}
