using Touchline.Operations.Reports.Logs;

namespace Touchline.Operations.Reports.Page;

/// <summary>One run's latencies in one span. The run's number picks its colour.</summary>
internal sealed record Series(int Run, string RunName, LoggedSpan Span);

/// <summary>One span in every run that has it.</summary>
internal sealed record SpanGroup(string Name, Series[] Series);

/// <summary>The three kinds of chart. Latency is always on a logarithmic axis.</summary>
internal static class Charts
{
    private const int PointsPerNine = 24;

    /// <summary>A curve ends where its samples do: ten thousand of them reach 99.99%.</summary>
    public static Plot Percentiles(SpanGroup span)
    {
        var nines = Math.Clamp((int)Math.Ceiling(span.Series.Max(series => Math.Log10(series.Span.Counts.Total))), 2, 6);
        var plot = new Plot($"Percentiles of {span.Name}", Axis.ForPercentiles(nines), RangeOf(span.Series));
        foreach (var (run, name, logged) in span.Series)
        {
            var reach = Math.Min(nines, Math.Log10(logged.Counts.Total));
            var curve = Enumerable.Range(0, (int)Math.Ceiling(reach * PointsPerNine))
                .Select(point => (double)point / PointsPerNine)
                .Select(across => (across, Axis.Log(logged.Counts.At(1 - Math.Pow(10, -across)))));
            plot.Line(run, "strong", name, curve.Append((reach, Axis.Log(logged.Counts.At(1)))));
        }

        return plot;
    }

    /// <summary>Each run has its own chart, as runs are at different times. All those of a span have the same range of latencies.</summary>
    public static Plot OverTime(SpanGroup span, Series series, LoggedRun run)
    {
        var plot = new Plot($"{span.Name} over time", Axis.ForTime(run.Seconds, run.Started), RangeOf(span.Series));
        var points = series.Span.TimePoints;
        plot.Line(series.Run, "faint", $"{run.Name}: max", points.Select(point => (point.Second, Axis.Log(point.Max))));
        plot.Line(series.Run, "thin", $"{run.Name}: p99", points.Select(point => (point.Second, Axis.Log(point.P99))));
        plot.Line(series.Run, "strong", $"{run.Name}: p50", points.Select(point => (point.Second, Axis.Log(point.Median))));
        return plot;
    }

    /// <summary>A row for each span, and in it a bar for each run: thick from the median to p99, thin on to p99.9, faint to the maximum.</summary>
    public static Plot Stages(SpanGroup[] spans)
    {
        var bars = spans.Max(span => span.Series.Length);
        var rows = new Axis(0, spans.Length, [.. spans.Select((span, row) => (spans.Length - row - 0.5, Shorten(span.Name)))]);
        var latencies = RangeOf(spans.SelectMany(span => span.Series), from: 0.5);
        var plot = new Plot("Latency of each stage", latencies, rows, width: 1060, height: 36 + (spans.Length * (16 + (12 * bars))), left: 140);
        foreach (var (row, span) in spans.Index())
        {
            foreach (var (bar, series) in span.Series.Index())
            {
                var offset = (bar - ((span.Series.Length - 1) / 2.0)) * 12 / (16 + (12 * bars));
                DrawBar(plot, series, up: spans.Length - row - 0.5 - offset);
            }
        }

        return plot;
    }

    private static void DrawBar(Plot plot, Series series, double up)
    {
        var counts = series.Span.Counts;
        foreach (var (style, name, quantile) in new[] { ("faint", "max", 1), ("strong", "p99.9", 0.999), ("bar", "p99", 0.99) })
        {
            var hint = $"{series.RunName}: p50 {Durations.Latency(counts.At(0.5))}, {name} {Durations.Latency(counts.At(quantile))}";
            plot.Line(series.Run, style, hint, (Axis.Log(counts.At(0.5)), up), (Axis.Log(counts.At(quantile)), up));
        }
    }

    private static Axis RangeOf(IEnumerable<Series> all, double from = 0) =>
        Axis.ForLatencies(all.SelectMany(series => new[] { from, 1 }.Select(quantile => series.Span.Counts.At(quantile))));

    private static string Shorten(string name) => name.Length > 20 ? $"{name[..19]}…" : name;
}
