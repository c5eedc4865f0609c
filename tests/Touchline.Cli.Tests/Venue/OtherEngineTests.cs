using Touchline.Gateway.Fix;
using Touchline.Gateway.Tests.Support;

namespace Touchline.Cli.Tests.Venue;

public sealed class OtherEngineTests
{
    [FactNeeding("g++", "/usr/include/quickfix/Session.h")]
    public void A_client_on_QuickFix_plays_example_5_reconnects_and_gets_its_missed_reports()
    {
        using var venue = new VenueProcess().Start();
        var (client, adjusted, rejected) = (venue.Scratch.PathOf("exhibit-c"), Listed.Binary.Id, Listed.OtherBinary.Id);
        var source = Path.Combine(Checkout.Root, "tests", "Touchline.Cli.Tests", "Venue", "exhibit-c.cpp");
        Child.Run("g++", "-std=c++14", "-w", source, "-o", client, "-lquickfix", "-lpthread").Succeeded();

        var outcome =
            FixEngine.WithDictionary(dictionary => Child.Run(client, $"{venue.Port}", dictionary, FixClient.Password, adjusted, rejected));

        Assert.Equal("", outcome.Succeeded().Error);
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
}
