using Touchline.Journal;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;
using Touchline.Platform.Linux;

namespace Touchline.Operations.Monitoring;

/// <summary>Follows a processor's journal and counters file, which it only reads. One thread advances it; any may read its status.</summary>
internal sealed class ProcessorMonitor(string folder, string countersPath) : IDisposable
{
    private const int EventsPerTurn = 50_000;
    private const long SilenceNanos = 5 * Timestamp.NanosPerSecond, SampleNanos = 250 * Timestamp.NanosPerMillisecond;

    private readonly Lock _gate = new();
    private readonly CounterHistory _history = new();
    private readonly NodeFile _nodeFile = new(folder);
    private NodeState? _node;
    private EventFollower _follower = new(folder);
    private MarketView _market = new();
    private IndexTimetable? _timetable;
    private Timestamp _processStarted;
    private bool _isBehind, _wasOverdue;
    private string? _failure;
    private long _openedAt = Uptime.Nanos, _sampledAt, _rulesDueAt;
    private long? _reopenAt;

    /// <summary>Reads a batch of events, and says whether more are waiting.</summary>
    public bool Advance()
    {
        if (Uptime.Nanos - _sampledAt >= SampleNanos)
        {
            _sampledAt = Uptime.Nanos;
            _wasOverdue = Read(status => status.Problems.Any(problem => problem.Kind == ProblemKind.IndexOverdue));
            ReadRules();
            return _isBehind;
        }

        lock (_gate)
        {
            ReadEvents();
            return _isBehind;
        }
    }

    public T Read<T>(Func<Status, T> render)
    {
        var disk = DiskSpace.Of(folder);
        lock (_gate)
        {
            // The events are read after the counters, so that no value seems overdue only because it has not been read yet.
            var (counters, silence) = ReadCounters();
            ReadEvents(counters?.Started);
            var status = new Status(_market, counters?.Metrics ?? []) { Disk = disk, Timetable = _timetable, IsBehind = _isBehind || _failure is not null };
            status = status with { Node = _node is { } node ? new(node, _market.LastSeq, WallClock.Now) : null };
            if (counters is not null)
            {
                _history.Add(counters, _market.LastIndexSeq);
                status = status with
                {
                    Clock = ClockOf(counters),
                    Uptime = TimeSpan.FromMicroseconds((counters.Updated - counters.Started) / 1000),
                    Rates = _history.Rates,
                    PacketsWithoutIndex = _history.PacketsWithoutIndex,
                };
            }

            silence = _follower.WriterIsAlive ? silence : "The processor is not running.";
            Problem?[] fatal =
            [
                _failure is null ? null : new(ProblemKind.JournalUnreadable, _failure),
                silence is null ? null : new(ProblemKind.NotRunning, silence),
            ];
            return render(status with { Problems = [.. fatal.OfType<Problem>(), .. HealthChecks.Of(status)] });
        }
    }

    public void Dispose()
    {
        _follower.Dispose();
        _nodeFile.Dispose();
    }

    private static bool IsReadFailure(Exception failure) => failure is InputException or IOException or UnauthorizedAccessException;

    /// <summary>The gauge is as old as the counters, so the host's clock is read afresh, and a feed's is at least the newest event's time.</summary>
    private Timestamp? ClockOf(CountersReading counters) => counters.Metrics.FirstOrDefault(metric => metric.Name == "clock_timestamp_seconds") switch
    {
        { Labels: "clock=system" } => WallClock.Now,
        { Value: > 0 and var seconds } => Timestamp.Max(Timestamp.FromUnixSeconds(seconds), _market.Time),
        _ => null,
    };

    /// <summary>After any failure it starts again from the oldest event, which mends being overtaken by retention, and a repaired journal.</summary>
    private void ReadEvents(Timestamp? processStarted = null)
    {
        try
        {
            var hasRestarted = processStarted is { } started && started != _processStarted;
            _processStarted = processStarted ?? _processStarted;
            _rulesDueAt = hasRestarted ? 0 : _rulesDueAt;
            (var earlier, _node) = (_node, _nodeFile.Read());
            var wasCut = earlier is { Cuts: var cuts } && cuts != _node?.Cuts;
            if (Uptime.Nanos >= _reopenAt || wasCut || (hasRestarted && EventFollower.FindLastSeq(folder) < _market.LastSeq))
            {
                _follower.Dispose();
                (_follower, _market, _openedAt, _reopenAt) = (new(folder), new(), Uptime.Nanos, null);
            }

            var read = 0;
            for (; _reopenAt is null && read < EventsPerTurn && _follower.TryRead(out var e); read++)
            {
                if (_market.LastSeq == 0 && e.Seq > 1)
                {
                    RecallContracts();
                }

                _market.Accept(e);
            }

            _isBehind = read == EventsPerTurn;
            _failure = _isBehind || _reopenAt is not null ? _failure : null;
        }
        catch (Exception failure) when (IsReadFailure(failure))
        {
            // Lasting damage is met again at each attempt, so attempts are spaced to take a tenth of the time.
            var pause = _failure is null ? 0 : Math.Max(Timestamp.NanosPerSecond, 10 * (Uptime.Nanos - _openedAt));
            (_failure, _reopenAt, _isBehind) = (failure.Message, Uptime.Nanos + pause, false);
        }
    }

    /// <summary>When retention has removed the listings, the open and held contracts are taken from the oldest snapshot.</summary>
    private void RecallContracts()
    {
        using var journal = JournalSource.Open(folder, _ => { });
        if (journal?.BuildEngine() is { } engine)
        {
            _market.Recall(engine);
            engine.FreeWindows();
        }
    }

    /// <summary>A change of rules makes no event. They are read again at each restart, and now and then while an index seems overdue.</summary>
    private void ReadRules()
    {
        if (_rulesDueAt != 0 && !(_wasOverdue && Uptime.Nanos >= _rulesDueAt))
        {
            return;
        }

        try
        {
            var engine = JournalSource.ReadLatestState(folder);
            (_timetable, _rulesDueAt) = (new IndexTimetable(engine.Setup), Uptime.After(TimeSpan.FromSeconds(30)));
            engine.FreeWindows();
        }
        catch (Exception failure) when (IsReadFailure(failure))
        {
            // Either there is no journal yet, or reading the events meets the same fault and reports it.
            _rulesDueAt = _failure is null ? 0 : Uptime.Nanos;
        }
    }

    private (CountersReading? Counters, string? Silence) ReadCounters()
    {
        try
        {
            var reading = CountersFile.Read(countersPath);
            var isSilent = reading.Stopped || WallClock.Now - reading.Updated > SilenceNanos;
            return (reading, isSilent ? $"The processor has not updated its counters since {reading.Updated}." : null);
        }
        catch (Exception failure) when (IsReadFailure(failure))
        {
            return (null, $"The counters cannot be read. {failure.Message}");
        }
    }
}
