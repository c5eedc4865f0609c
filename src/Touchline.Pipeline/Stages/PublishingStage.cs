using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Threading;

namespace Touchline.Pipeline.Stages;

/// <summary>A stage that events leave by. Between events it runs its output's timers, and keeps its code in the caches.</summary>
internal abstract class PublishingStage(string name, IEventOutput? output) : Stage(name)
{
    private const long PollIntervalNanos = 20 * Timestamp.NanosPerMillisecond;
    private const long RehearsalIntervalNanos = 25_000;

    private static readonly EngineEvent SampleAlert = new()
    {
        Seq = 1234,
        Type = EventType.Alert,
        Time = Timestamp.Parse("2020-04-20T18:08:15.123456789Z"),
        Underlying = new Symbol("EUR/USD"),
        Value = Price.Parse("1.0875"),
        Decimals = 5,
        Side = BarrierSide.Ceiling,
        Contract = new Contract
        {
            Kind = ContractKind.TouchBracket,
            Floor = Price.Parse("1.0625"),
            Ceiling = Price.Parse("1.0875"),
            Expires = Timestamp.Parse("2020-04-24T19:00:00Z"),
            Decimals = 4,
        },
    };

    private Timestamp _polledAt, _rehearsedAt;

    public override long MaxSleepNanos => PollIntervalNanos;

    protected IEventOutput? Output => output;

    /// <summary>Triggers are rare, and a system call can empty the TLB, so without this each would meet cold code.</summary>
    public override void OnIdle()
    {
        if (Worker.Spins && output is not null && (!Worker.WasIdle || Math.Abs(Worker.StartTime - _rehearsedAt) >= RehearsalIntervalNanos))
        {
            _rehearsedAt = Worker.StartTime;
            output.Rehearse(SampleAlert);
        }
    }

    /// <summary>Runs the output's timers if they are due, and says whether they were.</summary>
    protected bool RunTimers()
    {
        if (output is null || Math.Abs(Worker.StartTime - _polledAt) < PollIntervalNanos)
        {
            return false;
        }

        output.Poll(_polledAt = Worker.StartTime);
        return true;
    }
}
