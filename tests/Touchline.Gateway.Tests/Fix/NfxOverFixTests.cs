using Touchline.Gateway.Sequence;
using Touchline.Gateway.Tests.Support;

namespace Touchline.Gateway.Tests.Fix;

public sealed class NfxOverFixTests : IDisposable
{
    private const string March = "CLQ 2020-03", April = "CLQ 2020-04", Spread = $"{March} - {April}";

    private readonly RunningVenue _venue = new(settings => settings with
    {
        Nfx = [.. new[] { March, April, $"{March} TAS", "CLQ 2019-06" }.Select(name => new ListNfx(NfxProducts.Parse(name), null))],
        SettlementPrices = $"{settings.Journal.Folder}.csv",
        Accounts = [.. settings.Accounts.Select(account => account with { IsEligible = account.Name is "A" or "B", Clearer = "CLR" })],
    });

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Members_define_and_trade_a_spread_and_trade_at_settlement()
    {
        var (a, b) = (_venue.LogOn("A"), _venue.LogOn("B"));
        _venue.AwaitNotice("CLQ 2019-06 expired");
        _ = (a.Order(March, 1, "60"), b.Order(March, -1, "60"), a.Drain(), b.Drain(), a.Order(April, -1, "61"), b.Order(April, 1, "61"), a.Drain(), b.Drain());
        a.Ask("c", $"320=c1|321=1|55={March} - CLQ 2020-05").Has("35=d|323=5").Says("does not host CLQ 2020-05");
        a.Ask("c", $"320=c2|321=1|55={March} + {April}").Has("35=j|380=2").Says("strategies");
        a.Ask("c", "320=c3|321=1|55=- clq 2020-04 + clq 2020-03").Has($"35=d|323=1|55={Spread}|762=time-spread");

        var id = a.Order(Spread, 2, "-0.9").Has("150=0")[37];
        b.Order(Spread, -2, "-0.9");
        Assert.Collection(
            a.Drain(), fill => fill.Has($"150=F|55={Spread}|31=-0.9|32=2"), leg => leg.Has($"35=AE|55={March}|54=1|31=60.1|32=2|442=2|37={id}"),
            leg => leg.Has($"35=AE|55={April}|54=2|31=61|32=2"));

        _ = (b.Drain(), a.Order($"{March} TAS", 4, "0.02", more: "59=0").Has("150=0"), b.Order($"{March} TAS", -4, "0.02", more: "59=0"), a.Drain());
        File.WriteAllText(_venue.Settings.SettlementPrices!, $"date,contract,price\n2020-01-06,{March},60.5\n");
        a.Next().Has($"35=AE|55={March}|31=60.52|32=4|54=1");
        a.Next().Has($"35=AP|704=7|708={500 + (2 * 400) - (4 * 20)}");
    }

    [Fact]
    public void A_block_is_traded_only_when_both_parties_have_reported_the_same_terms()
    {
        var (a, b) = (_venue.LogOn("A"), _venue.LogOn("B"));
        a.Ask("AE", Block("small", 1, "60", 1, "B")).Has("35=AR|939=1|150=8").Says("block minimum");
        Assert.Equal(a.Ask("AE", Block("x", 1, "60", 50, "NOBODY"))[58], a.Ask("AE", Block("y", 1, "60", 50, "FLIGHTY")).Has("939=1")[58]);
        b.Ask("AE", Block("theirs", 1, "60", 50, "B").Replace("|54=2", "|1=A|54=2")).Has("939=1").Says("no such account");

        a.Ask("AE", Block("a1", 1, "60", 50, "B")).Has("35=AR|571=a1|939=0|150=A");
        b.Next().Has("35=AE|856=1|32=50|31=60|1=A");
        b.Ask("AE", Block("b1", 2, "60.01", 50, "A")).Has("150=A");
        b.Ask("AE", $"487=1|572=b1|{Block("b2", 2, "60.01", 50, "A")}").Has("571=b2|150=4");
        a.Drain();
        _venue.Stop();
        _venue.Start();

        b.LogOn(_venue.Port).Ask("AE", Block("b3", 2, "60", 50, "A")).Has($"35=AE|828=1|55={March}|54=2|32=50|527=1");
        b.Next().Has("35=AR|571=b3|150=F|527=1");
        Assert.Collection(a.LogOn(_venue.Port).Drain(), trade => trade.Has("35=AE|54=1|1=A"), ack => ack.Has("35=AR|571=a1|150=F"));
        a.Send("AE", $"97=Y|{Block("a1", 1, "60", 50, "B")}");
        a.Ask("AN", $"710=p|724=0|453=1|448=me|447=D|452=1|1=A|581=2|715=20200106|60={FixText.Now}").Has("35=AO");
        a.Next().Has($"55={March}|704=50");
    }

    private static string Block(string id, int side, string price, int quantity, string counterparty) =>
        $"571={id}|828=1|570=N|55={March}|32={quantity}|31={price}|75=20200106|60=20200106-14:59:00"
        + $"|552=2|54={side}|37=NONE|54={3 - side}|37=NONE|1={counterparty}";
}
