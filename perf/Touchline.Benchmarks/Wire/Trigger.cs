using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Benchmarks.Wire;

/// <summary>When a triggering packet was meant to be sent, and when it had its effect.</summary>
internal readonly record struct Trigger(Timestamp Due, Timestamp Done)
{
    public long Nanos => Done - Due;

    public static LatencyCounts Gather(IEnumerable<Trigger> triggers)
    {
        var latencies = new LatencyCounts();
        foreach (var trigger in triggers)
        {
            latencies.Add(Math.Max(0, trigger.Nanos), 1);
        }

        return latencies;
    }

    /// <summary>Writes the bare receiver's latencies under the tag of Touchline's, so that a report draws them together.</summary>
    public static void WriteLog(string path, Timestamp start, IEnumerable<Trigger> triggers)
    {
        var sampler = new LatencySampler(new LatencyHistogram("wire-to-trigger", ""));
        using var log = new IntervalLog(path, start, [("Program", "receive.c, which busy-polls the socket and does nothing else")]);
        foreach (var second in triggers.GroupBy(trigger => trigger.Due.UnixSeconds))
        {
            second.ToList().ForEach(trigger => sampler.Histogram.Record(trigger.Nanos));
            sampler.EndInterval();
            log.Write(sampler.Histogram.Name, Timestamp.FromUnixSeconds(second.Key), Timestamp.FromUnixSeconds(second.Key + 1), sampler.LastInterval);
        }
    }
}
