using Touchline.Pipeline.Telemetry;

namespace Touchline.Operations.Reports.Logs;

/// <summary>How often each latency occurred, in nanoseconds, to the two significant digits that Touchline records.</summary>
internal sealed class Distribution
{
    /// <summary>More than a century at ten million a second, and safe to add up.</summary>
    public const long MaxCount = 1L << 56;

    private readonly long[] _counts = new long[LatencyHistogram.BucketCount];
    private int _first = LatencyHistogram.BucketCount;
    private int _end;

    public long Count { get; private set; }

    /// <exception cref="FormatException">The count passes <see cref="MaxCount"/>.</exception>
    public void Add(long nanos, long count)
    {
        var value = Math.Min(nanos, LatencyHistogram.HighestNanos - 1);
        var doublings = Math.Max(0, (int)long.Log2(value) - 7);
        AddTo((128 * doublings) + (int)(value >> doublings), count);
    }

    public void Add(Distribution other)
    {
        for (var bucket = other._first; bucket < other._end; bucket++)
        {
            AddTo(bucket, other._counts[bucket]);
        }
    }

    public void Clear()
    {
        Array.Clear(_counts);
        (_first, _end, Count) = (_counts.Length, 0, 0);
    }

    /// <summary>The latency that this share of all did not exceed; zero where there are none.</summary>
    public long At(double quantile)
    {
        var rank = Math.Clamp((long)Math.Ceiling((decimal)quantile * Count), 1, Math.Max(1, Count));
        for (var bucket = _first; bucket < _end; bucket++)
        {
            if ((rank -= _counts[bucket]) <= 0)
            {
                return LatencyHistogram.LowestIn(bucket + 1) - 1;
            }
        }

        return 0;
    }

    private void AddTo(int bucket, long count)
    {
        if (count > MaxCount - Count)
        {
            throw new FormatException("the counts are too large to be real");
        }

        _counts[bucket] += count;
        (_first, _end, Count) = (Math.Min(_first, bucket), Math.Max(_end, bucket + 1), Count + count);
    }
}
