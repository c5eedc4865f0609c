using Touchline.Engine;
using Touchline.Gateway.Tests.Support;

namespace Touchline.Gateway.Tests.Fix;

public sealed class MarketDataTests
{
    private static readonly string Binary = Listed.Binary.Id;

    [Fact]
    public void A_subscriber_gets_a_snapshot_then_changes_within_its_depth_until_it_unsubscribes_or_the_contract_ends()
    {
        using var venue = new RunningVenue();
        var (a, b, watcher) = (venue.LogOn("A"), venue.LogOn("B"), venue.LogOn("FCM"));
        watcher.Ask("V", Request("empty", "263=0|264=0", "01", Binary)).Has("35=W|262=empty|268=0");
        _ = (a.Order(Binary, 1, "40"), a.Order(Binary, 2, "40"), a.Order(Binary, 4, "39"), a.Order(Binary, 5, "38"), a.Order(Binary, -6, "45"));

        watcher.Ask("V", Request("top", "263=1|264=2|265=1", "012", Binary))
            .Has($"35=W|55={Binary}|268=3").Has("269=0|270=40|271=3|346=2|270=39|269=1|270=45");
        b.Order(Binary, -3, "40");
        var update = watcher.Next().Has("35=X|262=top");
        Assert.Equal(
            ["2 0 40", "2 0 40", "0 2 40", "0 0 38"],
            update.All(269).Zip(update.All(279), update.All(270)).Select(each => $"{each.First} {each.Second} {each.Third}"));
        _ = (a.Drain(), a.Order(Binary, 1, "30"));
        Assert.Empty(watcher.Drain());

        watcher.Send("V", Request("top", "263=2|264=0", "0", Binary));
        watcher.Ask("V", Request("all", "263=1|264=0|265=0", "0", Binary)).Has("268=3");
        a.Order(Binary, 1, "39");
        Assert.Single(watcher.Drain()).Has("35=W|262=all|268=3|271=5");
        venue.Processor.Publish(Listed.Binary.Settled("61", 100, 0), Listed.OtherBinary.Event(EventType.Listed));
        watcher.Next().Has("35=W|268=0");
        watcher.Ask("V", Request("all", "263=1|264=0", "0", Listed.OtherBinary.Id)).Has("35=W");
    }

    [Fact]
    public void The_index_and_the_sessions_status_can_be_followed_and_a_wrong_request_is_told_why()
    {
        using var venue = new RunningVenue();
        var a = venue.LogOn("A");
        a.Ask("V", Request("r", "263=0|264=0", "0", "nothing")).Has("35=Y|281=0");
        a.Ask("V", Request("r", "263=0|264=0", "7", Binary)).Has("35=Y|281=8");
        a.Ask("V", Request("r", "263=0|264=-1", "0", Binary)).Has("35=Y|281=5");
        a.Ask("V", Request("r", "263=0|264=0|266=N", "0", Binary)).Has("35=Y|281=7");
        a.Ask("g", "335=s|336=CME|263=0").Has("35=h|340=6|567=1");
        a.Ask("g", "335=s|263=1").Has("35=h|336=NADEX|340=2");
        a.Next().Has("336=NFX|340=3");

        venue.Processor.SetIndex("CL", null);
        a.Ask("V", Request("i", "263=1|264=0", "3", "CL")).Has("35=W|55=CL|269=3|270=60|272=20200106|273=15:00:00.000");
        a.Ask("V", Request("i", "263=1|264=0", "3", "CL")).Has("35=Y|281=1");
        venue.Processor.Publish(
            new EngineEvent { Type = EventType.Index, Underlying = new("CL"), Value = Market.Price.Parse("60.5"), Flags = IndexWarnings.Gap });
        a.Next().Has("35=X|262=i|269=3|55=CL|270=60.5|58=gap");

        venue.Processor.Dispose();
        a.Next().Has("35=h|335=s|336=NADEX|340=1|325=Y");
    }

    [Fact]
    public void A_drop_copy_gets_its_members_executions_and_payouts_even_if_it_was_away_and_cannot_trade()
    {
        using var venue = new RunningVenue(settings =>
            settings with { Members = [.. settings.Members, settings.Members[0] with { Name = "RISK", Copies = ["A"] }] });
        var (a, b) = (venue.LogOn("A"), venue.LogOn("B"));
        _ = (a.Order(Binary, 2, "40"), b.Order(Binary, -2, "40"));
        var fill = a.Next();
        venue.Processor.Publish(Listed.Binary.Settled("61", 100, 0));
        a.Next();

        using var risk = new FixClient("RISK").LogOn(venue.Port);
        Assert.Collection(
            risk.Drain(), copy => copy.Has("150=0|797=Y|115=A"), copy => copy.Has($"150=F|17={fill[17]}|1=A|797=Y"), copy => copy.Has("35=AP|708=200|115=A"));
        risk.Order(Listed.Bracket.Id, 1, "1.11", more: "1=A").Has("35=j|380=6");
    }

    private static string Request(string id, string terms, string types, string symbol) =>
        $"262={id}|{terms}|267={types.Length}{string.Concat(types.Select(type => $"|269={type}"))}|146=1|55={symbol}";
}
