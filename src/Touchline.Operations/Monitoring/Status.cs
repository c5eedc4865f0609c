using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Operations.Monitoring;

internal enum Health
{
    Ok,

    /// <summary>The processor runs, but something needs attention.</summary>
    Degraded,

    Down,
}

/// <summary>What can be wrong. Prometheus alerts are written against these names.</summary>
internal enum ProblemKind
{
    NotRunning,
    JournalUnreadable,
    FeedDead,
    LineDown,
    NoIndex,
    IndexOverdue,
    IndexFlagged,
    ContractsHeld,
    OutputLagging,
    DiskSlow,
    DiskNearlyFull,
    MonitorBehind,
    NotReplicating,
    NoStandby,
}

internal sealed record Problem(ProblemKind Kind, string Text)
{
    public Health Health => Kind is ProblemKind.NotRunning or ProblemKind.JournalUnreadable or ProblemKind.FeedDead ? Health.Down : Health.Degraded;
}

/// <summary>The file system that holds the journal, and the size of the newest segment, which is reserved whole.</summary>
internal readonly record struct DiskSpace(long FreeBytes, long TotalBytes, long SegmentBytes)
{
    public static DiskSpace? Of(string folder)
    {
        try
        {
            var drive = new DriveInfo(Path.GetFullPath(folder));
            var log = new LogFolder(folder, EngineRecords.Content);
            return new(drive.AvailableFreeSpace, drive.TotalSize, log.LengthOf(log.List().Newest));
        }
        catch (Exception absent) when (absent is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public override string ToString() => $"{Size(FreeBytes)} free of {Size(TotalBytes)}";

    private static string Size(long bytes) => bytes >= 1L << 30 ? $"{bytes / (double)(1L << 30):N1} GiB" : $"{bytes / (double)(1 << 20):N1} MiB";
}

/// <summary>All that is known of the processor at one moment.</summary>
internal sealed record Status(MarketView Market, IReadOnlyList<Metric> Metrics)
{
    public string Host { get; init; } = Environment.MachineName;

    /// <summary>How much each counter has lately risen in a second.</summary>
    public IReadOnlyDictionary<string, double> Rates { get; init; } = new Dictionary<string, double>();

    /// <summary>The processor's time: the host's, or the feed's under <c>--clock feed</c>. Null until it has one.</summary>
    public Timestamp? Clock { get; init; }

    /// <summary>Which index values are due, and when; null until the journal's rules have been read.</summary>
    public IndexTimetable? Timetable { get; init; }

    public TimeSpan Uptime { get; init; }

    /// <summary>For how long packets have been arriving since the last index value.</summary>
    public TimeSpan PacketsWithoutIndex { get; init; }

    public DiskSpace? Disk { get; init; }

    /// <summary>Null where the processor is not a node of a cluster.</summary>
    public NodeStatus? Node { get; init; }

    /// <summary>Whether the monitor has yet to read the newest events.</summary>
    public bool IsBehind { get; init; }

    public IReadOnlyList<Problem> Problems { get; init; } = [];

    public Health Health => Problems.Select(problem => problem.Health).DefaultIfEmpty().Max();

    public bool IsInTradingHours => Clock is { } now && Timetable?.IsAnyDue(now) == true;

    /// <summary>A counter or gauge of the processor; zero where it has none of that name.</summary>
    public long this[string name] => Metrics.FirstOrDefault(metric => metric.Name == name)?.Value ?? 0;

    /// <summary>The age of an underlying's latest value by the processor's clock.</summary>
    public long AgeSeconds(UnderlyingState state) => (Clock ?? Market.Time).UnixSeconds - state.Index.Time.UnixSeconds;
}
