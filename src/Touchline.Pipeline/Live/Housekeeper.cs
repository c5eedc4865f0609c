using Touchline.Market;
using Touchline.Pipeline.Telemetry;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Live;

/// <summary>The slow work beside a running processor: the journal's files, the counters file and the latency log. It allocates nothing.</summary>
internal sealed class Housekeeper : IDisposable
{
    private const int TurnMilliseconds = 100;

    /// <summary>Between steps of its work, so that whatever shares this core is never held up for long.</summary>
    private const long PauseNanos = 200_000;

    /// <summary>After a failure, how long the other stages get to pass on what they hold.</summary>
    private const int TurnsAfterFailure = 50;

    private readonly LiveProcessor _processor;
    private readonly CountersFile? _counters;
    private readonly IntervalLog? _log;
    private Timestamp _intervalStart = WallClock.Now;

    public Housekeeper(LiveProcessor processor, string? countersPath = null, string? latencyLogPath = null)
    {
        _processor = processor;
        Samplers = [.. processor.Latencies.All.Select(histogram => new LatencySampler(histogram))];
        processor.AddTo(Meters);
        Meters.Count("latencies_clamped", "Latencies that were negative or absurd, because a clock was set or is wrong", Clamped);
        Meters.Count("allocated_bytes", "Bytes allocated by the whole process since it became warm", () => Allocation.Bytes);
        Meters.Count("garbage_collections", "Garbage collections since the process became warm", () => Allocation.Collections);
        Array.ForEach(Samplers, Meters.Track);

        _counters = countersPath is null ? null : new CountersFile(countersPath, Meters.Metrics, _intervalStart);
        _log = latencyLogPath is null ? null : new IntervalLog(latencyLogPath, _intervalStart, HostFacts.Of(processor.Parts.Placement));
    }

    public Meters Meters { get; } = new();

    public LatencySampler[] Samplers { get; }

    public AllocationWatch Allocation { get; } = new();

    /// <summary>Works until the stages have ended, and says whether they did. A stuck one is left behind after another has failed.</summary>
    public bool Supervise()
    {
        var (crew, patience) = (_processor.Crew, TurnsAfterFailure);
        while (!crew.Join(TurnMilliseconds) && (!crew.HasFailed || patience-- > 0))
        {
            if (!crew.IsStopping)
            {
                Allocation.Sample();
            }

            try
            {
                Turn();
            }
            catch (Exception failure) when (failure is IOException or InputException)
            {
                crew.Fail(failure);
            }
        }

        if (!crew.HasFailed)
        {
            Turn(endsInterval: true);
        }

        return crew.Join(0);
    }

    public void Turn(bool endsInterval = false)
    {
        var now = WallClock.Now;
        _processor.Parts.Journal?.Maintain(PauseNanos);
        if (endsInterval || Math.Abs(now - _intervalStart) >= Timestamp.NanosPerSecond)
        {
            EndInterval(now);
        }

        _counters?.Update(Meters.Read(), now);
    }

    public void Dispose()
    {
        _counters?.Dispose();
        _log?.Dispose();
    }

    private void EndInterval(Timestamp now)
    {
        foreach (var sampler in Samplers)
        {
            sampler.EndInterval();
            if (sampler.LastInterval.Total > 0)
            {
                _log?.Write(sampler.Histogram.Name, _intervalStart, now, sampler.LastInterval);
            }

            WallClock.Sleep(PauseNanos);
        }

        _intervalStart = now;
    }

    private long Clamped()
    {
        long clamped = 0;
        foreach (var sampler in Samplers)
        {
            clamped += sampler.Histogram.Clamped;
        }

        return clamped;
    }
}
