using System.Net;
using System.Net.Sockets;
using System.Text;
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
        var metrics = AwaitPage(
            "metrics", $"touchline_touches_total{{underlying=\"EUR/USD\"}} {touches}\n", "touchline_index_timestamp_seconds{underlying=\"EUR/USD\"} 1709658299");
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

    [Fact]
    public void Packets_of_no_underlying_are_degraded_and_dead_lines_are_down_and_logged_until_they_return()
    {
        using var run = new LiveRun("--listen", "0", "--clock", "feed", "--journal", Journal, "--silence-timeout", "2s");
        StartMonitor();
        var ticks = _scratch.Write("quotes.csv", Quotes.Csv(60).Replace("EUR/USD", "EUR/XXX"));
        AwaitPage("health", "\"status\":\"down\"", "Every line is dead");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, Get("health").Status);
        run.Process.AwaitError("every line is dead");

        using var feed = Child.StartTouchline("feed", ticks, "--to", run.Addresses[0], "--speed", "1");
        AwaitPage("health", "\"status\":\"degraded\"", "no index value comes of them", "no underlying's");
        run.Process.AwaitError("packets are arriving again");
    }

    [Fact]
    public void A_monitor_that_retention_overtakes_starts_again_by_itself()
    {
        using var run = new LiveRun(
            "--listen", "0", "--clock", "feed", "--journal", Journal, "--journal-segment", "1MiB", "--journal-max-size", "1MiB", "--journal-buffer", "2MiB");
        using var monitor = new ProcessorMonitor(Journal, run.CountersPath);
        Assert.Equal(0, monitor.Read(status => status.Market.LastSeq));

        Child.RunTouchline("feed", FlatQuotes(), "--to", run.Addresses[0], "--speed", "max").Succeeded();
        LiveRun.Await(() => !File.Exists(Path.Combine(Journal, "0000000002.journal")), () => "Retention removed nothing.");
        Assert.Contains("retention removed", monitor.Read(status => status.Problems[0].Text));
        LiveRun.Await(() => !monitor.Advance() && monitor.Read(status => status is { Health: Health.Ok, Market.LastSeq: > 5000 }), () => "It stayed down.");
    }

    [FactNeeding("promtool")]
    public void The_alert_rules_pass_promtool_and_name_only_metrics_that_are_served()
    {
        var rules = Path.Combine(Checkout.Root, "native-config", "alerts.yml");
        Child.Run("promtool", "check", "rules", rules).Succeeded();
        Child.Run("promtool", "test", "rules", Path.Combine(Checkout.Root, "tests", "Touchline.Cli.Tests", "Monitor", "alerts.test.yml")).Succeeded();

        using var run = StartAndFeed(seconds: 30);
        StartMonitor();
        var (metrics, text) = (AwaitPage("metrics", "touchline_index_value"), File.ReadAllText(rules));

        // A channel's lines appear with its first change of health.
        Assert.All(Regex.Matches(text, @"touchline_(?!line_down)\w+"), name => Assert.Matches($@"\n{name.Value}[ {{]", metrics));
        var named = Regex.Matches(text, "kind=~?\"(.+?)\"").SelectMany(kinds => kinds.Groups[1].Value.Split('|'));
        Assert.All(named, kind => Assert.Contains($"kind=\"{kind}\"", metrics));
    }

    [Fact]
    public void Systemd_hears_that_the_processor_is_ready_and_then_that_it_is_alive()
    {
        using var manager = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 60_000 };
        manager.Bind(new UnixDomainSocketEndPoint(_scratch.PathOf("notify")));
        using var run = Child.Start(
            "env", $"NOTIFY_SOCKET={_scratch.PathOf("notify")}", "WATCHDOG_USEC=400000", Child.TouchlinePath,
            "run", "--listen", "0", "--warm-up", "0", "--wait", "block");
        var message = new byte[100];

        var heard = Enumerable.Range(0, 3).Select(_ => Encoding.ASCII.GetString(message, 0, manager.Receive(message))).ToList();
        Assert.Equal(["READY=1", "WATCHDOG=1", "WATCHDOG=1"], heard);
        run.Stop().Succeeded();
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
        Assert.Matches($@"(?s){Environment.MachineName}.*packets a second.*disk .* free of .*<text[^>]*>1\.\d+</text>.*>17:03</text>.*\d s old", page);
        Assert.Matches(@"(?s)Held contracts.*Coming expiries.*<td>EUR/USD</td>.*The last second", page);
    }

    [Fact]
    public void Barriers_are_known_when_retention_has_removed_their_listing()
    {
        using var run = new LiveRun("--listen", "0", "--clock", "feed", "--journal", Journal, "--journal-segment", "1MiB", "--journal-max-size", "1MiB");
        Child.RunTouchline("feed", FlatQuotes(), "--to", run.Addresses[0], "--speed", "max").Succeeded();
        LiveRun.Await(
            () => !Child.RunTouchline("events", Journal, "--emit", "listed").Output.Contains("touch-bracket"), () => "The listing was never removed.");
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
        var status = new Status(market, []) { Problems = [new(ProblemKind.LineDown, "<script>")] };
        using var metrics = new MemoryStream();
        await new PrometheusText(status).WriteTo(metrics);

        var page = LivePage.Render(status, filter: "");
        Assert.Contains("<h3>&lt;b&gt;&quot;&amp; <i>gap</i>", page);
        Assert.Contains("&lt;script&gt;", page);
        Assert.Contains("<td>382</td><td>B</td>", page);
        Assert.Contains("touchline_index_flagged{underlying=\"<b>\\\"&\",flag=\"gap\"} 1", Encoding.UTF8.GetString(metrics.ToArray()));
    }

    private string FlatQuotes() => _scratch.Write(
        "flat.csv",
        "time,symbol,bid,ask\n" + string.Concat(Enumerable.Range(0, 110_000).Select(i => $"{Quotes.Start.AddNanos(i * 100_000_000L)},EUR/USD,1.08,1.0801\n")));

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
