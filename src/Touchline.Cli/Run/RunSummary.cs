using System.Globalization;
using Touchline.Engine;
using Touchline.Output;
using Touchline.Pipeline.Live;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Cli.Run;

/// <summary>What a live run says of itself at the end.</summary>
internal static class RunSummary
{
    public static void Print(Housekeeper housekeeper, TickEngine engine)
    {
        housekeeper.Meters.Read();
        var counters = housekeeper.Meters.Metrics.Where(metric => metric.Labels == "").ToList();
        Messages.Note("");
        foreach (var counter in counters.Where(counter => counter.Value != 0))
        {
            Messages.Note($"{counter.Value,11:N0} {counter.Name,-19} {char.ToLowerInvariant(counter.Description[0])}{counter.Description[1..]}");
        }

        Messages.Note($"{"",12}The other {counters.Count(counter => counter.Value == 0)} counters are zero.\n");
        Messages.Note(Row("latency, µs", "count", LatencyCounts.Reported.Select(each => each.Name)));
        foreach (var sampler in housekeeper.Samplers.Where(sampler => sampler.SinceStart.Total > 0))
        {
            var micros = LatencyCounts.Reported.Select(each => (sampler.SinceStart.At(each.Quantile) / 1000.0).ToString("0.00", CultureInfo.InvariantCulture));
            Messages.Note(Row(sampler.Histogram.Name, $"{sampler.SinceStart.Total:N0}", micros));
        }

        Messages.Note($"\n{housekeeper.Allocation.Bytes:N0} bytes allocated once warm, and {housekeeper.Allocation.Collections:N0} garbage collections.");
        foreach (var warning in engine.Warnings())
        {
            Messages.Warning(warning);
        }
    }

    private static string Row(string name, string count, IEnumerable<string> cells) =>
        $"{name,-17}{count,11}{string.Concat(cells.Select(cell => $" {cell,9}"))}";
}
