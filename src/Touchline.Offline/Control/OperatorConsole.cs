using Touchline.Engine;
using Touchline.Engine.Catalog;
using Touchline.Engine.Control;
using Touchline.Engine.Toml;
using Touchline.Journal;
using Touchline.Journal.Control;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Offline.Audits;
using Touchline.Output;

namespace Touchline.Offline.Control;

/// <summary>Checks an operator's decisions against the state that a journal ends with, and has them applied.</summary>
/// <param name="folder">The journal.</param>
/// <param name="by">Who decides.</param>
/// <param name="reason">Why.</param>
/// <param name="onEvent">Takes each event that the decisions make.</param>
internal sealed class OperatorConsole(string folder, string by, string reason, Action<EngineEvent> onEvent)
{
    private readonly ControlClient _client = new(folder, Messages.Note);

    private static Timestamp Now => Timestamp.From(DateTimeOffset.UtcNow);

    private TickEngine Engine => field ??= JournalSource.ReadLatestState(folder);

    public void HaltOrResume(DecisionKind kind, string[] names)
    {
        var kept = Engine.Underlyings.ToArray();
        var named = names.Select(name => Array.Find(kept, each => Symbols.KeyOf(each.Rules.Name) == Symbols.KeyOf(name))
            ?? throw new InputException(folder, $"it keeps no underlying '{name}'", Symbols.Remedy(name, [.. kept.Select(each => each.Rules.Name)])));
        var toChange = named.Distinct().ToLookup(underlying => underlying.IsHalted != (kind == DecisionKind.Halt));
        toChange[false].ToList().ForEach(same => Messages.Note($"{same.Name} is {(same.IsHalted ? "already" : "not")} halted."));
        Submit([.. toChange[true].Select(underlying => Decide(kind) with { Underlying = underlying.Name })]);
    }

    /// <summary>Only a held contract can be settled at a value: an open one still has its own end ahead of it.</summary>
    public void Settle(string[] contracts, Price value)
    {
        Decision[] decisions = [.. contracts.Distinct().Select(id => About(id, DecisionKind.Settle, mayBeOpen: false) with { Value = value })];
        Submit(decisions.DistinctBy(decision => decision.Underlying).Count() == 1
            ? decisions
            : throw new UsageException("one --value cannot settle contracts of several underlyings."));
    }

    public void Void(string[] contracts) => Submit([.. contracts.Distinct().Select(id => About(id, DecisionKind.Void, mayBeOpen: true))]);

    /// <summary>Acts on all that an audit can judge, or only on the contracts named.</summary>
    public void SettleFrom(Func<string?, IInputSource> openRecording, string[] contracts)
    {
        var wanted = contracts.Select(id => About(id, DecisionKind.SettleFromAudit, mayBeOpen: true).ContractId).ToHashSet();
        var audit = new Audit(folder, openRecording, Messages.Warning);
        AuditPrinter.Summarize(audit);
        var decisions = audit.Decisions(by, reason, Now).Where(decision => wanted.Count == 0 || wanted.Contains(decision.ContractId)).ToArray();
        Submit(decisions);
        foreach (var left in audit.Contracts.Where(contract => contract is { Published.Type: EventType.Held, Audited: null }))
        {
            Messages.Warning($"{left.Id} stays held: " + (left.LacksValues
                ? "the recording lacks a value that could have decided it."
                : "it should still be open. Audit it again once it has ended, settle it at a value, or void it."));
        }

        var paidWrongly =
            audit.Contracts.Count(each => each is { Published: { Type: EventType.Settled, Reason: not Reason.Operator }, Verdict: Verdict.Differs });
        if (paidWrongly > 0)
        {
            Messages.Warning($"{paidWrongly:N0} contracts that differ were paid already, and a payment stands. 'touchline audit' lists them.");
        }
    }

    public void LoadRules(string path)
    {
        var (current, file) = (Engine.Setup, Path.GetFullPath(path));
        var changed =
            current.WithRulesFile(TomlFile.ReadText(path), file, isStartFile: current.Overrides is null && Path.GetFullPath(current.Text.Name) == file);
        try
        {
            Engine.Prepare(changed);
        }
        catch (ArgumentException clash)
        {
            throw new InputException(path, "these rules lack an underlying that --only or --month names", clash.Message.Split(" (Parameter")[0]);
        }

        var changes = changed.DescribeChangesSince(current);
        if (changes is not null)
        {
            _client.Submit([changed.AsDecision(by, reason, Now)], onEvent);
        }

        Messages.Note(changes is null ? "These rules are already in force." : $"The rules have changed: {changes}.");
    }

    private Decision Decide(DecisionKind kind) => new(kind, by, reason, Now);

    private Decision About(string id, DecisionKind kind, bool mayBeOpen)
    {
        var held = Engine.HeldContracts().Select(each => (each.Underlying, Id: ContractIds.Format(each.Underlying, each.Contract.Terms), IsOpen: false));
        var all = held.Concat(Engine.OpenContracts().Select(each => (each.Underlying, Id: ContractIds.Format(each.Underlying, each.Contract), IsOpen: true)));
        return all.FirstOrDefault(each => each.Id.Equals(id, StringComparison.OrdinalIgnoreCase)) switch
        {
            { Id: null } =>
                throw new InputException(id, "no contract with this id is held or open", "'touchline control DIR status' lists those that are held."),
            { IsOpen: true } when !mayBeOpen => throw new InputException(id, "this contract is open, not held", "Wait for its end, or void it."),
            var found => Decide(kind) with { Underlying = found.Underlying, ContractId = found.Id },
        };
    }

    /// <summary>Each of these decisions makes one event, unless the processor has moved on since they were checked.</summary>
    private void Submit(Decision[] decisions)
    {
        var made = 0;
        if (decisions.Length > 0)
        {
            _client.Submit(decisions, each =>
            {
                made++;
                onEvent(each);
            });
        }

        if (made < decisions.Length)
        {
            throw new InputException(
                folder, $"{decisions.Length - made} of {decisions.Length} decisions no longer applied", "See 'touchline control DIR status'.");
        }
    }
}
