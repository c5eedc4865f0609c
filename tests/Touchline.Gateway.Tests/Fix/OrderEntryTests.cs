using Touchline.Gateway.Tests.Support;

namespace Touchline.Gateway.Tests.Fix;

public sealed class OrderEntryTests : IDisposable
{
    private static readonly string Binary = Listed.Binary.Id, Bracket = Listed.Bracket.Id;

    private readonly RunningVenue _venue = new();

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Both_sides_of_a_trade_hear_of_it_and_neither_learns_the_other()
    {
        var (a, broker) = (_venue.LogOn("A"), _venue.LogOn("FCM"));
        var resting = a.Order(Binary, -5, "40", "secret-a").Has("35=8|150=0|39=0|151=5|14=0|1=A");
        var taking = broker.Order(Binary, 2, "45", "secret-f", "50=jo|1=C1").Has("150=0|1=C1|448=jo|452=11");

        var bought = broker.Next().Has("150=F|39=2|31=40|32=2|14=2|151=0|6=40|11=secret-f");
        var sold = a.Next().Has($"150=F|39=1|31=40|32=2|14=2|151=3|527={bought[527]}|37={resting[37]}");

        Assert.All(["FCM", "C1", "=jo|", "secret-f", $"|37={taking[37]}|"], word => Assert.DoesNotContain(word, sold.Text));
        Assert.All(["=A|", "secret-a", $"|37={resting[37]}|"], word => Assert.DoesNotContain(word, bought.Text));
    }

    [Fact]
    public void A_replace_counts_what_was_filled_and_a_cancel_ends_the_order()
    {
        var (a, b) = (_venue.LogOn("A"), _venue.LogOn("B"));
        a.Order(Binary, 5, "40", "one");
        b.Order(Binary, -2, "40");
        a.Next().Has("150=F");

        a.Ask("G", $"41=one|{a.Terms(Binary, 2, "41", "two")}").Has("35=9|434=2|39=1").Says("above what has been filled");
        a.Ask("G", $"41=one|{a.Terms(Bracket, 9, "1.11", "two")}").Has("35=9").Says("cannot change the contract");
        a.Ask("G", $"41=one|{a.Terms(Binary, 9, "41", "two")}").Has("150=5|11=two|41=one|38=9|14=2|151=7|44=41");
        a.Ask("F", Cancel("one", "three")).Has("35=9|102=1|434=1|37=NONE");
        a.Ask("F", Cancel("two", "three")).Has("150=4|39=4|11=three|41=two|151=0|14=2");
        a.Ask("F", Cancel("three", "four")).Has("35=9|102=0|39=4");
        a.Ask("H", $"11=three|55={Binary}|54=1").Has("150=I|39=4|14=2");
        a.Order(Binary, 1, "40", "three").Has("150=8|103=6");
    }

    [Fact]
    public void A_resent_request_is_never_applied_twice_even_after_a_replace_a_cancel_or_a_restart()
    {
        var a = _venue.LogOn("A");
        a.Order(Binary, 5, "40", "a");
        Resend("D", a.Terms(Binary, 5, "40", "a")).Has("150=I|39=0|11=a|151=5");
        a.Ask("G", $"41=a|{a.Terms(Binary, 6, "41", "b")}").Has("150=5");
        Resend("D", a.Terms(Binary, 5, "40", "a")).Has("150=I|39=0|11=b|41=a|151=6");
        Resend("G", $"41=a|{a.Terms(Binary, 6, "41", "b")}").Has("150=I|11=b");
        a.Order(Binary, 5, "40", "a").Has("150=8|103=6");
        a.Ask("F", Cancel("b", "c")).Has("150=4");
        a.Order(Binary, 5000, "40", "dear").Has("150=8");
        a.Ask("q", $"11=all|530=7|60={FixText.Now}").Has("533=0");
        _venue.Stop();
        _venue.Start();

        a.LogOn(_venue.Port).Await(Binary).Order(Binary, 1, "40", "later").Has("150=0");
        Resend("D", a.Terms(Binary, 5, "40", "a")).Has("150=I|39=4|11=a");
        Resend("D", a.Terms(Binary, 1, "40", "dear")).Has("150=I|39=8");
        a.Send("q", $"97=Y|11=all|530=7|60={FixText.Now}");
        a.Ask("H", $"11=b|55={Binary}|54=1").Has("150=I|39=4|11=b");
        a.Ask("F", Cancel("b", "d")).Has("35=9|102=0|39=4");
        a.Ask("AF", "584=s|585=7").Has("911=1|11=later");

        FixText Resend(string type, string fields) => a.Ask(type, $"97=Y|{fields}");
    }

