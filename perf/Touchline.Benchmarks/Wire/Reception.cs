using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Benchmarks.Wire;

/// <summary>When a triggering packet was due, when its send call began, and when it had its effect.</summary>
internal readonly record struct Timing(Timestamp Due, Timestamp Sent, Timestamp Done)
{
    public long FromSend => Done - Sent;

    /// <summary>This includes how late the sender was, which on a shared core is most of the tail.</summary>
    public long FromIntendedSend => Done - Due;
}

/// <summary>How one receiver fared under one load.</summary>
internal sealed record Reception(Timing[] Timings)
{
    /// <summary>How many packets were never read.</summary>
    public long Lost { get; init; }

    public long ResidentBytes { get; init; }

    public static LatencyCounts Count(IEnumerable<long> nanos)
    {
        var counts = new LatencyCounts();
        foreach (var each in nanos)
        {
            counts.Add(each);
        }

        return counts;
    }

    public double Micros(double quantile) => Count(Timings.Select(timing => timing.FromSend)).At(quantile) / 1e3;

    public double IntendedMicros(double quantile) => Count(Timings.Select(timing => timing.FromIntendedSend)).At(quantile) / 1e3;
}
