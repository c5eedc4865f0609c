using Touchline.Engine;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Records;
using Touchline.Gateway.Reports;
using Touchline.Gateway.Sequence;
using Touchline.Gateway.Tests.Support;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Tests.Fix;

public sealed class FollowingTests
{
    private static readonly string Bracket = Listed.Bracket.Id, Binary = Listed.Binary.Id;

    [Fact]
    public void A_touch_closes_the_book_before_any_later_order_and_its_settlement_pays()
    {
        using var venue = new RunningVenue();
        var (a, b) = (venue.LogOn("A"), venue.LogOn("B"));
        a.Order(Bracket, 5, "1.1100");
        b.Order(Bracket, -2, "1.1100");
        _ = (a.Drain(), b.Drain());

        venue.Processor.Publish(Listed.Bracket.Event(EventType.Touched));
        b.Order(Bracket, -3, "1.1100").Has("150=8|103=4");
        a.Next().Has("150=C|39=C|14=2|151=0");

        venue.Processor.Publish(Listed.Bracket.Settled("1.1251", 250, 0));
        a.Next().Has($"35=AP|325=Y|55={Bracket}|704=2|708=500|730=1.1251");
        b.Next().Has("35=AP|705=2|708=0");
        a.Ask("BB", "909=f").Has("901=10300|899=10300");
        b.Ask("BB", "909=f").Has("901=9700");
    }

    [Fact]
    public void A_held_contract_keeps_its_collateral_across_a_restart_until_it_is_settled_or_voided()
    {
        using var venue = new RunningVenue();
        var (a, b) = (venue.LogOn("A"), venue.LogOn("B"));
        _ = (a.Order(Bracket, 5, "1.1100"), b.Order(Bracket, -2, "1.1100"), a.Drain(), b.Drain(), a.Order(Binary, 1, "40"), b.Order(Binary, -1, "40"));
        _ = (a.Drain(), b.Drain(), b.Ask("x", "320=r|559=4|263=1"));

        venue.Processor.Publish(Listed.Bracket.Event(EventType.Held), Listed.Binary.Event(EventType.Held));
        b.Next().Has($"35=f|55={Bracket}|326=4|58=held");
        a.Next().Has("150=C|14=2");
        a.Order(Bracket, 1, "1.1100").Has("150=8|103=4");
        venue.Stop();
        venue.Start();
        a.LogOn(venue.Port).Ask("BB", "909=f").Has("901=9760");

        venue.Processor.Publish(Listed.Bracket.Event(EventType.Voided), Listed.Binary.Settled("61", 100, 0));
        a.Next().Has($"35=AP|55={Bracket}|704=2|708=200|58=void");
        a.Next().Has($"35=AP|55={Binary}|708=100");
        b.LogOn(venue.Port).Drain();
        b.Ask("BB", "909=f").Has("901=9940");
    }

    [Fact]
    public void The_operators_halt_stops_the_next_order_and_a_jump_halts_too()
    {
        using var venue = new RunningVenue();
        var a = venue.LogOn("A");
        venue.Processor.SetIndex("CL", null);
        venue.Processor.Publish(new EngineEvent { Type = EventType.Control, Underlying = new Symbol("CL"), Reason = Reason.Halt });
        a.Order(Binary, 1, "40").Has("150=8|103=2");

        foreach (var (flags, answer) in new[] { (IndexWarnings.Halted, "8"), (IndexWarnings.None, "0"), (IndexWarnings.Jump, "8") })
        {
            venue.Processor.SetIndex("CL", "60", flags);
            a.Order(Binary, 1, "40").Has($"150={answer}");
        }
    }

