using Touchline.Engine;
using Touchline.Engine.Contracts;
using Touchline.Market;

namespace Touchline.Offline.Audits;

/// <summary>What the events of one underlying say: which of its seconds are in doubt, and what became of its contracts.</summary>
internal sealed class IndexHistory
{
    /// <summary>An operator halts an underlying because its values cannot be relied on.</summary>
    public const IndexWarnings Unreliable = LiveContracts.Doubtful | IndexWarnings.Halted;

    private readonly OrderedDictionary<Contract, AuditedContract> _contracts = [];

    public Stretches Stretches { get; } = new();

    public Timestamp FirstSecond { get; private set; }

    public Timestamp LastSecond { get; private set; }

    /// <summary>The contracts that a stretch could have changed, in order of listing.</summary>
    public IEnumerable<AuditedContract> InDoubt => _contracts.Values.Where(contract =>
        contract.IsFlagged || contract.LacksValues || Stretches.At(contract.Listed) is not null
        || (contract.Terms.Kind == ContractKind.TouchBracket
            ? Stretches.Within(contract.Listed, contract.Ended ?? LastSecond) is not null
            : contract.Ended is { } ended && Stretches.At(ended) is not null));

    public void Add(AuditedContract contract) => _contracts[contract.Terms] = contract;

    public void Note(in EngineEvent happened)
    {
        var isUnreliable = (happened.Flags & Unreliable) != 0;
        if (happened.Type == EventType.Index)
        {
            // A stretch takes in the seconds before it that had no value at all.
            if (isUnreliable)
            {
                Stretches.Add(
                    LastSecond == default ? happened.Time : LastSecond.AddNanos(Timestamp.NanosPerSecond), happened.Time, happened.Flags & Unreliable);
            }

            (FirstSecond, LastSecond) = (FirstSecond == default ? happened.Time : FirstSecond, happened.Time);
        }
        else if (happened is { Type: EventType.Doubt, HasContract: false })
        {
            Stretches.Add(happened.From, happened.To, happened.Flags);
        }
        else if (happened.Type == EventType.Listed)
        {
            Add(new AuditedContract(happened.Underlying, happened.Contract, happened.Time) { IsFlagged = isUnreliable });
        }
        else if (happened.HasContract && happened.Type != EventType.Alert && _contracts.TryGetValue(happened.Contract, out var contract))
        {
            contract.IsFlagged = happened.Reason != Reason.Clear && (contract.IsFlagged || isUnreliable);
            if (happened.Type is EventType.Held or EventType.Settled or EventType.Voided)
            {
                contract.Published = happened;
                contract.Ended ??= happened.Time;
            }
        }
    }
}
