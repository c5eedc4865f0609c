using System.Net;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Operations.Monitoring;

/// <summary>The part of the dashboard that changes. The browser fetches it anew each second.</summary>
internal static class LivePage
{
    private const int MostCharts = 48, MostRows = 12, MostExpiries = 5;

    /// <param name="status">What to show.</param>
    /// <param name="filter">Only underlyings whose names hold this get a chart.</param>
    public static string Render(Status status, string filter)
    {
        var (market, health) = (status.Market, Words<Health>.Of(status.Health));
        var histories = market.Underlyings
            .Where(history => history.State.Index.Seq > 0 && history.State.Name.ToString().Contains(filter, StringComparison.OrdinalIgnoreCase))
            .ToList();
        var more = histories.Count > MostCharts ? $" These are {MostCharts} of {histories.Count:N0}; filter to see the others." : "";
        return $"""
            <div id="status"><p><b class="{health}">{health}</b> {Text(string.Join(" · ", Facts(status)))}</p>
            <ul>{string.Concat(status.Problems.Select(problem => $"<li>{Text(problem.Text)}</li>"))}</ul></div>
            <section id="indexes"><h2>Each index between its nearest barriers <small>The last ten minutes, in UTC; a dot is a touch.{more}</small></h2>
            <div>{string.Concat(histories.Take(MostCharts).Select(history => Card(history, status)))}</div></section>
            <aside>
            <section id="held"><h2>Held contracts{Total(market.Held.Count)}</h2>
            {Table(["Contract", "Since", "Why"], market.Held.OrderBy(e => e.Time.UnixNanos).Take(MostRows).Select(Held), "None.")}</section>
            <section id="expiries"><h2>Coming expiries</h2>{Table(["UTC", "In", "Underlyings", "Contracts"], Expiries(status), "None.")}</section>
            <section id="touches"><h2>Recent touches</h2>{Table(["UTC", "Underlying", "Bracket", "Long", "Short"], market.Touches.Select(Touch))}</section>
            <section id="latency"><h2>Latency, µs</h2>{Latencies("The last second", "recent_latency_nanoseconds", status.Metrics)}
            {Latencies("Since the start", Meters.Latency, status.Metrics)}</section>
            <section id="feed"><h2>Feed health</h2>
            {Table(["Channel", "Line down", "Gaps", "Latest change"], market.Channels.Values.Select(Channel), "No change yet.")}
            {Table(["Counter", "A second", "Count"], Counters(status), "")}</section>
            </aside>
            """;
    }

    private static IEnumerable<string> Facts(Status status) => new[]
    {
        status.Host,
        status.Node is { } node ? $"node {node.State.Node}: {node.Role} in term {node.State.Term}, lag {node.LagSeconds * 1000:N1} ms" : null,
        status.Market.LastSeq == 0 ? "no event yet" : $"event {status.Market.LastSeq:N0} at {Clock(status.Market.Time)}",
        status.Rates.TryGetValue("feed_packets", out var packets) ? $"{packets:N0} packets a second" : null,
        status.Rates.TryGetValue("events_published", out var events) ? $"{events:N0} events a second" : null,
        status.Disk is { } disk ? $"disk {disk}" : null,
    }.OfType<string>();

    private static string Total(int count) => count > MostRows ? $" <small>The oldest {MostRows} of {count:N0}.</small>" : "";

    private static string[] Held(EngineEvent e) => [e.ContractId!, $"{e.Time.ToDateTimeOffset():ddd HH:mm:ss}", $"{e.Flags}".ToLowerInvariant()];

    private static IEnumerable<string[]> Expiries(Status status) => status.Market.Expiries.GroupBy(each => each.Time).Take(MostExpiries).Select(same => new[]
    {
        $"{same.Key.ToDateTimeOffset():ddd HH:mm}",
        same.Key.UnixSeconds - (status.Clock ?? status.Market.Time).UnixSeconds is >= 0 and var left ? Ages.Span(left) : "overdue",
        same.Count() > 3 ? $"{same.First().Underlying} and {same.Count() - 1:N0} more" : string.Join(", ", same.Select(each => each.Underlying)),
        $"{same.Sum(each => each.Contracts):N0}",
    });

    private static string Text(object text) => WebUtility.HtmlEncode($"{text}");

    private static string Clock(Timestamp time) => $"{time.ToDateTimeOffset():yyyy-MM-dd HH:mm:ss} UTC";

    private static string Card(IndexHistory history, Status status)
    {
        var index = history.State.Index;
        var flags = index.Flags == IndexWarnings.None ? "" : $"<i>{Text(index.Flags).ToLowerInvariant()}</i>";
        var barriers = history.State.Nearest is var (floor, ceiling, decimals)
            ? $"floor {floor.ToString(decimals)}, ceiling {ceiling.ToString(decimals)}"
            : "no open bracket";
        return $"<figure><h3>{Text(index.Underlying)} {flags}<b>{index.Value.ToString(index.Decimals)}</b></h3>"
            + $"{new IndexChart(history.Points, index.Decimals).Svg()}"
            + $"<figcaption>{barriers} <span>{Ages.Of(status.AgeSeconds(history.State))}</span></figcaption></figure>";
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

    private static IEnumerable<string[]> Counters(Status status) => status.Metrics
        .Where(metric => metric is { Labels: "", IsGauge: false } && (metric.Value != 0 || metric.Name is "kernel_drops" or "allocated_bytes"))
        .Select(metric => new[] { metric.Name.Replace('_', ' '), $"{status.Rates.GetValueOrDefault(metric.Name):N0}", $"{metric.Value:N0}" });

    private static string Latencies(string period, string name, IReadOnlyList<Metric> metrics) => Table(
        [period, .. LatencyCounts.Reported.Select(each => each.Name)],
        metrics.Where(metric => metric.Name == name)
            .GroupBy(metric => metric.Labels.Split('=', ',').ElementAtOrDefault(1) ?? "")
            .Where(span => span.Any(metric => metric.Value > 0))
            .Select(span => (string[])[span.Key, .. span.Select(metric => $"{metric.Value / 1000.0:N1}")]),
        $"{period}: nothing measured.");

    private static string Table(string[] heads, IEnumerable<string[]> rows, string whenEmpty = "None yet.") =>
        string.Concat(rows.Select(row => Row("td", row))) is { Length: > 0 } body ? $"<table>{Row("th", heads)}{body}</table>" : $"<p>{whenEmpty}</p>";

    private static string Row(string tag, string[] cells) => $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Text(cell)}</{tag}>"))}</tr>";
}
