using Touchline.Venue.Books;
using static Touchline.Venue.Tests.Desk;

namespace Touchline.Venue.Tests;

public sealed class RiskControlTests
{
    private readonly NfxDesk _desk = new();

    public RiskControlTests() => _desk.SettleYesterday(NfxDesk.Crude, 57);

    [Fact]
    public void An_order_that_would_reach_a_pre_trade_limit_is_refused_whole_until_a_cancel_makes_room()
    {
        _desk.Nfx.SetAccount(0, new() { Limits = new(Order: 8, Working: 10) });

        Assert.Equal("Rejected PreTradeLimit", _desk.Buy(8, 56));
        Assert.Equal("", _desk.Buy(7, 56));
        Assert.Equal("Rejected PreTradeLimit", _desk.Buy(3, 56));
        _desk.Cancel(2);
        Assert.Equal("", _desk.Buy(3, 56));
    }

    [Fact]
    public void A_quote_is_accepted_as_far_as_the_limit_allows()
    {
        _desk.Nfx.SetAccount(0, new() { Limits = new(Working: 10) });

        Assert.Equal("Rejected PreTradeLimit", _desk.Quote(_desk.Bid(20, 56), _desk.Offer(20, 58)));
        Assert.Equal("#1 buy 9@56", _desk.Resting());
    }

    [Fact]
    public void A_daily_limit_counts_fills_and_starts_again_with_the_trade_date()
    {
        _desk.Nfx.SetAccount(0, new() { Limits = new(Daily: 10) });
        _desk.Send(_desk.Bid(9, 57), _desk.Offer(9, 57, account: 1));

        Assert.Equal("Rejected PreTradeLimit", _desk.Buy(1, 57));
        _desk.At("2019-11-05T19:00:00-05:00");
        Assert.Equal("", _desk.Buy(9, 57));
    }

    [Fact]
    public void An_account_without_limits_may_not_trade()
    {
        var desk = new NfxDesk(options: Small with { ChecksAccounts = true });

        Assert.Equal("Rejected LimitsNotSet", desk.Send(desk.Bid(1, 57) with { Trader = 1, Cti = 1, Origin = Origin.House }));
    }

    [Fact]
    public void The_kill_switch_cancels_the_chosen_traders_orders_and_quotes_and_blocks_no_new_one()
    {
        _desk.Send(_desk.Bid(1, 56) with { Trader = 7 }, _desk.Bid(2, 56) with { Trader = 8 });
        _desk.In("CLQ 2020-02").Quote(_desk.Offer(3, 58) with { Trader = 7 });

        Assert.Equal(
            "Cancelled #1 1 MassCancel; Cancelled #3 3 MassCancel", _desk.Do(() => _desk.Nfx.MassCancel(new OrderFilter(0, Trader: 7))));
        Assert.Equal("", _desk.Send(_desk.Bid(1, 56) with { Trader = 7 }));
    }

    [Theory]
    [InlineData("Buy", 57.75, "")]
    [InlineData("Buy", 57.76, "Rejected PriceLimit")]
    [InlineData("Buy", 10, "")]
    [InlineData("Sell", 56.25, "")]
    [InlineData("Sell", 56.24, "Rejected PriceLimit")]
    public void The_price_limit_refuses_buys_above_and_sells_below_its_band(string side, decimal price, string outcome)
    {
        _desk.Buy(1, 50);

        Assert.Equal(outcome, _desk.Send(_desk.Bid(1, price) with { Side = Enum.Parse<Side>(side) }));
    }

    [Fact]
    public void The_price_limit_spares_market_orders_and_the_pre_open_and_can_be_switched_off()
    {
        _desk.Sell(1, 70);
        Assert.Equal("#2x#1 1@70", _desk.Buy(1, null, OrderType.Market, TimeInForce.Ioc));

        _desk.Nfx.Risk.SwitchPriceLimit(_desk.Book, on: false);
        Assert.Equal("", _desk.Buy(1, 80));

        _desk.Nfx.Risk.SwitchPriceLimit(_desk.Book, on: true);
        Assert.Equal("Rejected PriceLimit", _desk.Buy(1, 90));

        _desk.To(Phase.PreOpen);
        Assert.Equal("", _desk.Buy(1, 90));
    }

    [Fact]
    public void The_reference_price_starts_at_the_settlement_and_follows_higher_bids_lower_offers_and_trades()
    {
        decimal After(string _) => _desk.Nfx.Instruments[_desk.Book].Reference.ToDecimal();

        Assert.Equal(57, After(_desk.Buy(1, 56)));
        Assert.Equal(57, After(_desk.Buy(1, 57.5m, tif: TimeInForce.Ioc)));
        Assert.Equal(57.2m, After(_desk.Buy(1, 57.2m)));
        Assert.Equal(57.2m, After(_desk.Sell(2, 56.9m)));
        Assert.Equal(56.8m, After(_desk.Sell(1, 56.8m)));
        Assert.Equal(56.8m, After(_desk.Settle(NfxDesk.Crude, 60)));
        Assert.Equal(60, After(_desk.At("2019-11-05T19:00:00-05:00")));
        Assert.Equal(61, After(_desk.Do(() => _desk.Nfx.Risk.SetReference(_desk.Book, P(61)))));
    }

    [Fact]
    public void The_price_limit_doubles_while_no_bid_or_offer_rests()
    {
        Assert.Equal("Rejected PriceLimit", _desk.Buy(1, 58.51m));
        Assert.Equal("", _desk.Buy(1, 58.5m));
    }

    [Theory]
    [InlineData("Allow", "#1x#3 1@57; #2x#3 1@57")]
    [InlineData("CancelResting", "Cancelled #1 1 SelfMatch; #2x#3 1@57")]
    [InlineData("CancelIncoming", "Cancelled #3 2 SelfMatch")]
    public void Self_match_prevention_removes_one_of_two_orders_of_a_group(string choice, string outcome)
    {
        _desk.Nfx.SetAccount(1, new() { Group = 5 });
        _desk.Nfx.SetAccount(2, new() { Group = 5, SelfMatch = Enum.Parse<SelfMatch>(choice) });
        _desk.Send(_desk.Bid(1, 57, account: 1), _desk.Bid(1, 57, account: 3));

        Assert.Equal(outcome, _desk.Sell(2, 57, account: 2));
    }

    [Fact]
    public void Self_match_prevention_does_not_apply_in_the_uncross()
    {
        _desk.Nfx.SetAccount(0, new() { SelfMatch = SelfMatch.CancelResting });
        _desk.To(Phase.PreOpen);
        _desk.Cross(1, 57);

        Assert.Equal("#2x#1 1@57; Open", _desk.To(Phase.Open));
    }

    [Fact]
    public void A_participant_cannot_be_grouped_with_a_customer()
    {
        _desk.Nfx.SetAccount(1, new() { Group = 5 });

        Assert.Equal(Cause.MixedGroup, _desk.Nfx.SetAccount(2, new() { Group = 5, IsCustomer = true }));
    }

    [Fact]
    public void Messages_past_an_accounts_rate_are_refused_until_the_next_second_but_cancels_never_are()
    {
        _desk.Nfx.SetAccount(0, new() { Limits = new(MessagesPerSecond: 2) });

        Assert.Equal("Rejected Throttled", _desk.Send(_desk.Bid(1, 56), _desk.Bid(1, 56), _desk.Bid(1, 56)));
        Assert.Equal("Cancelled #1 1 Requested", _desk.Cancel(1));
        _desk.At("2019-11-05T09:00:01-05:00");
        Assert.Equal("", _desk.Buy(1, 56));
    }
}
