using Touchline.Feeds.Mdp;
using Touchline.Market;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp;

public class InstrumentTests
{
    private const int UpdateActionOffset = 12 + 10 + 5;

    private readonly Listener _feed = new();

    [Theory]
    [InlineData("0.01", "-3763", "-37.63")]
    [InlineData("0.000001", "9950.5", "0.0099505")]
    [InlineData("0.3", "5", "1.5")]
    [InlineData("100", "2.5", "250")]
    [InlineData("0.000001", "0.0005", "flag #0 2-2")]
    [InlineData("0.3", "0.000000001", "flag #0 2-2")]
    [InlineData("1000000000", "1000000000", "flag #0 2-2")]
    public void A_price_is_multiplied_by_the_display_factor_exactly_or_not_at_all(string factor, string wire, string news)
    {
        _feed.A(Definition(1, "CLM0", Price.Parse(factor).ToDecimal()), Trade(2, price: Price.Parse(wire).ToDecimal()));

        Assert.Equal(news, _feed.News());
        Assert.Equal(news.StartsWith('f') ? 1 : 0, _feed[FeedCounter.UnusablePrices]);
    }

    [Fact]
    public void A_definition_is_announced_only_when_it_changes() =>
        Assert.Equal("#0 is CLM0, CLM0 3", _feed.A(Definition(1, "CLM0"), Definition(2, "CLM0"), Trade(3)).News(names: true));

    [Fact]
    public void A_definition_that_comes_after_ticks_flags_them_and_keeps_the_book()
    {
        _feed.A(Book(1, Bid(1, 1000)), Trade(2)).Hear(FeedLine.Definitions, Definition(1, "CLM0", 0.01m, loop: 1)).A(Book(3, Offer(1, 1100)));

        Assert.Equal("#0 is 7, 7 1000/, 7 2, #0 is CLM0, flag #0 2-2, CLM0 10/11", _feed.News(names: true));
    }

    [Fact]
    public void An_instrument_defined_after_a_gap_is_told_of_it()
    {
        _feed.A(Heartbeat(10, 10)).Wait(50).Hear(FeedLine.Definitions, Definition(1, "CLM0", loop: 1));

        Assert.Equal("late-join 1+9, flag 10-10, #0 is CLM0, flag #0 10-10", _feed.News(names: true));
    }

    [Fact]
    public void A_reused_security_id_is_a_new_instrument_with_an_empty_book()
    {
        _feed.A(Definition(1, "CLM0"), Book(2, Bid(1, 10), Offer(1, 11))).News();

        Assert.Equal("#0 is NGZ5, NGZ5 0.003/", _feed.A(Definition(3, "NGZ5", 0.001m), Book(4, Bid(1, 3))).News(names: true));
    }

    [Fact]
    public void A_lagging_definitions_feed_does_not_bring_the_old_name_back()
    {
        _feed.A(Definition(1, "CLM0"), Definition(2, "NGZ5")).Hear(FeedLine.Definitions, Definition(1, "CLM0", loop: 1)).A(Trade(3));

        Assert.Equal("#0 is CLM0, #0 is NGZ5, NGZ5 3", _feed.News(names: true));
    }

    [Fact]
    public void A_new_security_is_announced_whatever_time_its_definition_gives()
    {
        var before1970 = Definition(1, "CLM0", loop: 1).With(UpdateActionOffset + sizeof(long), 0x80);

        Assert.Equal("#0 is CLM0, CLM0 1", _feed.Hear(FeedLine.Definitions, before1970).A(Trade(1)).News(names: true));
    }

    [Fact]
    public void A_mapping_names_a_security_and_prevails_over_its_definition()
    {
        var feed = new Listener(Listener.Usual with
        {
            Mappings = [new(7, new Symbol("EUR/USD"), Price.Parse("0.0001")), new(8, new Symbol("CL"))],
        });

        feed.A(Trade(1), Definition(2, "6EZ6", 0.5m), Trade(3), Definition(4, "CLM0", 0.01m, security: 8), Trade(5, security: 8));

        Assert.Equal("#0 is EUR/USD, EUR/USD 0.0001, EUR/USD 0.0003, #1 is CL, CL 0.05", feed.News(names: true));
    }

    [Fact]
    public void A_mapped_security_whose_factor_comes_after_its_ticks_is_flagged()
    {
        var feed = new Listener(Listener.Usual with { Mappings = [new(7, new Symbol("CL"))] });

        feed.A(Trade(1, price: 2000), Definition(2, "CLM0", 0.01m), Trade(3, price: 2001));

        Assert.Equal("2000, flag #0 1-1, 20.01", feed.News());
    }

    [Fact]
    public void A_full_table_keeps_its_securities_and_flags_the_ticks_of_new_ones()
    {
        var feed = new Listener(Listener.Usual with { MaxInstruments = 1 });

        feed.A(Trade(1), Trade(2, security: 8), Book(3, Bid(1, 1, security: 9)), Definition(4, "CLM0", security: 10), Trade(5));

        Assert.Equal("1, flag 2-2, flag quotes 3-3, 5", feed.News());
        Assert.Equal(3, feed[FeedCounter.RefusedInstrumentEntries]);
    }

    [Fact]
    public void The_weekly_restart_frees_the_places_of_expired_and_deleted_securities()
    {
        const double Week = 7 * 86_400e3;
        var feed = new Listener(Listener.Usual with { MaxInstruments = 3 });
        feed.A(Definition(1, "CLM0", expiry: At(1000)), Definition(2, "CLN0", security: 8), Definition(3, "CLQ0", security: 9));
        feed.A(Definition(4, "CLN0", security: 8).With(UpdateActionOffset, (byte)'D')).News();

        feed.A(Trade(1, Week, security: 20), Trade(2, Week, security: 21), Trade(3, Week, security: 9)).Wait(50);

        Assert.Equal("restart, #1 is 20, 20 1, #0 is 21, 21 2, CLQ0 3", feed.News(names: true));
    }

    [Fact]
    public void A_symbol_ends_where_its_text_does() =>
        Assert.Equal("#0 is CL", _feed.A(Definition(1, "CL \n\u001b[2J")).News(names: true));
}
