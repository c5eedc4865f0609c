using Touchline.Market;
using Touchline.Venue.Nfx.Trades;
using static Touchline.Venue.Tests.Desk;

namespace Touchline.Venue.Tests;

public sealed class TradeReviewTests
{
    private readonly NfxDesk _desk = NfxDesk.Unlimited();

    [Fact]
    public void Only_a_trade_outside_the_non_reviewable_range_is_busted_and_only_once()
    {
        _desk.Cross(3, 58);

        Assert.Equal("Rejected NonReviewable", Review(trueMarket: 57));
        Assert.Equal("Busted 3@58", Review(trueMarket: 56.99m));
        Assert.Equal("Rejected UnknownTrade", Review(trueMarket: 56.99m));
    }

    [Fact]
    public void An_adjustment_gives_a_trade_a_new_price_on_the_tick()
    {
        _desk.Cross(3, 60);
        _desk.Restart();

        Assert.Equal("Rejected OffTick", Review(57, adjusted: 58.001m));
        Assert.Equal("Adjusted 3@58", Review(57, adjusted: 58));
        Assert.Equal("Average 3@58", Average(Side.Buy));
    }

    [Fact]
    public void A_party_must_ask_within_ten_minutes_but_the_exchange_may_act_later()
    {
        _desk.Cross(3, 60);
        _desk.At("2019-11-05T09:10:00-05:00");
        Assert.Equal("Adjusted 3@59", Review(57, 59, Requester.Party));

        _desk.At("2019-11-05T09:10:01-05:00");
        Assert.Equal("Rejected LateRequest", Review(57, by: Requester.Party));
        Assert.Equal("Busted 3@59", Review(57));
    }

    [Fact]
    public void Any_option_trade_may_be_reviewed()
    {
        _desk.In("TOQ 2020-03 C 60").Cross(1, 2);

        Assert.Equal("Busted 1@2", Review(trueMarket: 2));
    }

    [Fact]
    public void Parties_in_agreement_have_no_deadline_but_are_still_bound_by_the_range()
    {
        _desk.Cross(3, 58);
        _desk.At("2019-11-05T12:00:00-05:00");

        Assert.Equal("Rejected NonReviewable", Review(57.5m, by: Requester.Mutual));
        Assert.Equal("Busted 3@58", Review(55, by: Requester.Mutual));
    }

    [Fact]
    public void A_trade_older_than_the_log_cannot_be_reviewed()
    {
        for (var trade = 0; trade <= Small.Trades; trade++)
        {
            _desk.Cross(1, 60);
        }

        Assert.Equal("Rejected UnknownTrade", Review(57));
    }

    [Theory]
    [InlineData(57, 57.01, 57, 57.006666667)]
    [InlineData(-37, -36.99, -37, -36.993333333)]
    public void An_average_price_is_weighted_and_rounds_up_for_buys_and_down_for_sells(
        decimal price, decimal buy, decimal sell, decimal exact)
    {
        _desk.Cross(1, price);
        _desk.Cross(2, price + 0.01m);

        Assert.Equal($"Average 3@{buy}", Average(Side.Buy));
        Assert.Equal($"Average 3@{sell}", Average(Side.Sell));
        Assert.Equal(P(exact), _desk.Events[0].Basis);
    }

    [Fact]
    public void An_average_covers_a_group_of_accounts_and_never_mixes_in_house_trades_or_other_instructions()
    {
        _desk.Nfx.SetAccount(0, new() { Group = 1 });
        _desk.Nfx.SetAccount(1, new() { Group = 1 });
        _desk.Send(_desk.Offer(1, 57, account: 9), _desk.Offer(1, 58, account: 9), _desk.Offer(9, 70, account: 9));
        _desk.Send(_desk.Bid(1, 57), _desk.Bid(1, 58, account: 1), _desk.Bid(1, 70) with { Origin = Origin.House });
        Assert.Equal("Average 2@57.5", Average(Side.Buy));
        Assert.Equal("Rejected NothingToAverage", Average(Side.Sell));

        _desk.Buy(1, null, OrderType.Market, TimeInForce.Ioc);
        Assert.Equal("Rejected MixedAverage", Average(Side.Buy));
        Assert.Equal("Average 1@70", Average(Side.Buy, order: 7));
    }

    private string Review(decimal trueMarket, decimal? adjusted = null, Requester by = Requester.Exchange) =>
        _desk.Do(() => _desk.Nfx.Reviews.Review(1, P(trueMarket), adjusted is null ? Price.None : P(adjusted.Value), by));

    private string Average(Side side, long? order = null) => _desk.Do(() => _desk.Nfx.Reviews.Average(0, _desk.Book, side, order));
}
