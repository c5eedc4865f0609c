using Touchline.Operations.Reports.Logs;
using Touchline.Operations.Reports.Outliers;
using Touchline.Pipeline.Telemetry;
using static Touchline.Operations.Reports.Page.Html;

namespace Touchline.Operations.Reports.Page;

/// <summary>The page's tables.</summary>
internal static class Tables
{
    public static string Summary(SpanGroup[] spans) => Table(
        "summary",
        ["span", "run", "count", .. LatencyCounts.Reported.Select(reported => reported.Name)],
        from span in spans
        from series in span.Series
        select (string[])
        [
            series == span.Series[0] ? Text(span.Name) : "", Key(series.Run, series.RunName), $"{series.Span.Counts.Total:N0}",
            .. LatencyCounts.Reported.Select(reported => Durations.Latency(series.Span.Counts.At(reported.Quantile))),
        ]);

    /// <summary>The comparison as plain text, with its headings first.</summary>
    public static string[][] Changes(RunComparison comparison) =>
    [
        ["span", "percentile", comparison.Baseline.Name, comparison.Run.Name, "change", ""],
        .. comparison.Changes.Select(change => (string[])
        [
            change.Span, change.Percentile, Durations.Latency(change.Before), Durations.Latency(change.After), $"{change.Percent:+0;-0;0}%",
            comparison.IsRegression(change) ? "regression" : "",
        ]),
    ];

    public static string Comparison(RunComparison comparison)
    {
        var rows = Array.ConvertAll(Changes(comparison), row => Array.ConvertAll(row, cell => Text(cell)));
        return Table("changes", rows[0], rows[1..]);
    }

    public static string Outliers(LoggedRun run) => Table(
        "outliers",
        ["received (UTC)", "packet", "cause", "total", "socket", "feed", "engine", "output", "faults", "switches"],
        run.Outliers.All.Select(each => Outlier(each.Packet, each.Cause)));

    public static string Hosts(LoggedRun[] runs)
    {
        var names = runs.SelectMany(run => run.Details.Keys).Distinct().Except(["StartTime", "BaseTime", LatencyLogReader.OutliersDetail]);
        return Table(
            "hosts",
            ["", .. runs.Select((run, number) => Key(number, run.Name))],
            [
                Row("Started (UTC)", run => run.Started is { } started ? Durations.WallClock(started, "yyyy-MM-dd HH:mm:ss") : null),
                Row("Length", run => Durations.Elapsed(run.Seconds)),
                .. names.Select(name => Row(name, run => run.Details.GetValueOrDefault(name))),
            ]);

        string[] Row(string name, Func<LoggedRun, string?> value) => [Text(name), .. runs.Select(run => Text(value(run)))];
    }

    private static string[] Outlier(SlowPacket packet, Cause cause) =>
    [
        Durations.WallClock(packet.Arrived, "yyyy-MM-dd HH:mm:ss.ffffff"), Text(packet.Id), $"<b>{cause.Culprit}:</b> {Text(cause.Reason)}",
        .. new[] { packet.Total, packet.Socket, packet.Feed, packet.Engine, packet.Output }.Select(Durations.Latency),
        $"{packet.Usage.Faults:N0}", $"{packet.Usage.Sleeps + packet.Usage.Preemptions:N0}",
    ];
}
