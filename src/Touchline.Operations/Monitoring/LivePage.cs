using System.Net;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Operations.Monitoring;

/// <summary>The part of the dashboard that changes. The browser fetches it anew each second.</summary>
internal static class LivePage
{
    private const int MostCharts = 48;

    /// <param name="status">What to show.</param>
    /// <param name="filter">Only underlyings whose names hold this get a chart.</param>
    public static string Render(Status status, string filter)
    {
        var (market, health) = (status.Market, Words<Health>.Of(status.Health));
        var histories = market.Underlyings
            .Where(history => history.State.Index.Seq > 0 && history.State.Name.ToString().Contains(filter, StringComparison.OrdinalIgnoreCase))
            .ToList();
        var latest = market.LastSeq == 0 ? "No event yet." : $"Event {market.LastSeq:N0}, at {Clock(market.Time)}.";
        var more = histories.Count > MostCharts ? $" These are {MostCharts} of {histories.Count:N0}; filter to see the others." : "";
        return $"""
            <p id="status"><b class="{health}">{health}</b> {latest} {Text(string.Join(' ', status.Problems))}</p>
            <section id="indexes"><h2>Each index between its nearest barriers <small>The last ten minutes; a dot is a touch.{more}</small></h2>
            <div>{string.Concat(histories.Take(MostCharts).Select(Card))}</div></section>
            <aside>
            <section id="touches"><h2>Recent touches</h2>{Table(["UTC", "Underlying", "Bracket", "Long", "Short"], market.Touches.Select(Touch))}</section>
            <section id="latency"><h2>Latency since the start, µs</h2>{Latencies(status.Metrics)}</section>
            <section id="feed"><h2>Feed health</h2>
            {Table(["Channel", "Line down", "Gaps", "Latest change"], market.Channels.Values.Select(Channel), "No change yet.")}
            {Table(["Counter", "Count"], Counters(status.Metrics), "")}</section>
            </aside>
            """;
    }

    private static string Text(object text) => WebUtility.HtmlEncode($"{text}");

    private static string Clock(Timestamp time) => $"{time.ToDateTimeOffset():yyyy-MM-dd HH:mm:ss} UTC";

    private static string Card(IndexHistory history)
    {
        var index = history.State.Index;
        var flags = index.Flags == IndexWarnings.None ? "" : $"<i>{Text(index.Flags).ToLowerInvariant()}</i>";
        var barriers = history.State.Nearest is var (floor, ceiling, decimals)
            ? $"floor {floor.ToString(decimals)}, ceiling {ceiling.ToString(decimals)}"
            : "no open bracket";
        return $"<figure><h3>{Text(index.Underlying)} {flags}<b>{index.Value.ToString(index.Decimals)}</b></h3>"
            + $"{new IndexChart(history.Points).Svg()}<figcaption>{barriers}</figcaption></figure>";
    }

    private static string[] Touch(EngineEvent e) =>
    [
        $"{e.Time.ToDateTimeOffset():ddd HH:mm:ss}",
        $"{e.Underlying}",
        $"{e.Contract.Floor.ToString(e.Contract.Decimals)} to {e.Contract.Ceiling.ToString(e.Contract.Decimals)}",
        $"${e.LongCents / 100m:N2}",
        $"${e.ShortCents / 100m:N2}",
    ];

    private static string[] Channel(ChannelHealth channel) =>
    [
        $"{channel.Latest.Channel}",
        (channel.LineAIsDown, channel.LineBIsDown) switch { (true, true) => "A and B", (true, _) => "A", (_, true) => "B", _ => "none" },
        $"{channel.Gaps:N0}",
        $"{Words<FeedHealth>.Of(channel.Latest.Health)}, {channel.Latest.Time.ToDateTimeOffset():ddd HH:mm:ss}",
    ];

    private static IEnumerable<string[]> Counters(IReadOnlyList<Metric> metrics) => metrics
        .Where(metric => metric.Labels == "" && (metric.Value != 0 || metric.Name is "kernel_drops" or "allocated_bytes"))
        .Select(metric => new[] { metric.Name.Replace('_', ' '), $"{metric.Value:N0}" });

    private static string Latencies(IReadOnlyList<Metric> metrics) => Table(
        ["Span", .. LatencyCounts.Reported.Select(each => each.Name)],
        metrics.Where(metric => metric.Name == Meters.Latency)
            .GroupBy(metric => metric.Labels.Split('=', ',').ElementAtOrDefault(1) ?? "")
            .Where(span => span.Any(metric => metric.Value > 0))
            .Select(span => (string[])[span.Key, .. span.Select(metric => $"{metric.Value / 1000.0:N1}")]));

    private static string Table(string[] heads, IEnumerable<string[]> rows, string whenEmpty = "None yet.") =>
        string.Concat(rows.Select(row => Row("td", row))) is { Length: > 0 } body ? $"<table>{Row("th", heads)}{body}</table>" : $"<p>{whenEmpty}</p>";

    private static string Row(string tag, string[] cells) => $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Text(cell)}</{tag}>"))}</tr>";
}
