namespace Touchline.Pipeline.Telemetry;

/// <summary>A still copy of a histogram, or the difference of two. HdrHistogram's own copies and iterators allocate.</summary>
internal sealed class LatencyCounts
{
    /// <summary>The quantiles that are reported, by name.</summary>
    public static readonly (string Name, double Quantile)[] Reported =
        [("p50", 0.5), ("p99", 0.99), ("p99.9", 0.999), ("p99.99", 0.9999), ("max", 1)];

    public long[] Buckets { get; } = new long[LatencyHistogram.BucketCount];

    public long Total
    {
        get
        {
            long total = 0;
            foreach (var count in Buckets)
            {
                total += count;
            }

            return total;
        }
    }

    /// <summary>The nanoseconds that this share of the latencies did not exceed; zero when there are none.</summary>
    public long At(double quantile) => At(quantile, Total);

    /// <summary>The same, where <see cref="Total"/> is known.</summary>
    public long At(double quantile, long total)
    {
        var rank = Math.Max(1, (long)Math.Ceiling(quantile * total));
        for (var bucket = 0; total > 0 && bucket < Buckets.Length; bucket++)
        {
            rank -= Buckets[bucket];
            if (rank <= 0)
            {
                return LatencyHistogram.LowestIn(bucket + 1) - 1;
            }
        }

        return 0;
    }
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
