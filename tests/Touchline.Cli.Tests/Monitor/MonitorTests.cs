using System.Net;
using System.Text.RegularExpressions;
using Touchline.Cli.Tests.Run;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Operations.Monitoring;

namespace Touchline.Cli.Tests.Monitor;

public sealed class MonitorTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private Child? _monitor;

    private string Journal => _scratch.PathOf("journal");

    public void Dispose()
    {
        _monitor?.Dispose();
        _http.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void Health_and_metrics_follow_the_processor_from_before_its_start_to_its_death()
    {
        StartMonitor();
        Assert.Equal(HttpStatusCode.ServiceUnavailable, Get("health").Status);

        using var run = StartAndFeed(seconds: 300);
        var touches = Child.RunTouchline("events", Journal, "--emit", "touched").Lines.Length;
        var metrics = AwaitPage("metrics", $"touchline_touches_total{{underlying=\"EUR/USD\"}} {touches}\n", "touchline_index_timestamp_seconds{underlying=\"EUR/USD\"} 1709658299");
        Assert.True(touches > 0);
        Assert.Contains("\ntouchline_engine_sample_total 1200\n", metrics);
        Assert.Matches("""\ntouchline_latency_seconds\{span="engine",quantile="0.99"\} \d""", metrics);
        AwaitPage("health", "\"status\":\"ok\"");
        Assert.Equal(HttpStatusCode.NotFound, Get("counters").Status);

        run.Process.Stop("KILL");
        AwaitPage("metrics", "\ntouchline_up 0\n");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, Get("health").Status);
        Assert.Equal(0, _monitor!.Stop().ExitCode);
    }

    [FactNeeding(Browser.Program)]
    public void A_browser_keeps_the_page_live()
    {
        using var run = StartAndFeed(seconds: 300);
        StartMonitor();
        AwaitPage("live", "17:04:59");

        // The page as served shows no chart under this filter; only its own refresh, with the empty filter box, brings one.
        Assert.DoesNotContain("<figure>", Get("?filter=nothing").Body);
        var page = Browser.Document($"{_http.BaseAddress}?filter=nothing");

        Assert.Matches(@"(?s)<figure><h3>EUR/USD <b>1\.1\d{4}</b>.*class=""barrier"" d=""M.*<circle.*floor 1\.\d{4}, ceiling 1\.\d{4}", page);
        Assert.Matches(@"(?s)Recent touches.*\$250\.00.*Latency.*Feed health.*feed packets", page);
    }

    [Fact]
    public void Barriers_are_known_when_retention_has_removed_their_listing()
    {
        var flat = "time,symbol,bid,ask\n" + string.Concat(Enumerable.Range(0, 60_000).Select(i => $"{Quotes.Start.AddNanos(i * 100_000_000L)},EUR/USD,1.08,1.0801\n"));
        using var run = new LiveRun("--listen", "0", "--clock", "feed", "--journal", Journal, "--journal-segment", "1MiB", "--journal-max-size", "1MiB");
        Child.RunTouchline("feed", _scratch.Write("flat.csv", flat), "--to", run.Addresses[0], "--speed", "max").Succeeded();
        LiveRun.Await(() => !Child.RunTouchline("events", Journal, "--emit", "listed").Output.Contains("touch-bracket"), () => "The listing was never removed.");
        run.Stop();
        StartMonitor();

        Assert.Contains("touchline_open_brackets{underlying=\"EUR/USD\"} 4", AwaitPage("metrics", "touchline_open_brackets"));
    }

    [Fact]
    public async Task Names_stay_text_and_doubts_show()
    {
        var market = new MarketView();
        market.Accept(new EngineEvent { Seq = 1, Type = EventType.Index, Time = Quotes.Start, Underlying = new Symbol("<b>\"&"), Flags = IndexWarnings.Gap });
        market.Accept(new EngineEvent { Seq = 2, Type = EventType.Feed, Time = Quotes.Start, Channel = 382, Health = FeedHealth.LineBDown });
        var status = new Status(market, [], Health.Degraded, ["<script>"]);
        using var metrics = new MemoryStream();
        await new PrometheusText(status).WriteTo(metrics);

        var page = LivePage.Render(status, filter: "");
        Assert.Contains("<h3>&lt;b&gt;&quot;&amp; <i>gap</i>", page);
        Assert.Contains("&lt;script&gt;", page);
        Assert.Contains("<td>382</td><td>B</td>", page);
        Assert.Contains("touchline_index_flagged{underlying=\"<b>\\\"&\",flag=\"gap\"} 1", System.Text.Encoding.UTF8.GetString(metrics.ToArray()));
    }

    private LiveRun StartAndFeed(int seconds)
    {
        var run = new LiveRun("--listen", "0", "--clock", "feed", "--journal", Journal);
        Child.RunTouchline("feed", _scratch.Write("quotes.csv", Quotes.Csv(seconds)), "--to", run.Addresses[0], "--speed", "max").Succeeded();
        run.AwaitCounter("engine_sample", 4 * seconds);
        run.AwaitFreshCounters();
        return run;
    }

    private void StartMonitor()
    {
        _monitor = Child.StartTouchline("monitor", Journal, "--listen", "0");
        _monitor.AwaitError("listening");
        _http.BaseAddress = new Uri(Regex.Match(_monitor.AwaitError("/\n"), @"http://\S+").Value);
    }

    private (HttpStatusCode Status, string Body) Get(string path)
    {
        using var response = _http.Send(new HttpRequestMessage(HttpMethod.Get, path));
        using var body = new StreamReader(response.Content.ReadAsStream());
        return (response.StatusCode, body.ReadToEnd());
    }

    private string AwaitPage(string path, params string[] texts)
    {
        var body = "";
        LiveRun.Await(() => texts.All((body = Get(path).Body).Contains), () => body);
        return body;
    }
}