    [Fact]
    public void In_a_cluster_an_unreplicated_touch_halts_its_underlying_and_nothing_is_paid_until_it_is_replicated()
    {
        using var venue = new RunningVenue();
        var (a, b) = (venue.LogOn("A"), venue.LogOn("B"));
        _ = (a.Order(Bracket, 5, "1.1100"), b.Order(Bracket, -2, "1.1100"), a.Drain(), b.Drain());
        venue.Stop();
        using var node = new NodeFile(venue.Settings.Follow[0]);
        node.Write(default);
        venue.Start();
        a.LogOn(venue.Port).Await(Bracket, "halted");
        venue.Processor.Advance(TimeSpan.FromSeconds(1));
        node.Write(new NodeState { ReplicatedSeq = venue.Processor.LastSeq });
        a.Await(Bracket).Await(Binary);

        venue.Processor.Publish(Listed.Bracket.Event(EventType.Touched), Listed.Bracket.Settled("1.1251", 250, 0));
        b.LogOn(venue.Port).Order(Bracket, -3, "1.1100").Has("150=8|103=2");
        b.Order(Binary, 1, "40").Has("150=0");
        a.Ask("BB", "909=f").Has("901=9800|899=9500");

        node.Write(new NodeState { ReplicatedSeq = venue.Processor.LastSeq });
        a.Next().Has("150=C");
        a.Next().Has("35=AP|708=500");
        a.Await(Listed.CallSpread.Id);
    }

    [Fact]
    public void A_subscriber_hears_of_listings_halts_and_closes()
    {
        using var venue = new RunningVenue();
        var a = venue.LogOn("A");
        a.Ask("x", "320=r|559=4|263=1");

        venue.Processor.Publish(Listed.OtherBinary.Event(EventType.Listed));
        a.Next().Has($"35=f|55={Listed.OtherBinary.Id}|326=17|202=61.25");
        venue.Processor.Publish(Listed.OtherBinary.Settled("60", 0, 100));
        a.Next().Has("326=4|58=expiry");
        venue.Processor.SetIndex("CL", "60", IndexWarnings.Stale);
        a.Next().Has($"55={Binary}|326=2").Says("stale");
        venue.Processor.SetIndex("CL", "60", IndexWarnings.Gap);
        a.Next().Has("326=17");
    }

    [Fact]
    public void Only_the_books_of_a_missing_index_halt_and_their_orders_can_still_be_cancelled()
    {
        using var venue = new RunningVenue();
        var a = venue.LogOn("A");
        a.Order(Binary, 1, "40", "one");
        venue.Stop();
        venue.Start(settings => settings with { Silence = TimeSpan.FromMilliseconds(300) });
        a.LogOn(venue.Port).Await(Binary);

        venue.Processor.SetIndex("CL", null);
        a.Await(Binary, "halted").Await(Bracket).Order(Binary, 1, "40").Has("150=8|103=2");
        a.Ask("F", $"41=one|11=two|55={Binary}|54=1|38=1|60={FixText.Now}").Has("150=4");

        venue.Processor.SetIndex("CL", "60");
        a.Await(Binary);
    }

    [Fact]
    public void All_books_halt_while_the_processor_is_down()
    {
        using var venue = new RunningVenue();
        var a = venue.LogOn("A");
        venue.Processor.Dispose();
        a.Await(Binary, "halted").Await(Bracket, "halted");
        venue.Stop();
        venue.Start();
        venue.AwaitNotice("no tick processor is writing");
        a.LogOn(venue.Port).Await(Binary, "halted");

        venue.Processor = new StandInProcessor(venue.Settings.Follow[0]);
        a.Await(Binary).Await(Bracket);
    }

    [Fact]
    public void What_the_processor_published_while_the_venue_was_down_is_taken_once()
    {
        using var venue = new RunningVenue();
        var (a, b) = (venue.LogOn("A"), venue.LogOn("B"));
        a.Order(Binary, 1, "40");
        b.Order(Binary, -1, "40");
        a.Drain();
        venue.Stop();
        venue.Processor.Publish(Listed.Binary.Settled("61", 100, 0));
        venue.Start();
        venue.Stop();
        venue.Start();

        Assert.Single(a.LogOn(venue.Port).Drain()).Has("35=AP|708=100|43=Y");
        a.Ask("BB", "909=f").Has("901=10060");
        Assert.Equal(3, venue.Entries.OfType<ListNadex>().Count());
    }

