using Touchline.Feeds.Mdp;
using Touchline.Market;
using Touchline.Pipeline.Recovery;
using Touchline.Pipeline.Telemetry;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Live;

/// <summary>
/// The slow work beside the running stages: the counters file, the latency log, memory for the windows, and warnings. It allocates only for a
/// warning. Whatever it throws stops the stages in good order, like a failure of their own.
/// </summary>
internal sealed class Housekeeper : IDisposable
{
    private const int TurnMilliseconds = 100;

    /// <summary>Between steps of its work, so that whatever shares this core is never held up for long.</summary>
    private const long PauseNanos = 200_000;

    /// <summary>After a failure, how long the other stages get to pass on what they hold.</summary>
    private const int TurnsAfterFailure = 50;

    /// <summary>At the end, printing is given up once its reader has taken nothing for this long.</summary>
    private static readonly TimeSpan ReaderTimeout = TimeSpan.FromSeconds(2.5);

    private readonly StageChain _stages;
    private readonly PrintWatch _printing;
    private readonly HealthWatch _health;
    private readonly CountersFile? _counters;
    private readonly IntervalLog? _log;
    private readonly Action<string> _warn;
    private readonly Action _turn;
    private Timestamp _intervalStart = WallClock.Now;
    private bool _hasReportedLog;
    private (long PrintedSeq, long DeadlineNanos) _reader;

    public Housekeeper(StageChain stages, string? countersPath, string? latencyLogPath, TimeSpan reportedLag, Action<string> notify)
    {
        (_stages, _warn, _turn) = (stages, text => notify($"warning: {text}"), () => Turn());
        _printing = new PrintWatch(stages.Print, stages.Parts.Journal?.State.Folder, reportedLag, _warn);
        _health = new HealthWatch(stages, notify);
        var snapshots = stages.Parts.Sockets.Where(socket => socket.Line is FeedLine.Snapshot or FeedLine.SnapshotB);
        Chores += new SnapshotGroups([.. snapshots.Select(socket => (socket.Receiver, socket.Channel))], stages.FeedHandler, _warn).Update;
        Chores += stages.Parts.Engine.Reserve.Refill;
        Samplers = [.. stages.Latencies.All.Select(histogram => new LatencySampler(histogram))];
        stages.AddTo(Meters);
        _printing.AddTo(Meters);
        _health.AddTo(Meters);
        Meters.Count("latencies_clamped", "Latencies that were negative or absurd, because a clock was set or is wrong", Clamped);
        Meters.Count("latency_log_failures", "Lines that could not be written to the latency log", () => _log?.Failures ?? 0);
        Meters.Count("allocated_bytes", "Bytes allocated by the whole process since it became warm", () => Allocation.Bytes);
        Meters.Count("garbage_collections", "Garbage collections since the process became warm", () => Allocation.Collections);
        Array.ForEach(Samplers, Meters.Track);

        _counters = countersPath is null ? null : new CountersFile(countersPath, Meters.Metrics, _intervalStart);
        if (latencyLogPath is not null)
        {
            IntervalLog.KeepEarlier(latencyLogPath);
            _log = new IntervalLog(latencyLogPath, _intervalStart, [.. HostFacts.Of(stages.Parts.Placement), ("Outliers", "version 1")]);
        }
    }

    /// <summary>Further work for each turn, which is ten times a second.</summary>
    public event Action? Chores;

    /// <summary>Is told that the process is alive, for as long as every stage goes round its loop.</summary>
    public ServiceManager? Systemd { get; set; }

    public Meters Meters { get; } = new();

    public LatencySampler[] Samplers { get; }

    public AllocationWatch Allocation { get; } = new();

    /// <summary>Works until the trigger path has ended. A stage that is stuck is left behind, but only after a failure.</summary>
    public void Supervise()
    {
        var (runner, turnsLeft) = (_stages.Runner, TurnsAfterFailure);
        while (!runner.Join(TurnMilliseconds) && (!runner.HasFailed || turnsLeft-- > 0))
        {
            // A standby allocates as it follows the leader, and has no triggers for a collection to delay.
            if (!runner.IsStopping && !_stages.Feed.StandsBy)
            {
                Allocation.Sample();
            }

            Guard(_turn);
            if (Systemd is not null && runner.HaveAllTurned())
            {
                Systemd.ReportAlive();
            }
        }

        // The reader's time starts now, so that it runs while the last snapshot is written.
        _reader = (_stages.Print?.PrintedSeq ?? 0, Uptime.After(ReaderTimeout));
    }

    /// <summary>Lets printing catch up for as long as its reader keeps reading, and then takes the last readings.</summary>
    public void Finish()
    {
        _stages.PrintRunner.Stop();
        for (var (printed, deadline) = _reader; !_stages.PrintRunner.Join(TurnMilliseconds); Guard(_turn))
        {
            if (printed != _stages.Print!.PrintedSeq)
            {
                (printed, deadline) = (_stages.Print.PrintedSeq, Uptime.After(ReaderTimeout));
            }
            else if (Uptime.Nanos > deadline)
            {
                Guard(_printing.ReportUnprinted);
                break;
            }
        }

        Guard(() => Turn(endsInterval: true));
    }

    public void Guard(Action work)
    {
        try
        {
            work();
        }
        catch (Exception failure)
        {
            _stages.Runner.Fail("housekeeping", failure);
        }
    }

    /// <summary>The readings come before the steps that can fail, so that they stay fresh while the processor stops.</summary>
    public void Turn(bool endsInterval = false)
    {
        var now = WallClock.Now;
        PassOnPrintFailure();
        if (endsInterval || Math.Abs(now - _intervalStart) >= Timestamp.NanosPerSecond)
        {
            EndInterval(now);
        }

        var values = Meters.Read();
        _counters?.Update(values, now);
        _stages.Parts.Journal?.ThrowIfFailed();
        _printing.Turn();
        _health.Turn();
        ReportLogFailure();
        Chores?.Invoke();
    }

    public void Dispose()
    {
        _counters?.Dispose();
        _log?.Dispose();
    }

    /// <summary>A reader that leaves is the end of a replay, but here it means that events are going unseen.</summary>
    private void PassOnPrintFailure()
    {
        if (_stages.PrintRunner.Failure is { } failure)
        {
            _stages.Runner.Fail(StandardStream.ReaderHasGone(failure)
                ? new IOException("the reader of standard output has gone, so events could no longer be printed.", failure)
                : failure);
        }
    }

    private void ReportLogFailure()
    {
        if (_log is { Failures: > 0 } && !_hasReportedLog)
        {
            _hasReportedLog = true;
            _warn($"{_log.DescribeFailure()} The run goes on, and so does the log when it can.");
        }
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

        while (_stages.Outliers.TryTake(out var outlier))
        {
            _log?.Write(outlier);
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
