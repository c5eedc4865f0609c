using Touchline.Market;
using Touchline.Operations.Reports.Outliers;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Operations.Reports.Logs;

/// <summary>What one log holds.</summary>
internal sealed class LoggedRun(string name)
{
    public string Name => name;

    /// <summary>The log's <c>#[Name: value]</c> comments, in order.</summary>
    public OrderedDictionary<string, string> Details { get; } = [];

    /// <summary>The spans by their tags, in order of appearance.</summary>
    public OrderedDictionary<string, LoggedSpan> Spans { get; } = [];

    public WorstPackets Outliers { get; } = new();

    /// <summary>When the first interval started, if the log says.</summary>
    public Timestamp? Started { get; set; }

    /// <summary>From the start of the first interval to the end of the last.</summary>
    public double Seconds { get; set; }
}

/// <summary>The latencies of one interval, or the worst of each figure over several.</summary>
internal readonly record struct TimePoint(double Second, long Median, long P99, long Max);

/// <summary>The latencies under one tag: in all, and over time. Its memory is the same for a minute as for a year.</summary>
internal sealed class LoggedSpan
{
    private const int MaxTimePoints = 600;

    private int _intervalsPerTimePoint = 1;
    private long _intervals;

    public LatencyCounts Counts { get; } = new();

    public List<TimePoint> TimePoints { get; } = [];

    public void Add(double second, LatencyCounts interval)
    {
        Counts.Add(interval);
        var point = new TimePoint(second, interval.At(0.5), interval.At(0.99), interval.At(1));
        if (_intervals++ % _intervalsPerTimePoint != 0)
        {
            TimePoints[^1] = Worst(TimePoints[^1], point);
            return;
        }

        if (TimePoints.Count == MaxTimePoints)
        {
            var halved = TimePoints.Chunk(2).Select(pair => Worst(pair[0], pair[1])).ToArray();
            TimePoints.Clear();
            TimePoints.AddRange(halved);
            _intervalsPerTimePoint *= 2;
        }

        TimePoints.Add(point);
    }

    private static TimePoint Worst(TimePoint first, TimePoint second) =>
        new(first.Second, Math.Max(first.Median, second.Median), Math.Max(first.P99, second.P99), Math.Max(first.Max, second.Max));
}
