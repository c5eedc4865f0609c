using Touchline.Output;
using Touchline.Output.Records;
using Touchline.Pipeline;

namespace Touchline.Cli.Run;

/// <summary>What a live run says of itself at the end.</summary>
internal static class RunSummary
{
    /// <summary>Waits for the processor to stop, and prints the summary even if it failed.</summary>
    public static void PrintAtEnd(LiveProcessor processor, Action? afterCleanStop = null)
    {
        try
        {
            processor.Wait();
            afterCleanStop?.Invoke();
        }
        finally
        {
            Print(processor);
        }
    }

    private static void Print(LiveProcessor processor)
    {
        var counters = processor.ReadCounters();
        var counted =
            from each in counters
            where each.Value.Value != 0
            select new[] { $"{each.Value.Value:N0}", each.Key, $"{char.ToLowerInvariant(each.Value.Description[0])}{each.Value.Description[1..]}" };
        Messages.Note($"\n{string.Join('\n', TextTable.Lines(counted, 0))}\nThe other {counters.Count - counted.Count()} counters are zero.\n");

        var spans = processor.ReadLatencies().Where(each => each.Value.Count > 0).Select(each => Row(each.Key, each.Value));
        TextTable.Lines([["latency, µs", "count", "p50", "p99", "p99.9", "p99.99", "max"], .. spans], 1, 2, 3, 4, 5, 6).ForEach(Messages.Note);
        var (bytes, collections) = (counters["allocated_bytes"].Value, counters["garbage_collections"].Value);
        Messages.Note($"\n{bytes:N0} bytes allocated once warm, and {collections:N0} garbage collections.");
        foreach (var warning in processor.Warnings())
        {
            Messages.Warning(warning);
        }
    }

    private static string[] Row(string span, LatencyReading each) =>
    [
        span, $"{each.Count:N0}",
        .. new[] { each.P50Nanos, each.P99Nanos, each.P999Nanos, each.P9999Nanos, each.MaxNanos }.Select(nanos => $"{nanos / 1e3:0.00}"),
    ];
}
