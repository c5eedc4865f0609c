using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Tests.Support;
using Touchline.Market;

namespace Touchline.Cli.Tests.Venue;

public sealed class VenueCommandTests
{
    private static readonly string Binary = Listed.Binary.Id;

    [Fact]
    public void A_day_of_trading_shows_in_the_output_and_in_every_report()
    {
        using var venue = new VenueProcess(tables: "[[nfx]]\ncontracts = \"CLQ 2020-03\"\nreporting-level = 2").Start();
        using FixClient maker = new FixClient("MM1").LogOn(venue.Port), a = new FixClient("A").LogOn(venue.Port);
        maker.Ask("i", $"117=q|296=1|302=1|304=1|295=1|299=e|55={Binary}|132=49|133=51|134=10|135=10").Has("297=0");
        venue.Processor.Advance(TimeSpan.FromSeconds(90));
        a.Order(Binary, 4, "51", "=1+1");
        a.Send("D", a.Terms("CLQ 2020-03", 2, "60"));
        a.Drain();
        maker.Send("D", maker.Terms("CLQ 2020-03", -2, "60"));
        maker.Drain();
        venue.Processor.Advance(TimeSpan.FromSeconds(10));
        venue.Processor.Publish(Listed.Binary.Settled("61", 100, 0));
        a.Drain();

        Assert.Equal(
            ["opening 1000000.00", "posting trade -204.00 999796.00", "posting trade 0.00 999796.00", "posting payout 400.00 1000196.00",
                "position", "closing 1000196.00"],
            Show(venue.Report("statement", "--account", "A", "--from", "2020-01-06T15:00:01Z"), "type", "kind", "amount", "cash"));
        var stopped = venue.Stop();
        a.Next().Has("35=5").Says("stopping");
        Assert.Equal(["trade 51", "trade 60", "large-trader", "large-trader"], Show(stopped, "type", "price"));
        Assert.Contains($"MM1 {Binary} 100 90 10 90",
            Show(venue.Report("makers", "--by-contract"), "account", "contract", "open", "quoted", "missed", "met_percent"));
        Assert.Equal(["A CLQ 2020-03 2", "MM1 CLQ 2020-03 -2"], Show(venue.Report("large-traders"), "holder", "contract", "position"));
        Assert.Matches(@"\nposting +2020-01-06T15:00:00Z +A +funding +1000000.00 ", venue.Report("statement", "--format", "table").Output);
        Assert.Contains(",'=1+1,", venue.Report("records", "--format", "csv").Succeeded().Output);
    }

    [Fact]
    public void Market_data_is_read_by_the_feed_handler_across_a_restart_and_names_nobody()
    {
        using var receiver = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0)) { Client = { ReceiveTimeout = 120_000 } };
        using var venue = new VenueProcess($"market-data.to = \"{receiver.Client.LocalEndPoint}\"").Start();
        using var a = new FixClient("A").LogOn(venue.Port);
        var ticker = a.Ask("x", $"320=r|559=0|55={Binary}")[107];
        a.Order(Binary, 5, "40");
        a.Order(Binary, -7, "45.25");
        venue.Stop("KILL");
        a.LogOn(venue.Start().Port).Order(Binary, 2, "50");

        var (handler, ticks, from) =
            (new FeedHandler(new FeedSettings { Clock = FeedClock.Feed }), new TickLines([], []), new IPEndPoint(0, 0));
        while (ticks.Lines is not [.., var last] || !last.EndsWith("45.25x5", StringComparison.Ordinal))
        {
            handler.OnDatagram(0, FeedLine.A, receiver.Receive(ref from), Timestamp.From(DateTimeOffset.UtcNow), ref ticks);
        }

        Assert.Equal(
            [$"{ticker} 40x5 x0", $"{ticker} 40x5 45.25x7", $"{ticker} trade 45.25x2", $"{ticker} 40x5 45.25x5"], ticks.Lines.Distinct());
    }

    [Fact]
    public void A_hangup_pays_in_a_deposit_without_a_restart_and_a_mistake_changes_nothing()
    {
        using var venue = new VenueProcess().Start();
        using var a = new FixClient("A").LogOn(venue.Port);

        venue.Reload("deposited = 1000000", "deposited = lots", answer: "Nothing was changed");
        venue.Reload("deposited = lots", "deposited = 1000250.50", answer: "now as the configuration says");

        a.Ask("BB", "909=f").Has("901=1000250.5");
    }

    [Fact]
    public void The_tick_processor_loads_nothing_of_FIX()
    {
        using var run = Child.StartTouchline("run", "--listen", "127.0.0.1:0", "--warm-up", "0");
        run.AwaitError("listening");
        var mapped = File.ReadAllText($"/proc/{run.Id}/maps");

        Assert.Contains("Touchline.Engine.dll", mapped);
        Assert.DoesNotContain("QuickFix", mapped, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void A_password_is_hashed_from_standard_input()
    {
        using var child = Child.StartTouchline("venue", "password");
        child.Input.Write("open sesame\r\n"u8);
        var hash = PasswordHash.Parse(child.Wait().Succeeded().Lines.Single())!;

        Assert.Equal((true, false), (hash.Matches("open sesame"), hash.Matches("open sesame ")));
    }

    private static IEnumerable<string> Show(Outcome outcome, params string[] names) => outcome.Succeeded().Events.Select(each =>
        string.Join(
            ' ', names.Select(name => each.TryGetProperty(name, out var value) ? value : (JsonElement?)null).OfType<JsonElement>()));

    private readonly record struct TickLines(List<string> Lines, Dictionary<int, Symbol> Symbols) : IInputSink
    {
        public void Accept(in Input input)
        {
            if (input.Kind == InputKind.Definition)
            {
                Symbols[input.Definition.Instrument] = input.Definition.Symbol;
            }
            else if (input is { Kind: InputKind.Tick, Tick: { Price.IsNone: false } tick })
            {
                var what = tick.Kind == TickKind.Trade
                    ? $"trade {tick.Price}x{tick.Size}"
                    : $"{tick.Bid}x{tick.BidSize} {tick.Ask}x{tick.AskSize}";
                Lines.Add($"{Symbols[tick.Instrument]} {what}");
            }
        }
    }
}
