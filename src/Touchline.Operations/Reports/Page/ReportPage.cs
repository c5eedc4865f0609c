using Touchline.Operations.Reports.Logs;
using Touchline.Operations.Reports.Outliers;
using Touchline.Pipeline.Stages;
using Touchline.Pipeline.Telemetry;
using static Touchline.Operations.Reports.Page.Html;

namespace Touchline.Operations.Reports.Page;

/// <summary>The report as one HTML page, with no script and nothing to fetch.</summary>
internal static class ReportPage
{
    /// <summary>As many as the style sheet has colours.</summary>
    public const int MaxRuns = 8;

    private static readonly LatencyHistogram[] OwnSpans = new Latencies().All;

    public static string Render(string title, LoggedRun[] runs, RunComparison? comparison = null)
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
            <section id="summary"><h2>Summary</h2>{Tables.Summary(spans)}</section>
            {(comparison is null ? "" : $"<section id='changes'><h2>Against the baseline</h2>{Tables.Comparison(comparison)}</section>")}
            {Each(runs.Where(run => run.Outliers.All.Any()), Outliers)}
            <section id="stages">
            <h2>Stages</h2>
            <p>Each bar starts at the median. It is thick to p99, thin to p99.9, and dotted to the maximum.</p>
            <figure class="wide">{Charts.Stages(spans)}</figure>
            </section>
            {Each(spans, span => Section(span, runs))}
            <section id="hosts"><h2>Runs and hosts</h2>{Tables.Hosts(runs)}</section>
            <footer>Latencies are the upper ends of buckets at most 1% wide. In a long run, each point of a chart is the worst of its seconds.</footer>
            </body>
            </html>

            """;
    }

    /// <summary>The spans that most runs share come first, since those are what is being compared. Our own keep their usual order.</summary>
    private static SpanGroup[] Group(LoggedRun[] runs) =>
    [
        .. runs.SelectMany((run, number) => run.Spans.Select(span => (span.Key, Series: new Series(number, run.Name, span.Value))))
            .GroupBy(span => span.Key, span => span.Series)
            .Select(group => new SpanGroup(group.Key, [.. group]))
            .OrderByDescending(group => group.Series.Length)
            .ThenBy(group => Array.FindIndex(OwnSpans, own => own.Name == group.Name)),
    ];

    private static string Outliers(LoggedRun run) => $"""
        <section>
        <h2>Slowest packets of {Text(run.Name)}</h2>
        <p>One packet for each incident: {string.Join(", ", run.Outliers.All.CountBy(each => each.Cause.Culprit).Select(Share))}.</p>
        {Tables.Outliers(run)}
        </section>

        """;

    private static string Share(KeyValuePair<Culprit, int> count) =>
        $"{count.Value} {count.Key switch { Culprit.Ours => "ours", Culprit.Kernel => "the kernel's", _ => "the host's" }}";

    private static string Section(SpanGroup span, LoggedRun[] runs) => $"""
        <section class="span">
        <h2>{Text(span.Name)}</h2>
        {(Array.Find(OwnSpans, own => own.Name == span.Name) is { } known ? $"<p>{Text(known.Description)}.</p>" : "")}
        <div class="pair">
        <figure><figcaption>By percentile</figcaption>{Charts.Percentiles(span)}</figure>
        {Each(span.Series, series => OverTime(span, series, runs[series.Run]))}
        </div>
        </section>

        """;

    private static string OverTime(SpanGroup span, Series series, LoggedRun run)
    {
        var when = run.Started is { } started ? $"from {Durations.WallClock(started, "yyyy-MM-dd")}, in UTC" : "over time";
        return $"<figure><figcaption>{Text(run.Name)} {when}: p50 thick, p99 thin, maximum dotted</figcaption>{Charts.OverTime(span, series, run)}</figure>";
    }

    private static string StyleSheet()
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }
}
