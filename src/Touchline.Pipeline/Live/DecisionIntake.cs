using Touchline.Engine;
using Touchline.Engine.Control;
using Touchline.Market;
using Touchline.Pipeline.Stages;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Live;

/// <summary>
/// Passes decisions to a running engine, one at a time and between two packets. Whatever parses or allocates is done on the caller's thread.
/// </summary>
internal sealed class DecisionIntake(EngineStage stage, Action<string> notify)
{
    /// <summary>The text of a large rules file goes in several turns, so that packets are never held up for long.</summary>
    private const int InputsPerTurn = 256;

    private readonly Lock _turn = new();

    /// <summary>A standby takes its decisions from its leader's journal.</summary>
    public bool StandsBy { get; set; }

    /// <summary>Returns the <c>seq</c> of each event that the decision made.</summary>
    /// <exception cref="IOException">The processor has stopped, or is standing by.</exception>
    public IEnumerable<long> Apply(Decision decision)
    {
        if (StandsBy)
        {
            throw new IOException("this node is standing by. Give the decision to the leader.");
        }

        lock (_turn)
        {
            var (engine, before, after) = (stage.Engine, 0L, 0L);
            var (earlier, changed) = (engine.Setup, decision.Kind == DecisionKind.Rules ? EngineSetup.FromBytes(decision.Setup.Span) : null);
            if (changed is not null)
            {
                engine.Prepare(changed);
            }

            foreach (var inputs in (decision with { Time = engine.Latest ?? default }).ToInputs().Chunk(InputsPerTurn))
            {
                stage.BetweenPackets(between =>
                {
                    before = engine.LastSeq;
                    between.Apply(inputs);
                    after = engine.LastSeq;
                });
            }

            var subject = changed?.DescribeChangesSince(earlier) ?? (decision.ContractId == "" ? decision.Underlying.ToString() : decision.ContractId);
            notify($"{Words<DecisionKind>.Of(decision.Kind)}, by {decision.By} ({decision.Reason}): {subject}");
            return [.. Enumerable.Range(1, (int)(after - before)).Select(made => before + made)];
        }
    }

    /// <summary>Puts other rules in force with the same options, and says whether they differ from those before.</summary>
    public bool ChangeRules(Rules rules, string reason)
    {
        lock (_turn)
        {
            var setup = new EngineSetup(rules, stage.Engine.Setup.Options);
            var differs = setup.ChangesSince(stage.Engine.Setup).Count > 0;
            if (differs)
            {
                Apply(setup.AsDecision(Decision.CurrentUser, reason, WallClock.Now));
            }

            return differs;
        }
    }
}
