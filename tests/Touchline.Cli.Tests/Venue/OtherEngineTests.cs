using Touchline.Gateway.Fix;
using Touchline.Gateway.Records;
using Touchline.Gateway.Tests.Support;
using Touchline.Journal.Log;

namespace Touchline.Cli.Tests.Venue;

public sealed class OtherEngineTests(OtherEngineTests.QuickFixClient client) : IClassFixture<OtherEngineTests.QuickFixClient>
{
    [FactNeeding("g++", "/usr/include/quickfix/Session.h")]
    public void A_client_on_QuickFix_plays_example_5_reconnects_and_gets_its_missed_reports()
    {
        using var venue = new VenueProcess().Start();
        var (adjusted, rejected) = (Listed.Binary.Id, Listed.OtherBinary.Id);

        var outcome = client.Run(venue, "exhibit-c", adjusted, rejected);

        var messages = outcome.Lines.Select(line => new FixText(line)).ToList();
        foreach (var contract in new[] { adjusted, rejected })
        {
            Assert.Equal(["A 1 at 50, resent", "B 1 at 48, resent", "MM1 1 at 48", "MM1 1 at 50"], Lines(contract, "F", report =>
                $"{report[32]} at {report[31]}{(report[43] == "Y" ? ", resent" : "")}"));
        }

        Assert.Equal(["A sells 1 at 52", "MM1 buys 100 at 46", "MM1 sells 98 at 50.25", "MM2 buys 200 at 50", "MM2 sells 200 at 52"],
            Book(adjusted));
        Assert.Equal(["A sells 1 at 52", "MM1 buys 100 at 46", "MM2 buys 200 at 50", "MM2 sells 200 at 52"], Book(rejected));
        messages.Single(message => message[150] == "D").Has($"55={adjusted}|44=50.25|151=98").Says("5.10(b)(ii)");
        messages.Single(message => message[150] == "4").Has($"55={rejected}|14=2").Says("5.10(b)(i)");

        IEnumerable<string> Book(string contract) =>
            Lines(contract, "I", order => $"{(order[54] == "1" ? "buys" : "sells")} {order[151]} at {order[44]}");

        IEnumerable<string> Lines(string contract, string execType, Func<FixText, string> describe) => messages
            .Where(message => (message[55], message[150]) == (contract, execType))
            .Select(message => $"{message[56]} {describe(message)}")
            .Order(StringComparer.Ordinal);
    }

    [FactNeeding("g++", "/usr/include/quickfix/Session.h")]
    public void A_client_on_QuickFix_trades_and_rebuilds_the_venues_book_from_market_data()
    {
        using var venue = new VenueProcess("journal-sync = \"never\"").Start();

        var lines = client.Run(venue, "book", Listed.Binary.Id, "3").Lines;

        var traded = venue.Stop().Succeeded().Events.Sum(trade => trade.GetProperty("quantity").GetInt64());
        using var stored = new Sequencer(new JournalSettings(venue.Journal), Assert.Fail);
        var sides = stored.State.Books[Listed.Binary.Id].Book.Resting().Select(order => order.Terms).GroupBy(order => order.Side)
            .Select(side => side.GroupBy(order => order.Price)
                .Select(level => $"{(int)side.Key} {level.Key} {level.Sum(order => order.Quantity)} {level.Count()}"))
            .ToList();
        Assert.True(traded > 50 && sides.Count(levels => levels.Count() > 5) == 2);
        Assert.Equal(
            sides.SelectMany(levels => levels.Select(level => $"level whole {level}").Concat(levels.Take(3).Select(level => $"level top {level}"))).Order(),
            lines.Where(line => line.StartsWith("level", StringComparison.Ordinal)).Order());
        Assert.Contains($"traded {traded}", lines);
    }

    /// <summary>The program, compiled once for both tests.</summary>
    public sealed class QuickFixClient : IDisposable
    {
        private readonly Scratch _scratch = new();

        public void Dispose() => _scratch.Dispose();

        internal Outcome Run(VenueProcess venue, params string[] scenario)
        {
            var (program, source) = (_scratch.PathOf("client"), Path.Combine(Checkout.Root, "tests", "Touchline.Cli.Tests", "Venue", "quickfix-client.cpp"));
            if (!File.Exists(program))
            {
                Child.Run("g++", "-std=c++14", "-w", source, "-o", program, "-lquickfix", "-lpthread").Succeeded();
            }

            var outcome = FixEngine.WithDictionary(dictionary => Child.Run(program, [$"{venue.Port}", dictionary, FixClient.Password, .. scenario]));
            Assert.Equal("", outcome.Succeeded().Error);
            return outcome;
        }
    }
}
