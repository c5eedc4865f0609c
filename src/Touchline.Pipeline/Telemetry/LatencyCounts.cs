namespace Touchline.Pipeline.Telemetry;

/// <summary>How often each latency occurred, to two significant digits. Unlike HdrHistogram's own iterators, reading it allocates nothing.</summary>
internal sealed class LatencyCounts
{
    /// <summary>The quantiles that are reported, by name.</summary>
    public static readonly (string Name, double Quantile)[] Reported =
        [("p50", 0.5), ("p99", 0.99), ("p99.9", 0.999), ("p99.99", 0.9999), ("max", 1)];

    /// <summary>Years of ten million latencies a second, and small enough that all the buckets can be added up.</summary>
    private const long MaxCount = 1L << 50;

    public long[] Buckets { get; } = new long[LatencyHistogram.BucketCount];

    public long Total
    {
        get
        {
            long total = 0;
            for (var (bucket, last) = Occupied; bucket <= last; bucket++)
            {
                total += Buckets[bucket];
            }

            return total;
        }
    }

    private (int First, int Last) Occupied => (Math.Max(0, Buckets.IndexOfAnyExcept(0L)), Buckets.LastIndexOfAnyExcept(0L));

    /// <exception cref="FormatException">The count is absurd.</exception>
    public void Add(long nanos, long count = 1)
    {
        var value = Math.Clamp(nanos, 0, LatencyHistogram.HighestNanos - 1);
        var doublings = Math.Max(0, (int)long.Log2(value) - 7);
        AddTo((128 * doublings) + (int)(value >> doublings), count);
    }

    public void Add(LatencyCounts other)
    {
        for (var (bucket, last) = other.Occupied; bucket <= last; bucket++)
        {
            AddTo(bucket, other.Buckets[bucket]);
        }
    }

    /// <summary>The nanoseconds that this share of the latencies did not exceed; zero when there are none.</summary>
    public long At(double quantile) => At(quantile, Total);

    /// <summary>The same, where <see cref="Total"/> is known.</summary>
    public long At(double quantile, long total)
    {
        var rank = Math.Max(1, (long)Math.Ceiling((decimal)quantile * total));
        for (var (bucket, last) = Occupied; bucket <= last; bucket++)
        {
            if ((rank -= Buckets[bucket]) <= 0)
            {
                return LatencyHistogram.LowestIn(bucket + 1) - 1;
            }
        }

        return 0;
    }

    private void AddTo(int bucket, long count) =>
        Buckets[bucket] += count <= MaxCount - Buckets[bucket] ? count : throw new FormatException("the counts are too large to be real");
}

/// <summary>Cuts a histogram into intervals, from another thread than the one that records.</summary>
internal sealed class LatencySampler(LatencyHistogram histogram)
{
    public LatencyHistogram Histogram => histogram;

    public LatencyCounts SinceStart { get; } = new();

    public LatencyCounts LastInterval { get; } = new();

    public long Count { get; private set; }

    /// <summary>The reported quantiles, worked out once for each interval since they are read more often.</summary>
    public (long SinceStart, long LastInterval)[] Quantiles { get; } = new (long, long)[LatencyCounts.Reported.Length];

    public void EndInterval()
    {
        histogram.CopyTo(LastInterval);
        for (var bucket = 0; bucket < LatencyHistogram.BucketCount; bucket++)
        {
            LastInterval.Buckets[bucket] -= SinceStart.Buckets[bucket];
            SinceStart.Buckets[bucket] += LastInterval.Buckets[bucket];
        }

        var added = LastInterval.Total;
        Count += added;
        for (var i = 0; i < Quantiles.Length; i++)
        {
            var quantile = LatencyCounts.Reported[i].Quantile;
            Quantiles[i] = (SinceStart.At(quantile, Count), LastInterval.At(quantile, added));
        }
    }
}
