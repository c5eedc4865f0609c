using Touchline.Market;

namespace Touchline.Operations.Reports.Logs;

/// <summary>One percentile of one span, in a baseline and in a later run, in nanoseconds.</summary>
internal sealed record Change(string Span, string Percentile, long Before, long After)
{
    /// <summary>Positive where the later run is slower.</summary>
    public double Percent => 100.0 * (Math.Max(1, After) - Math.Max(1, Before)) / Math.Max(1, Before);
}

/// <summary>A run held against a baseline.</summary>
/// <param name="Baseline">The earlier run.</param>
/// <param name="Run">The later one.</param>
/// <param name="Changes">The figures that both have enough samples for.</param>
/// <param name="MaxPercent">How much slower a figure may be; null for no limit.</param>
internal sealed record RunComparison(LoggedRun Baseline, LoggedRun Run, Change[] Changes, double? MaxPercent)
{
    /// <summary>A percentile with fewer samples above it is chance.</summary>
    private const int LeastSamplesAbove = 10;

    /// <summary>It measures the machine, so it is compared only when it is asked for.</summary>
    private const string HostStall = "host-stall";

    private static readonly (string Name, double Quantile)[] Percentiles = [("p50", 0.5), ("p90", 0.9), ("p99", 0.99), ("p99.9", 0.999)];

    public Change[] Regressions => Array.FindAll(Changes, IsRegression);

    /// <summary>The spans of the baseline that the run lacks.</summary>
    public IEnumerable<string> Missing => Baseline.Spans.Keys.Except(Run.Spans.Keys);

    /// <param name="baseline">The earlier run.</param>
    /// <param name="run">The later one.</param>
    /// <param name="only">Names of spans and of percentiles to keep to. Where it names none of a kind, all of that kind are compared.</param>
    /// <param name="maxPercent">How much slower a figure may be.</param>
    /// <exception cref="InputException">A named span cannot be compared, or none can.</exception>
    public static RunComparison Of(LoggedRun baseline, LoggedRun run, string[] only, double? maxPercent)
    {
        var percentiles = Array.FindAll(Percentiles, percentile => only.Contains(percentile.Name));
        string[] named = [.. only.Except(Percentiles.Select(percentile => percentile.Name))], shared = [.. baseline.Spans.Keys.Intersect(run.Spans.Keys)];
        Change[] changes =
        [
            .. from span in named is [] ? shared.Except([HostStall]) : shared.Intersect(named)
               let before = baseline.Spans[span].Counts
               let after = run.Spans[span].Counts
               from percentile in percentiles is [] ? Percentiles : percentiles
               where Math.Min(before.Total, after.Total) * (1 - (decimal)percentile.Quantile) >= LeastSamplesAbove
               select new Change(span, percentile.Name, before.At(percentile.Quantile), after.At(percentile.Quantile)),
        ];
        var place = $"{run.Name} and {baseline.Name}";
        if (named.Except(shared).FirstOrDefault() is { } absent)
        {
            string[] known = [.. shared, .. Percentiles.Select(percentile => percentile.Name)];
            throw new InputException(
                place, $"'{absent}' is not a span of both", Suggestions.DidYouMean(absent, known) ?? $"Choose from {string.Join(", ", known)}.");
        }

        return changes is [] || named.Except(changes.Select(change => change.Span)).Any()
            ? throw new InputException(place, "they share too few latencies to be compared", "Give logs of longer runs of the same kind.")
            : new RunComparison(baseline, run, changes, maxPercent);
    }

    public bool IsRegression(Change change) => change.Percent > MaxPercent;
}
