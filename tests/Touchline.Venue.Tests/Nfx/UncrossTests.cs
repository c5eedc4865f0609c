using static Touchline.Venue.OrderType;

namespace Touchline.Venue.Tests;

public sealed class UncrossTests
{
    private readonly NfxDesk _desk = new(time: "2019-11-04T18:50:00-05:00");

    [Fact]
    public void All_crossed_orders_trade_at_the_price_with_the_most_volume_and_matching_starts()
    {
        // 57.01 trades 10, 57.02 trades 15 and 57.03 trades 10.
        _desk.Send(_desk.Bid(10, 57.03m), _desk.Bid(10, 57.02m), _desk.Offer(10, 57.01m), _desk.Offer(5, 57.02m));

        Assert.Equal("#1x#3 10@57.02; #2x#4 5@57.02; Open", Open());
        Assert.Equal("#2x#5 1@57.02", _desk.Sell(1, 57));
    }

    [Fact]
    public void Of_prices_with_equal_volume_the_one_with_the_least_imbalance_wins()
    {
        _desk.SettleYesterday(NfxDesk.Crude, 57);
        _desk.Send(_desk.Bid(10, 57.02m), _desk.Bid(5, 57.01m), _desk.Offer(10, 57.01m), _desk.Offer(1, 57.02m));

        Assert.Equal("#1x#3 10@57.02; Open", Open());
    }

    [Theory]
    [InlineData(56.5, 57)]
    [InlineData(57.04, 57.04)]
    [InlineData(57.045, 57.04)]
    [InlineData(57.5, 57.1)]
    public void Of_prices_with_equal_imbalance_the_nearest_to_the_prior_settlement_wins_and_then_the_lower(
        decimal settlement, decimal price)
    {
        _desk.SettleYesterday(NfxDesk.Crude, settlement);
        _desk.Send(_desk.Bid(1, 57.1m), _desk.Offer(1, 57));

        Assert.Equal($"#1x#2 1@{price}; Open", Open());
    }

    [Fact]
    public void After_a_halt_the_last_price_counts_before_the_prior_settlement()
    {
        _desk.SettleYesterday(NfxDesk.Crude, 57);
        Open();
        _desk.Cross(1, 57.07m);
        _desk.To(Phase.Halted);
        _desk.To(Phase.PreOpen);
        _desk.Send(_desk.Bid(1, 57.1m), _desk.Offer(1, 57));

        Assert.Equal("#3x#4 1@57.07; Open", _desk.To(Phase.Open));
    }

    [Fact]
    public void Icebergs_count_in_full_and_quotes_count_and_stops_do_not()
    {
        _desk.Stop(Side.Buy, 50, 58, limit: 58);
        _desk.Send(_desk.Bid(4, 57.05m) with { Display = 2 }, _desk.Offer(2, 57));
        _desk.Quote(_desk.Offer(2, 57.05m));

        Assert.Equal("#2x#3 2@57.05; #2x#4 2@57.05; Open", Open());
    }

    [Fact]
    public void An_IOC_order_joins_and_its_remainder_is_cancelled()
    {
        _desk.Send(_desk.Bid(5, 57, tif: TimeInForce.Ioc), _desk.Offer(2, 57));

        Assert.Equal("#1x#2 2@57; Cancelled #1 3 ImmediateOrCancel; Open", Open());
    }

    [Fact]
    public void A_market_to_limit_order_goes_first_and_rests_at_the_auction_price()
    {
        _desk.Send(_desk.Bid(1, 57), _desk.Bid(5, null, MarketToLimit), _desk.Offer(2, 57));

        Assert.Equal("#2x#3 2@57; Repriced #2 3@57; Open", Open());
    }

    [Fact]
    public void The_uncross_triggers_stops()
    {
        _desk.Stop(Side.Buy, 1, 57);
        _desk.Send(_desk.Bid(1, 57), _desk.Offer(2, 57));

        Assert.Equal("#2x#3 1@57; Open; Triggered #1; #1x#3 1@57", Open());
    }

    [Fact]
    public void Without_an_uncross_the_first_trade_is_the_opening_price()
    {
        Open();
        _desk.Send(_desk.Offer(1, 57), _desk.Offer(1, 57.01m), _desk.Bid(2, 57.01m));

        Assert.Equal(Desk.P(57), Assert.Single(_desk.Events, each => each.Type == VenueEventType.Opening).Price);
    }

    private string Open() => _desk.At("2019-11-04T19:00:00-05:00");
}
