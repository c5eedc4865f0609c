namespace Touchline.Pipeline;

/// <summary>One of a live processor's counters.</summary>
/// <param name="Value">The count.</param>
/// <param name="Description">What it counts, as a phrase.</param>
public sealed record CounterReading(long Value, string Description);

/// <summary>The latencies of one span of the path since the start, to two significant digits. All are zero while there are none.</summary>
/// <param name="Count">How many were recorded.</param>
/// <param name="P50Nanos">The median.</param>
/// <param name="P99Nanos">The 99th percentile.</param>
/// <param name="P999Nanos">The 99.9th percentile.</param>
/// <param name="P9999Nanos">The 99.99th percentile.</param>
/// <param name="MaxNanos">The longest.</param>
public sealed record LatencyReading(long Count, long P50Nanos, long P99Nanos, long P999Nanos, long P9999Nanos, long MaxNanos);
