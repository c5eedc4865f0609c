using Touchline.Venue.Books;
using static Touchline.Venue.OrderType;
using static Touchline.Venue.Tests.Desk;
using static Touchline.Venue.TimeInForce;

namespace Touchline.Venue.Tests;

public sealed class OrderTypeTests
{
    private readonly NfxDesk _desk = NfxDesk.Unlimited();

    public OrderTypeTests() => _desk.Send(_desk.Offer(2, 57), _desk.Offer(2, 58));

    [Fact]
    public void A_market_order_sweeps_the_best_prices_and_must_be_FOK_or_IOC()
    {
        Assert.Equal("Rejected TimeInForceNotAllowed", _desk.Buy(5, null, OrderType.Market));
        Assert.Equal("#4x#1 2@57; #4x#2 2@58; Cancelled #4 1 ImmediateOrCancel", _desk.Buy(5, null, OrderType.Market, Ioc));
    }

    [Fact]
    public void A_limit_order_trades_at_its_price_or_better_and_rests()
    {
        Assert.Equal("#3x#1 2@57", _desk.Buy(5, 57.5m, tif: Gtc));
        Assert.Equal("#3 buy 3@57.5; #2 sell 2@58", _desk.Resting());
    }

    [Fact]
    public void A_market_to_limit_order_takes_one_level_and_rests_at_its_price()
    {
        Assert.Equal("Repriced #3 5@57; #3x#1 2@57", _desk.Buy(5, null, MarketToLimit));
        Assert.Equal("#3 buy 3@57; #2 sell 2@58", _desk.Resting());
    }

    [Fact]
    public void A_market_to_limit_order_with_nothing_opposite_is_cancelled() =>
        Assert.Equal("Cancelled #3 1 NoMarket", _desk.Sell(1, null, MarketToLimit));

    [Fact]
    public void A_trade_at_the_stop_price_turns_a_stop_into_an_IOC_market_order()
    {
        Assert.Equal("", _desk.Stop(Side.Buy, 4, 57));
        Assert.Equal("#4x#1 1@57; Triggered #3; #3x#1 1@57; #3x#2 2@58; Cancelled #3 1 ImmediateOrCancel", _desk.Buy(1, 57));
    }

    [Fact]
    public void A_sell_stop_waits_for_a_trade_at_or_below_it()
    {
        _desk.Buy(1, 55);
        _desk.Stop(Side.Sell, 1, 56);

        Assert.Equal("#5x#1 1@57", _desk.Buy(1, 57));
        Assert.Equal("#7x#6 1@56; Triggered #4; #3x#4 1@55", _desk.Cross(1, 56));
    }

    [Fact]
    public void Stops_cascade_in_order_of_entry_behind_those_triggered_before()
    {
        _desk.Sell(9, 59);
        _desk.Stop(Side.Buy, 1, 58);
        _desk.Stop(Side.Buy, 2, 57);
        _desk.Stop(Side.Buy, 1, 56);

        Assert.Equal("#7x#1 2@57; Triggered #5; #5x#2 2@58; Triggered #6; #6x#3 1@59; Triggered #4; #4x#3 1@59", _desk.Buy(2, 57));
    }

    [Fact]
    public void A_triggered_stop_limit_order_rests_at_its_limit()
    {
        _desk.Stop(Side.Buy, 4, 57, limit: 57.5m);

        Assert.Equal("#4x#1 1@57; Triggered #3; #3x#1 1@57", _desk.Buy(1, 57));
        Assert.Equal("#3 buy 3@57.5; #2 sell 2@58", _desk.Resting());
    }

    [Fact]
    public void A_buy_stop_limit_below_the_market_waits_for_a_fall_and_a_sell_above_it_for_a_rise()
    {
        _desk.Cross(1, 56);
        _desk.Stop(Side.Buy, 1, 55, limit: 50);
        _desk.Stop(Side.Sell, 1, 56.5m, limit: 60);

        Assert.Equal("#8x#7 1@56", _desk.Cross(1, 56));
        Assert.Equal("#10x#9 1@55; Triggered #5", _desk.Cross(1, 55));
        Assert.Equal("#12x#11 1@56.5; Triggered #6", _desk.Cross(1, 56.5m));
    }

    [Fact]
    public void An_icebergs_next_slice_joins_the_back_of_the_queue_and_the_last_is_what_remains()
    {
        _desk.Send(_desk.Bid(7, 56) with { Display = 3 }, _desk.Bid(2, 56));

        Assert.Equal(new DepthLevel(P(56), 5, 2), _desk.Book.Best(Side.Buy));
        Assert.Equal("#3x#5 3@56; #4x#5 2@56; #3x#5 3@56; #3x#5 1@56", _desk.Sell(20, 56));
    }

    [Fact]
    public void An_iceberg_keeps_its_place_only_when_it_shrinks()
    {
        _desk.Send(_desk.Bid(9, 56) with { Display = 3 }, _desk.Bid(2, 56));
        _desk.Replace(3, order => order with { Quantity = 8 });
        Assert.StartsWith("#3 buy 8@56; #4", _desk.Resting());

        _desk.Replace(3, order => order with { Display = 4 });
        Assert.StartsWith("#4 buy 2@56; #3", _desk.Resting());
    }

    [Fact]
    public void An_iceberg_of_over_ten_thousand_slices_is_refused() =>
        Assert.Equal("Rejected BadDisplay", _desk.Send(_desk.Bid(10_001, 56) with { Display = 1 }));

    [Fact]
    public void A_fill_or_kill_order_fills_whole_or_leaves_the_book_untouched()
    {
        Assert.Equal("Cancelled #3 3 FillOrKill", _desk.Buy(3, 57, tif: Fok));
        Assert.Equal("#4x#1 2@57; #4x#2 1@58", _desk.Buy(3, 58, tif: Fok));
    }

    [Fact]
    public void An_immediate_or_cancel_order_fills_what_it_can() =>
        Assert.Equal("#3x#1 2@57; Cancelled #3 1 ImmediateOrCancel", _desk.Buy(3, 57, tif: Ioc));

    [Fact]
    public void A_cross_order_is_refused_for_want_of_a_crossing_rule() => Assert.Equal("Rejected TypeNotAllowed", _desk.Buy(1, 57, Cross));

    [Fact]
    public void An_order_needs_a_trader_a_CTI_code_and_an_origin_and_a_customers_gets_no_priority()
    {
        var desk = new NfxDesk(options: Small with { ChecksAccounts = true });
        desk.Nfx.SetAccount(0, new AccountTerms { Limits = new(Order: 100) });
        var house = desk.Bid(1, 57) with { Trader = 7, Cti = 2, Origin = Origin.House };

        Assert.All([house with { Trader = 0 }, house with { Cti = 5 }, house with { Origin = Origin.None }], order =>
            Assert.Equal("Rejected MissingTags", desk.Send(order)));
        desk.Send(house, house with { Id = 2, Cti = 4, Origin = Origin.Segregated });
        Assert.Equal("#1x#3 1@57", desk.Send(house with { Id = 3, Side = Side.Sell }));
    }
}
