using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Offline.Audits;

/// <summary>
/// Puts together one underlying's true index, from the journal's values where they are reliable and the other recording's elsewhere,
/// and follows each contract in doubt through it from its listing.
/// </summary>
internal sealed class UnderlyingAudit
{
    private readonly Queue<RecordedValue> _recorded;
    private readonly Queue<AuditedContract> _unlisted;
    private readonly List<AuditedContract> _open = [];

    public UnderlyingAudit(Symbol name, IndexHistory history, IEnumerable<RecordedValue> recorded)
    {
        (Name, History, Contracts, _recorded) = (name, history, [.. history.InDoubt], new Queue<RecordedValue>(recorded));
        _unlisted = new Queue<AuditedContract>(Contracts.Where(contract => !contract.LacksValues).OrderBy(contract => contract.Listed));
    }

    public Symbol Name { get; }

    public IndexHistory History { get; }

    public AuditedContract[] Contracts { get; }

    /// <summary>How many of the reliable seconds just before a stretch have another value in the recording.</summary>
    public long Disagreements { get; private set; }

    public byte Decimals { get; private set; }

    /// <summary>Takes each index value of the journal, in order.</summary>
    public void Follow(in EngineEvent index)
    {
        Decimals = index.Decimals;
        RecordedValue? recorded = null;
        while (_recorded.TryPeek(out var next) && next.Time <= index.Time)
        {
            _recorded.Dequeue();
            if (next.Time == index.Time)
            {
                recorded = next;
            }
            else if (History.Stretches.At(next.Time) is not null)
            {
                Follow(next.Time, next.Reliable);
            }
        }

        var stretch = History.Stretches.At(index.Time);
        if (stretch is null)
        {
            Disagreements += recorded?.Reliable is { } other && other != index.Value ? 1 : 0;
        }
        else
        {
            Count(stretch, index.Value, recorded);
        }

        Follow(index.Time, stretch is null ? index.Value : recorded?.Reliable);
    }

    private static void Count(Stretch stretch, Price published, RecordedValue? recorded)
    {
        stretch.Missing += recorded?.Reliable is null ? 1 : 0;
        stretch.Same += recorded?.Reliable == published ? 1 : 0;
        stretch.Different += recorded?.Reliable is { } value && value != published ? 1 : 0;
        stretch.Stale += recorded is { Flags: IndexWarnings.Stale } ? 1 : 0;
    }

    private void Follow(Timestamp second, Price? value)
    {
        while (_unlisted.TryPeek(out var contract) && contract.Listed < second)
        {
            _open.Add(_unlisted.Dequeue());
        }

        for (var at = _open.Count - 1; at >= 0; at--)
        {
            if (!_open[at].Follow(second, value))
            {
                _open.RemoveAt(at);
            }
        }
    }
}
