using Touchline.Engine;
using Touchline.Engine.Control;
using Touchline.Market;
using Touchline.Output.Records;

namespace Touchline.Offline.Replay;

/// <summary>A decision in a journal, and for a change of rules, what changed.</summary>
internal sealed record LoggedDecision(Decision Decision, string? Changes)
{
    public static readonly string[] Columns = ["time", "action", "underlying", "contract", "value", "changes", "by", "reason", "made_at"];

    /// <summary>The values of <see cref="Columns"/>.</summary>
    public RecordField[] Fields =>
    [
        new("time", Decision.Time == default ? null : Timestamp.FromUnixSeconds(Decision.Time.UnixSeconds)),
        new("action", Words<DecisionKind>.Of(Decision.Kind)),
        new("underlying", Decision.Underlying.IsEmpty ? null : Decision.Underlying.ToString()),
        new("contract", Decision.ContractId == "" ? null : Decision.ContractId),
        new("value", Decision.Kind is DecisionKind.Settle or DecisionKind.SettleFromAudit ? Decision.Value : (Price?)null),
        new("changes", Changes),
        new("by", Decision.By),
        new("reason", Decision.Reason),
        new("made_at", Decision.MadeAt),
    ];
}

/// <summary>Picks the decisions out of a journal's inputs.</summary>
/// <param name="setup">What is in force before the first input.</param>
internal sealed class DecisionLog(EngineSetup setup)
{
    private readonly DecisionText _text = new();
    private readonly List<LoggedDecision> _decisions = [];
    private EngineSetup _setup = setup;

    public IReadOnlyList<LoggedDecision> Decisions => _decisions;

    public void Note(in Input input)
    {
        if (_text.Read(input) is { } decision)
        {
            var earlier = _setup;
            _setup = decision.Kind == DecisionKind.Rules ? EngineSetup.FromBytes(decision.Setup.Span) : earlier;
            _decisions.Add(new LoggedDecision(decision, _setup.DescribeChangesSince(earlier)));
        }
    }
}
