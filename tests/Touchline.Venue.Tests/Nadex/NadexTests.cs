using Touchline.Engine;
using Touchline.Market;
using Touchline.Venue.Nadex;
using static Touchline.Venue.OrderType;
using static Touchline.Venue.Tests.Desk;

namespace Touchline.Venue.Tests;

public sealed class NadexTests
{
    private static readonly Contract Binary = new() { Kind = ContractKind.Binary, TickSize = P(0.25m), Expires = Timestamp.Parse("2020-09-21T19:00:00Z") };

    private readonly Desk _desk = Desk.Nadex(terms: NadexTerms.Of(Binary));

    [Fact]
    public void A_limit_order_fills_by_price_then_time_at_the_resting_prices_and_rests_at_its_own()
    {
        _desk.Send(_desk.Offer(1, 52), _desk.Offer(2, 51, PostOnlyReject), _desk.Offer(3, 51), _desk.Offer(4, 54));

        Assert.Equal("#5x#2 2@51; #5x#3 3@51; #5x#1 1@52", _desk.Buy(10, 53));
        Assert.Equal("#5x#6 4@53", _desk.Sell(4, 40));
    }

    [Fact]
    public void Only_accepted_orders_take_a_confirmation_number()
    {
        _desk.Send(_desk.Bid(1, 50), _desk.Bid(1, 50.1m), _desk.Bid(1, 49));

        Assert.Equal([1, 0, 2], _desk.Events.Select(each => each.Number));
    }

    [Theory]
    [InlineData(0, "Rejected OutOfRange")]
    [InlineData(0.25, "")]
    [InlineData(50.1, "Rejected OffTick")]
    [InlineData(99.75, "")]
    [InlineData(100, "Rejected OutOfRange")]
    public void A_binary_trades_in_quarters_strictly_between_0_and_100(decimal price, string outcome) =>
        Assert.Equal(outcome, _desk.Buy(1, price));

    [Theory]
    [InlineData(55, "Rejected OutOfRange")]
    [InlineData(55.01, "")]
    [InlineData(65, "Rejected OutOfRange")]
    public void A_spread_trades_strictly_between_its_floor_and_ceiling(decimal price, string outcome) => Assert.Equal(
        outcome, Desk.Nadex(terms: NadexTerms.Of(
            Binary with { Kind = ContractKind.CallSpread, Floor = P(55), Ceiling = P(65), TickSize = P(0.01m) })).Sell(1, price));

    [Fact]
    public void A_member_who_is_no_market_maker_may_send_only_limit_orders()
    {
        var desk = Desk.Nadex(Small with { ChecksAccounts = true });

        Assert.Equal("Rejected NotMarketMaker", desk.Buy(1, 50, PostOnlyAdjust));
        Assert.Equal("Rejected TypeNotAllowed", desk.Buy(1, null, OrderType.Market, TimeInForce.Ioc));
        Assert.Equal("", desk.Buy(1, 50));
    }

    [Fact]
    public void An_adjustment_that_would_leave_the_range_cancels_the_order()
    {
        _desk.Sell(1, 0.25m, PostOnlyReject);

        Assert.Equal("Cancelled #2 1 NoRoomToAdjust", _desk.Buy(1, 1, PostOnlyAdjust));
    }

    [Fact]
    public void A_replace_into_a_post_only_order_is_adjusted_like_a_new_order()
    {
        _desk.Send(_desk.Offer(1, 51, PostOnlyReject), _desk.Bid(5, 49, PostOnlyAdjust));

        Assert.Equal("Replaced #2; Repriced #2 5@50.75", _desk.Replace(2, order => order with { Price = P(52) }));
    }

    [Fact]
    public void A_halt_refuses_orders_and_allows_cancels()
    {
        _desk.Buy(1, 50);
        _desk.To(Phase.Halted);

        Assert.Equal("Rejected Halted", _desk.Sell(1, 50));
        Assert.Equal("Cancelled #1 1 Requested", _desk.Cancel(1));
    }

    [Fact]
    public void Expiry_cancels_every_order_at_the_closing_time()
    {
        _desk.Buy(1, 50);

        Assert.Equal("Expired; Cancelled #1 1 Expired", _desk.At("2020-09-22T00:00:00Z"));
        Assert.Equal(Binary.Expires, _desk.Events[^1].Time);
        Assert.Equal("Rejected Expired", _desk.Buy(1, 50));
    }
}
