using System.Net;
using Touchline.Operations.Reports.Logs;
using Touchline.Pipeline.Stages;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Operations.Reports.Page;

/// <summary>The report as one HTML page, with no script and nothing to fetch.</summary>
internal static class ReportPage
{
    /// <summary>As many as the style sheet has colours.</summary>
    public const int MaxRuns = 8;

    private static readonly LatencyHistogram[] OwnSpans = new Latencies().All;

    public static string Render(string title, LoggedRun[] runs)
    {
        var spans = Group(runs);
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{Text(title)}</title>
            <style>{StyleSheet()}</style>
            </head>
            <body>
            <header><h1>{Text(title)}</h1><p class="legend">{Each(runs.Index(), run => Key(run.Index, run.Item.Name))}</p></header>
            <section id="stages">
            <h2>Stages</h2>
            <p>Each bar starts at the median. It is thick to p99, thin to p99.9, and dotted to the maximum.</p>
            <figure class="wide">{Charts.Stages(spans)}</figure>
            </section>
            {Each(spans, span => Section(span, runs.Max(run => run.Seconds)))}
            <section id="hosts"><h2>Runs and hosts</h2>{Hosts(runs)}</section>
            <footer>Latencies are the upper ends of buckets at most 1% wide. Where a long run is folded to fit a chart, a point is the worst of its intervals.</footer>
            </body>
            </html>

            """;
    }

    /// <summary>The spans that most runs share come first, since those are what is being compared.</summary>
    private static SpanGroup[] Group(LoggedRun[] runs) =>
    [
        .. runs.SelectMany((run, number) => run.Spans.Select(span => (span.Key, Series: new Series(number, run.Name, span.Value))))
            .GroupBy(span => span.Key, span => span.Series)
            .Select(group => new SpanGroup(group.Key, [.. group]))
            .OrderByDescending(group => group.Series.Length),
    ];

    private static string Section(SpanGroup span, double seconds) => $"""
        <section class="span">
        <h2>{Text(span.Name)}</h2>
        {(Array.Find(OwnSpans, own => own.Name == span.Name) is { } known ? $"<p>{Text(known.Description)}.</p>" : "")}
        <div class="pair">
        <figure><figcaption>By percentile</figcaption>{Charts.Percentiles(span)}</figure>
        <figure><figcaption>Over time: p50 thick, p99 thin, maximum dotted</figcaption>{Charts.OverTime(span, seconds)}</figure>
        </div>
        <div class="wide"><table class="figures">
        <tr><th>run</th><th>count</th>{Each(LatencyCounts.Reported, reported => $"<th>{reported.Name}</th>")}</tr>
        {Each(span.Series, Figures)}
        </table></div>
        </section>

        """;

    private static string Figures(Series series)
    {
        var cells = Each(LatencyCounts.Reported, reported => $"<td>{Durations.Latency(series.Span.Counts.At(reported.Quantile))}</td>");
        return $"<tr><td>{Key(series.Run, series.RunName)}</td><td>{series.Span.Counts.Total:N0}</td>{cells}</tr>";
    }

    private static string Hosts(LoggedRun[] runs)
    {
        var names = runs.SelectMany(run => run.Details.Keys).Distinct().Except(["StartTime", "BaseTime"]);
        return $"""
            <div class="wide"><table>
            <tr><th></th>{Each(runs.Index(), run => $"<th>{Key(run.Index, run.Item.Name)}</th>")}</tr>
            {Row("Started", run => run.Details.GetValueOrDefault("StartTime")?.Split(", ", 2)[^1])}
            {Row("Length", run => Durations.Elapsed(run.Seconds))}
            {Each(names, name => Row(name, run => run.Details.GetValueOrDefault(name)))}
            </table></div>
            """;

        string Row(string name, Func<LoggedRun, string?> value) => $"<tr><th>{Text(name)}</th>{Each(runs, run => $"<td>{Text(value(run))}</td>")}</tr>";
    }

    private static string Key(int run, string name) => $"<span class='key run{run}'>{Text(name)}</span>";

    private static string Each<T>(IEnumerable<T> items, Func<T, string> markup) => string.Concat(items.Select(markup));

    private static string Text(string? text) => WebUtility.HtmlEncode(text ?? "");

    private static string StyleSheet()
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }
}
