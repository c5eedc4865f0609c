using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Cli.Tests.Report;

internal static class SampleLog
{
    /// <summary>Writes a log in which each second holds the latencies 1 to 100 µs once, times a scale.</summary>
    public static string Write(string path, int seconds = 3, int scale = 1, string tag = "engine", params (string, string)[] details)
    {
        var start = Timestamp.Parse("2020-04-20T18:00:00Z");
        var sampler = new LatencySampler(new LatencyHistogram(tag, ""));
        for (var micros = 1; micros <= 100; micros++)
        {
            sampler.Histogram.Record(micros * 1000L * scale);
        }

        sampler.EndInterval();
        using var log = new IntervalLog(path, start, details);
        for (var second = 0; second < seconds; second++)
        {
            var from = start.AddNanos(second * Timestamp.NanosPerSecond);
            log.Write(tag, from, from.AddNanos(Timestamp.NanosPerSecond), sampler.LastInterval);
        }

        return path;
    }
}