    [Fact]
    public void A_cancel_or_replace_that_misdescribes_its_order_is_refused()
    {
        var a = _venue.LogOn("A");
        var id = a.Order(Binary, 5, "40", "one")[37];

        a.Ask("F", Cancel("one", "x").Replace(Binary, Bracket)).Has("35=9|39=0").Says("Symbol (55)");
        a.Ask("F", Cancel("one", "x").Replace("54=1", "54=2")).Has("35=9|39=0").Says("Side (54)");
        a.Ask("F", $"37=9{id}|{Cancel("one", "x")}").Has("35=9|39=0").Says("OrderID (37)");
        a.Ask("G", $"37=9{id}|41=one|{a.Terms(Binary, 9, "41")}").Has("35=9|434=2").Says("OrderID (37)");
        a.Ask("F", $"37={id}|{Cancel("one", "x")}").Has("150=4");
    }

    [Fact]
    public void A_member_can_neither_see_nor_touch_what_is_anothers()
    {
        var (a, b) = (_venue.LogOn("A"), _venue.LogOn("B"));
        var id = a.Order(Binary, 5, "40", "mine")[37];

        b.Ask("F", $"37={id}|{Cancel("mine", "x")}").Has("35=9|102=1|37=NONE");
        b.Ask("G", $"37={id}|41=mine|1=A|{b.Terms(Binary, 1, "1")}").Has("35=9|102=1|37=NONE");
        b.Ask("H", $"37={id}|11=mine|55={Binary}|54=1").Has("150=I|39=8|103=5|37=NONE");
        b.Ask("AF", "584=s|585=7|1=A").Has("911=0|912=Y");
        b.Ask("q", $"11=all|530=7|60={FixText.Now}").Has("35=r|533=0");
        b.Ask("AN", Positions("A")).Has("35=AO|728=3");
        Assert.Equal(b.Ask("BB", "1=NOBODY")[58], b.Ask("BB", "1=A").Has("35=j")[58]);
        Assert.Equal(b.Order(Binary, 1, "1", more: "1=NOBODY")[58], b.Order(Binary, 1, "1", more: "1=A").Has("150=8|103=15")[58]);

        b.Order(Binary, 1, "1", "mine").Has("150=0");
        a.Ask("AF", "584=s|585=7").Has("11=mine|151=5|911=1");
    }

    [Fact]
    public void A_mass_cancel_takes_a_contract_an_underlying_a_side_or_all()
    {
        var a = _venue.LogOn("A");
        Array.ForEach([(Binary, 1, "10"), (Binary, -1, "90"), (Bracket, 1, "1.101"), (Listed.CallSpread.Id, 1, "1.101"), (Binary, 1, "11")],
            order => a.Order(order.Item1, order.Item2, order.Item3).Has("150=0"));

        a.Ask("q", $"11=m|530=1|55=nothing|60={FixText.Now}").Has("35=r|531=0|532=1");
        Assert.Equal([1, 2, 2], [Cancelled($"530=1|55={Binary}|54=2"), Cancelled("530=2|311=EUR/USD"), Cancelled("530=7")]);
        a.Ask("BB", "909=f").Has("35=BA|901=10000|899=10000");

        int Cancelled(string scope)
        {
            a.Send("q", $"11=m|{scope}|60={FixText.Now}");
            var answers = a.Drain();
            answers[^1].Has($"35=r|533={answers.Count - 1}");
            return answers.Count(answer => answer[150] == "4");
        }
    }

    [Fact]
    public void A_mass_quote_replaces_the_last_and_names_the_sides_that_it_refuses()
    {
        var (maker, a) = (_venue.LogOn("MM"), _venue.LogOn("A"));
        maker.Ask("i", $"117=q1|296=1|302=1|304=1|295=1|299=e|55={Binary}|132=49|133=51|134=10|135=10").Has("35=b|117=q1|297=0");
        maker.Ask(
            "i", $"117=q2|293=3|294=3|296=1|302=1|304=2|295=2|299=e|55={Binary}|132=52|133=54|299=f|55={Bracket}|132=1.10001|133=1.11")
            .Has("297=0|295=1|299=f|132=1.10001|368=8").Says("tick");

        a.Order(Binary, 9, "60");
        a.Next().Has("31=54|32=3");
        maker.Next().Has("150=F|11=e|526=q2|18=6");

        maker.Send("Z", "117=z|298=4");
        Assert.Equal(["4", "4", null], maker.Drain().Select(answer => answer[150]));
        a.Ask("i", $"117=q|296=1|302=1|304=1|295=1|299=e|55={Binary}|132=9|134=1").Has("297=5|368=9").Says("only a market maker");
    }

