namespace Touchline.Cli.Tests.Run;

public sealed class MulticastTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [FactNeeding(Needs.Data, Needs.NetworkNamespace)]
    public void The_recorded_week_gives_the_events_of_its_replay()
    {
        string[] week = [Checkout.Data("ticks/eurusd-2014-05-04-week.csv.gz"), "--underlying", "EUR/USD"];
        using var network = new PrivateNetwork();
        using var run = new LiveRun(network, "--listen", "239.1.1.1:14310", "--clock", "feed");
        network.Run(Child.TouchlinePath, ["feed", .. week, "--to", "239.1.1.1:14310", "--speed", "max"]).Succeeded();

        var live = run.Stop().Lines;
        Assert.True(live.Length > 428_399 + 948);
        Assert.Equal(Child.RunTouchline(["replay", .. week]).Lines, live);
    }

    [TheoryNeeding(Needs.Data, Needs.NetworkNamespace, "tcpreplay")]
    [InlineData("socket")]
    [InlineData("ring")]
    public void The_real_capture_sent_over_a_wire_gives_the_trades_of_ticks(string receive)
    {
        var (capture, journal) = (Checkout.Data("cme/captures/fx-futures-channel-320-v8.pcap"), _scratch.PathOf("journal"));
        using var exchange = new PrivateNetwork();
        using var host = exchange.AddNeighbour();
        using var run = new LiveRun(
            host,
            ["--listen", "224.0.31.11:14320", "--listen", "224.0.32.11:15320", "--source", "205.209.221.73", "--source", "205.209.212.73",
            "--interface", "wire", "--clock", "feed", "--gap-wait", "1m", "--journal", journal, "--receive", receive]);
        exchange.Run("tcpreplay", "--intf1=wire", "--pps=4000", "--timer=nano", capture).Succeeded();
        run.AwaitCounter("feed_packets", 5000);
        run.Stop();

        Assert.Equal(63, Trades(capture).Length);
        Assert.Equal(Trades(capture), Trades(journal));

        static string[] Trades(string input) => [.. Child.RunTouchline("ticks", input).Succeeded().Lines.Where(line => line.Contains(",trade,"))];
    }

    [TheoryNeeding(Needs.NetworkNamespace)]
    [InlineData("socket")]
    [InlineData("ring")]
    public void Groups_on_one_port_never_mix_and_a_source_specific_join_hears_no_other_sender(string receive)
    {
        var quotes = _scratch.Write("quotes.csv", Quotes.Csv(seconds: 30));
        using var network = new PrivateNetwork();
        using var meant = Listen("239.1.1.1:14310", "--source", "192.0.2.8", "--source", "127.0.0.1");
        using var otherGroup = Listen("239.1.1.2:14310");
        using var otherPort = Listen("239.1.1.1:14311");
        using var otherSource = Listen("239.1.1.1:14310", "--source", "192.0.2.9");
        network.Run(Child.TouchlinePath, "feed", quotes, "--to", "239.1.1.1:14310", "--speed", "max").Succeeded();

        Assert.Equal(Child.RunTouchline("replay", quotes).Output, meant.Stop().Output);
        Assert.All([otherGroup, otherPort, otherSource], other => Assert.Equal(("", 0), (other.Stop().Output, other.Counter("feed_line_a_packets"))));

        LiveRun Listen(params string[] where) => new(network, ["--listen", .. where, "--clock", "feed", "--receive", receive]);
    }

    [FactNeeding(Needs.NetworkNamespace)]
    public void The_snapshot_group_is_left_while_the_books_are_known_and_joined_again_after_a_loss()
    {
        string[] feed = ["feed", _scratch.Write("quotes.csv", Quotes.Csv(seconds: 30)), "--to", "239.1.1.1:14310", "--speed", "max"];
        using var network = new PrivateNetwork();
        using var run = new LiveRun(network, "--listen", "239.1.1.1:14310", "--snapshots", "239.1.1.2:14310", "--clock", "feed");
        Assert.True(IsJoined());

        network.Run(Child.TouchlinePath, [.. feed, "--until-packet", "5"]).Succeeded();
        LiveRun.Await(() => !IsJoined(), () => "The group was not left.");
        network.Run(Child.TouchlinePath, [.. feed, "--from-packet", "8", "--until-packet", "10"]).Succeeded();
        LiveRun.Await(IsJoined, () => "The group was not joined again.");
        network.Run(Child.TouchlinePath, [.. feed, "--from-packet", "11", "--snapshots-to", "239.1.1.2:14310", "--loop-interval", "10ms", "--linger", "500ms"])
            .Succeeded();
        LiveRun.Await(() => !IsJoined(), () => "The group was not left after the recovery.");

        Assert.Contains("books-rebuilt", run.Stop().Output);

        bool IsJoined() => network.Run("ip", "maddr", "show", "dev", "lo").Succeeded().Output.Contains("239.1.1.2");
    }

    [FactNeeding(Needs.Data, Needs.NetworkNamespace)]
    public void Channels_of_the_exchanges_file_run_at_once_and_one_clock_makes_no_other_late()
    {
        var config = Checkout.Data("cme/config-2017.xml");
        var (pair, crude) = (_scratch.Write("quotes.csv", Quotes.Csv(seconds: 30)), _scratch.Write("crude.csv", CrudeAnHourEarlier()));
        using var network = new PrivateNetwork();
        using var run = new LiveRun(network, "--cme-config", config, "--channel", "382,320", "--interface", "lo", "--clock", "feed", "--emit", "index");
        foreach (var (file, channel) in new[] { (pair, "320"), (crude, "382") })
        {
            var lineA = Feeds.Cme.CmeConfig.Load(config).Channel(channel).Groups.First(group => group.Line == Feeds.Mdp.FeedLine.A).Address;
            network.Run(Child.TouchlinePath, "feed", file, "--to", $"{lineA}", "--speed", "max").Succeeded();
        }

        Assert.Equal(Unnumbered([.. Replay(pair), .. Replay(crude)]), Unnumbered(run.Stop().Lines));
        Assert.Equal(0, run.Counter("engine_late"));

        static string[] Replay(string file) => Child.RunTouchline("replay", file, "--emit", "index").Succeeded().Lines;

        static IEnumerable<string> Unnumbered(string[] lines) => lines.Select(line => line[line.IndexOf(',')..]);

        static string CrudeAnHourEarlier() =>
            "time,symbol,price\n" + string.Concat(Enumerable.Range(0, 120).Select(i => $"2024-03-05T16:00:{i / 2:00}.{i % 2 * 5}Z,CLJ4,{78 + (i / 100m)}\n"));
    }
}
