using Touchline.Engine;
using Touchline.Engine.Control;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Offline.Replay;

namespace Touchline.Offline.Audits;

/// <summary>
/// Recomputes a journal's doubtful stretches from another recording. Each contract is judged as it was listed, so a bracket that a
/// faultless run would have listed, and this one did not, is no part of the result.
/// </summary>
internal sealed class Audit
{
    private readonly Dictionary<Symbol, IndexHistory> _histories = [];
    private readonly List<(Timestamp From, EngineSetup Setup)> _rules = [];
    private Timestamp? _start;
    private long _inputs;

    /// <param name="folder">The journal. Its processor may be running.</param>
    /// <param name="openRecording">Opens the other recording, given the only underlying in doubt, or null where there are several.</param>
    /// <param name="notify">Told of a torn tail, or of retention.</param>
    public Audit(string folder, Func<string?, IInputSource> openRecording, Action<string> notify)
    {
        ReadHistory(folder, notify);
        var inDoubt = _histories.Where(each => each.Value.Stretches.All.Count > 0 || each.Value.InDoubt.Any()).ToDictionary();
        var recording = new OtherRecording(inDoubt);
        using (var source = openRecording((inDoubt.Count == 0 ? _histories : inDoubt).Keys.ToArray() is [var only] ? only.ToString() : null))
        {
            if (inDoubt.Count > 0)
            {
                recording.Read(source, _rules, _start ?? default);
            }
        }

        Underlyings = [.. inDoubt.Select(each => new UnderlyingAudit(each.Key, each.Value, recording.ValuesOf(each.Key)))];
        if (inDoubt.Count > 0)
        {
            FollowContracts(folder);
        }
    }

    /// <summary>Those that have anything in doubt.</summary>
    public IReadOnlyList<UnderlyingAudit> Underlyings { get; }

    public IEnumerable<AuditedContract> Contracts => Underlyings.SelectMany(underlying => underlying.Contracts);

    /// <summary>Plain sentences about a recording that may not be fit to judge by.</summary>
    public IEnumerable<string> Warnings()
    {
        foreach (var underlying in Underlyings)
        {
            var stretches = underlying.History.Stretches.All;
            if (underlying.Disagreements > 0)
            {
                yield return $"{underlying.Name}: the recording gives other values for {underlying.Disagreements:N0} seconds that are not in doubt. "
                    + "Check that it is of the same market, and its time zone.";
            }

            if (stretches.Sum(stretch => stretch.Stale) is > 0 and var stale)
            {
                yield return $"{underlying.Name}: for {stale:N0} doubtful seconds the recording has no tick in the minute before. "
                    + "Check that the market was quiet, and that the recording does not lack the same ticks.";
            }
        }
    }

    /// <summary>Settles each held or open contract that has truly ended, and clears each open one that is truly open.</summary>
    public IEnumerable<Decision> Decisions(string who, string reason, Timestamp now) =>
        from underlying in Underlyings
        from contract in underlying.Contracts
        where !contract.LacksValues && contract.Published is null or { Type: EventType.Held }
        where contract.Audited is not null || contract is { Published: null, IsFlagged: true }
        select new Decision(contract.Audited is null ? DecisionKind.Clear : DecisionKind.SettleFromAudit, who, reason, now)
        {
            Underlying = contract.Underlying,
            ContractId = contract.Id,
            Value = contract.Audited?.Value ?? default,
            AuditedThrough = underlying.History.LastSecond,
        };

    private IndexHistory HistoryOf(Symbol underlying) => _histories.TryGetValue(underlying, out var known) ? known : _histories[underlying] = new();

    private void ReadHistory(string folder, Action<string> notify)
    {
        using var journal = JournalSource.OpenExisting(folder, notify);
        var engine = journal.BuildEngine();
        AddEarlierContracts(engine);
        _rules.Add((default, engine.Setup));
        var sink = new Sink(happened => HistoryOf(happened.Underlying).Note(happened));
        foreach (var input in journal.ReadAll())
        {
            _start ??= input.Kind == InputKind.Tick ? input.Time : null;
            engine.Apply(input, ref sink);
            _inputs++;
            if (engine.Setup != _rules[^1].Setup)
            {
                _rules.Add((engine.Latest ?? default, engine.Setup));
            }
        }
    }

    /// <summary>Retention may have removed a contract's listing. If it removed a doubt about it too, that can no longer be audited.</summary>
    private void AddEarlierContracts(TickEngine engine)
    {
        foreach (var underlying in engine.Underlyings)
        {
            foreach (var open in underlying.Contracts.Open)
            {
                var (name, isFlagged) = (underlying.Name, open.Doubts != IndexWarnings.None);
                var contract = new AuditedContract(name, open.Terms, open.Listed) { IsFlagged = isFlagged, LacksValues = isFlagged && open.IsBracket };
                HistoryOf(name).Add(contract);
            }
        }

        foreach (var (underlying, held) in engine.HeldContracts())
        {
            var published = new EngineEvent { Type = EventType.Held, Time = held.Time, Value = held.Value, Reason = held.Reason, Flags = held.Flags };
            HistoryOf(underlying).Add(new(underlying, held.Terms, listed: default) { Published = published, Ended = held.Time, LacksValues = true });
        }
    }

    /// <summary>Reads no further than the first pass did, although the journal may have grown.</summary>
    private void FollowContracts(string folder)
    {
        using var journal = JournalSource.OpenExisting(folder, notify: _ => { });
        var (engine, audits, left) = (journal.BuildEngine(), Underlyings.ToDictionary(underlying => underlying.Name), _inputs);
        var sink = new Sink(happened =>
        {
            if (happened.Type == EventType.Index && audits.TryGetValue(happened.Underlying, out var audit))
            {
                audit.Follow(happened);
            }
        });
        foreach (var input in journal.ReadAll().TakeWhile(_ => left-- > 0))
        {
            engine.Apply(input, ref sink);
        }
    }

    private readonly struct Sink(Action<EngineEvent> onEvent) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent)
        {
            if (!engineEvent.Underlying.IsEmpty)
            {
                onEvent(engineEvent);
            }
        }
    }
}