    [Fact]
    public void A_brokers_order_must_name_its_customer_and_user()
    {
        var broker = _venue.LogOn("FCM");
        broker.Order(Binary, 1, "10", more: "50=jo").Has("150=8|103=15").Says("Rule 5.5(b)(iii)");
        broker.Order(Binary, 1, "10", more: "1=C1").Has("150=8").Says("the user");
        broker.Order(Binary, 101, "10", more: "1=C1|453=1|448=jo|447=D|452=12").Has("150=8|103=3").Says("funds");
        broker.Order(Binary, 100, "10", more: "1=C1|453=1|448=jo|447=D|452=12").Has("150=0|448=jo");
    }

    [Fact]
    public void Members_ask_for_contracts_positions_and_funds()
    {
        var (a, b) = (_venue.LogOn("A"), _venue.LogOn("B"));
        var list = a.Ask("x", "320=r|559=4")
            .Has("35=y|393=3|893=Y|762=touch-bracket|872=tick=0.0001|872=floor=1.1|872=ceiling=1.125|202=60.25|107=B1.EURUSD");
        Assert.Equal([Bracket, Listed.CallSpread.Id, Binary], list.All(55));
        a.Ask("x", "320=r|559=0|55=CL").Has("393=1");
        a.Ask("x", "320=r|559=0|55=NG").Has("560=2");

        b.Order(Bracket, -3, "1.1100");
        a.Order(Bracket, 4, "1.1100");
        a.Drain();
        a.Ask("AN", Positions("A")).Has("35=AO|727=1|728=0");
        a.Next().Has($"35=AP|55={Bracket}|704=3|705=0");
        a.Ask("BB", "909=f").Has("901=9700|899=9600");
    }

    [Theory]
    [InlineData("38=1.5|44=40|40=2", "35=j", "tag 38")]
    [InlineData("38=-1|44=40|40=2", "35=j", "tag 38")]
    [InlineData("38=0|44=40|40=2", "150=8|103=13", "quantity")]
    [InlineData("38=2147483647|44=40|40=2", "150=8|103=13", "quantity")]
    [InlineData("38=1|44=40.0000000001|40=2", "35=j", "tag 44")]
    [InlineData("38=1|44=100|40=2", "150=8", "range")]
    [InlineData("38=1|44=-1000000000|40=2", "150=8", "range")]
    [InlineData("38=1|40=2", "150=8", "price is needed")]
    [InlineData("38=1|40=1", "150=8|103=11", "Rule 5.10")]
    [InlineData("38=1|44=40|40=P", "35=j", "tag 40")]
    [InlineData("38=1|44=40|40=2|110=1", "35=j", "not supported")]
    [InlineData("38=1|44=40|40=2|18=G", "35=j", "tag 18")]
    [InlineData("38=1|44=40|40=2|9001=X", "35=j", "R, A")]
    [InlineData("38=1|44=40|40=2|9010=R", "35=3|373=0|371=9010", "")]
    [InlineData("44=40|40=2", "35=j|380=5", "tag 38")]
    [InlineData("38=one|44=40|40=2", "35=3|371=38", "")]
    [InlineData("38=1|44=40", "35=3|371=40", "")]
    public void A_bad_order_is_told_why_and_the_next_is_taken(string fields, string answer, string words)
    {
        var a = _venue.LogOn("A");
        a.Ask("D", $"11=bad|55={Binary}|54=1|60={FixText.Now}|{fields}").Has(answer).Says(words);
        a.Order(Binary, 1, "40").Has("150=0");
    }

    private static string Cancel(string old, string name) => $"41={old}|11={name}|55={Binary}|54=1|38=1|60={FixText.Now}";

    private static string Positions(string account) =>
        $"710=p|724=0|453=1|448=me|447=D|452=1|1={account}|581=2|715=20200106|60={FixText.Now}";
}