    [Fact]
    public void A_journal_that_lost_its_end_is_read_again_and_nothing_is_missed_or_paid_twice()
    {
        using var venue = new RunningVenue();
        var (a, b, ticks) = (venue.LogOn("A"), venue.LogOn("B"), venue.Settings.Follow[0]);
        _ = (a.Order(Binary, 1, "40"), b.Order(Binary, -1, "40"), a.Drain(), b.Drain(), a.Order(Bracket, 1, "1.11"),
            b.Order(Bracket, -1, "1.11"));
        venue.Processor.Dispose();
        var beforeTheCut = Directory.GetFiles(ticks).ToDictionary(path => path, File.ReadAllBytes);
        venue.Processor = new StandInProcessor(ticks);
        venue.Processor.Publish(Listed.Binary.Settled("61", 100, 0));
        Assert.Single(a.Drain(), message => message.Type == "AP");
        venue.Stop();
        venue.Processor.Dispose();

        Directory.Delete(ticks, recursive: true);
        beforeTheCut.ToList().ForEach(file => venue.Scratch.Write(file.Key, file.Value));
        venue.Processor = new StandInProcessor(ticks);
        venue.Processor.Publish(Listed.Bracket.Settled("1.125", 250, 0), Listed.Binary.Settled("61", 100, 0));
        venue.Processor.Advance(TimeSpan.FromSeconds(1));
        venue.Start();

        venue.AwaitNotice("read again from its start");
        Assert.Single(a.LogOn(venue.Port).Drain()).Has($"35=AP|55={Bracket}|708=250");
    }

    [Fact]
    public void A_contract_that_a_new_journal_lacks_stays_halted_until_the_operator_gives_its_value()
    {
        using var venue = new RunningVenue(settings => settings with { SettlementPrices = $"{settings.Journal.Folder}.csv" });
        var (a, b) = (venue.LogOn("A"), venue.LogOn("B"));
        _ = (a.Order(Bracket, 2, "1.11"), b.Order(Bracket, -2, "1.11"), a.Drain());
        File.WriteAllText(venue.Settings.SettlementPrices!, $"date,contract,price,kind\n2020-01-06,{Bracket},1.1123,final\n");
        venue.AwaitNotice("only a final price, once it has expired");
        File.Move(venue.Settings.SettlementPrices!, venue.Scratch.PathOf("later.csv"));
        venue.Stop();
        venue.Processor.Dispose();

        venue.Processor = new StandInProcessor(venue.Scratch.PathOf("new"), Listed.Binary);
        venue.Start(settings => settings with { Follow = [venue.Scratch.PathOf("new")] });
        venue.AwaitNotice($"{Bracket} is not in the processor's new journal");
        a.LogOn(venue.Port).Await(Binary).Await(Bracket, "halted");

        File.Move(venue.Scratch.PathOf("later.csv"), venue.Settings.SettlementPrices!);
        a.Next().Has($"35=AP|55={Bracket}|708=246");
    }

    [Fact]
    public void Two_processors_may_share_the_underlyings_but_not_both_publish_one()
    {
        using var venue = new RunningVenue();
        var gold = Listed.Binary with { Underlying = "GC" };
        using var second = new StandInProcessor(venue.Scratch.PathOf("second"), ["GC"], gold);
        venue.Stop();
        venue.Start(settings => settings with { Follow = [.. settings.Follow, venue.Scratch.PathOf("second")] });
        var a = venue.LogOn("A").Await(gold.Id);

        second.SetIndex("CL", "60");

        Assert.Null(a.TryNext());
        Assert.Contains("CL is also in", Assert.Throws<InputException>(venue.Stop).Message);
    }

    [Fact]
    public void A_processor_on_another_clock_is_not_traded_on_and_the_operator_is_told()
    {
        using var venue = new RunningVenue(settings => settings with { Clock = VenueClock.System });
        venue.AwaitNotice("--clock feed");
        Assert.DoesNotContain(venue.Entries, entry => entry is SetIndexState { State: IndexState.Live });
    }

