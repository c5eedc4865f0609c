using HdrHistogram;

namespace Touchline.Pipeline.Telemetry;

/// <summary>The latencies of one span of the path since the start, in nanoseconds. One thread records; any may read.</summary>
internal sealed class LatencyHistogram(string name, string description)
{
    public const int SignificantDigits = 2;
    public const long HighestNanos = 1L << 40;

    // Two digits need 256 exact values, and then 128 steps for each doubling.
    private const int StepsPerDoubling = 128;
    public const int BucketCount = (40 - 6) * StepsPerDoubling;

    private readonly LongHistogram _histogram = new(HighestNanos - 1, SignificantDigits);

    public string Name => name;

    public string Description => description;

    /// <summary>How many latencies were negative or absurd because the system clock was set, and were recorded at the nearest bound.</summary>
    public long Clamped { get; private set; }

    /// <summary>The least value of a bucket, in HdrHistogram's own order.</summary>
    public static long LowestIn(int bucket) =>
        bucket < StepsPerDoubling ? bucket : (long)(StepsPerDoubling + (bucket % StepsPerDoubling)) << ((bucket / StepsPerDoubling) - 1);

    public void Record(long nanos)
    {
        if ((ulong)nanos >= HighestNanos)
        {
            Clamped++;
            nanos = Math.Clamp(nanos, 0, HighestNanos - 1);
        }

        _histogram.RecordValue(nanos);
    }

    /// <summary>Copies the counts. They only rise, so a copy taken during recording is at worst a moment old.</summary>
    public void CopyTo(LatencyCounts counts)
    {
        for (var bucket = 0; bucket < BucketCount; bucket++)
        {
            counts.Buckets[bucket] = _histogram.GetCountAtValue(LowestIn(bucket));
        }
    }
}