    [Fact]
    public void The_index_decides_fast_markets_and_contracts_outside_their_range()
    {
        using var venue = new RunningVenue(settings =>
            settings with { FastMarkets = [new("EUR/USD", Price.Parse("0.0050"), TimeSpan.FromSeconds(10), TimeSpan.FromSeconds(30))] });
        var (maker, spread) = (venue.LogOn("MM"), Listed.CallSpread.Id);
        Quote("1.1070", "1.1078");
        Pass(100);
        Quote("1.1050", "1.1090");
        Pass(20);
        venue.Processor.SetIndex("EUR/USD", "1.1030");
        Pass(30);
        Pass(5);
        venue.Processor.SetIndex("EUR/USD", "1.0999");
        Pass(7);
        venue.Stop();

        var time = MakerTime.Of(StepLog.ReadAll(venue.Settings.Journal.Folder, Assert.Fail), Period.Always, byContract: true)
            .Single(each => each.Contract == spread);
        Assert.Equal(
            (100, 25, 30, 7), (time[Standing.Quoted], time[Standing.Missed], time[Standing.FastMarket], time[Standing.OutsideRange]));

        void Quote(string bid, string offer) =>
            maker.Ask("i", $"117=q|296=1|302=1|304=1|295=1|299=e|55={spread}|132={bid}|133={offer}|134=10|135=10").Has("297=0");

        void Pass(int seconds)
        {
            maker.Drain();
            venue.Processor.Advance(TimeSpan.FromSeconds(seconds));
            maker.Drain();
        }
    }

    [Fact]
    public void Nfx_settlement_prices_are_taken_from_a_file_as_it_grows_and_a_mistake_in_it_changes_nothing()
    {
        const string Future = "CLQ 2020-03", Start = "Date;Contract;Price;Kind\n2020-01-03;clq 2020-03;60,00;\n";
        using var venue = new RunningVenue(settings => settings with
        {
            Nfx = [new ListNfx(NfxProducts.Parse(Future), null)],
            SettlementPrices = $"{settings.Journal.Folder}.csv",
        });
        var (a, b) = (venue.LogOn("A"), venue.LogOn("B"));
        a.Order(Future, 2, "60.10").Has("150=0");
        b.Ask("D", $"11=m|55={Future}|54=2|38=2|40=1|59=3|60={FixText.Now}").Has("150=0");
        a.Next().Has("31=60.1");

        File.WriteAllText(venue.Settings.SettlementPrices!, $"{Start}2020-01-06;CLQ 2020-03;61,00;\n2020-01-06;CLQ 2020-04;60,00;\n");
        venue.AwaitNotice("line 4");
        File.WriteAllText(venue.Settings.SettlementPrices!, $"{Start}2020-01-06;CLQ 2020-03;60,35;\n");

        a.Next().Has("35=AP|707=IMTM|708=500|730=60.35|715=20200106");
        a.Ask("BB", "909=f").Has("901=10000|900=10500");
    }

    [Fact]
    public void Changes_of_funding_are_paid_at_the_next_start_unless_they_are_not_covered()
    {
        using var venue = new RunningVenue();
        var a = venue.LogOn("A");
        a.Order(Binary, 10, "40");
        venue.Stop();

        var refusal = Assert.Throws<InputException>(() => venue.Start(settings => Funded(settings, 399)));
        Assert.Contains("take out $9601.00, and it has $9600.00 available", refusal.Message);

        venue.Start(settings => Funded(settings, 400));
        a.LogOn(venue.Port).Ask("BB", "909=f").Has("901=400|899=0");

        static VenueSettings Funded(VenueSettings settings, decimal dollars) =>
            settings with { Accounts = [settings.Accounts[0] with { Funding = dollars }, .. settings.Accounts.Skip(1)] };
    }
}
