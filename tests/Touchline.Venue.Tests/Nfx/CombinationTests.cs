using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx.Instruments;
using Touchline.Venue.Nfx.Listings;
using static Touchline.Venue.Tests.Desk;

namespace Touchline.Venue.Tests;

public sealed class CombinationTests
{
    private const string January = "CLQ 2020-01", February = "CLQ 2020-02", Spread = $"{January} - {February}";

    private readonly NfxDesk _desk = new();

    public CombinationTests()
    {
        for (var month = 1; month <= 12; month++)
        {
            _desk.SettleYesterday($"CLQ 2020-{month:00}", 57 + (month / 10m));
        }
    }

    [Theory]
    [InlineData("TOQ 2020-03 C 55 - TOQ 2020-03 C 60", "VerticalSpread")]
    [InlineData("TOQ 2020-04 P 55 - TOQ 2020-03 P 55", "CalendarSpread")]
    [InlineData(Spread, "TimeSpread")]
    [InlineData("TOQ 2020-03 C 55 + TOQ 2020-03 P 55", "Straddle")]
    [InlineData("TOQ 2020-03 C 60 + TOQ 2020-03 P 55", "Strangle")]
    [InlineData("CLQ 2020-01 - 2*CLQ 2020-02 + CLQ 2020-03", "Butterfly")]
    [InlineData("TOQ 2020-03 C 50 - 2*TOQ 2020-03 C 55 + TOQ 2020-03 C 60", "Butterfly")]
    [InlineData("CLQ 2020-01 - CLQ 2020-02 - CLQ 2020-03 + CLQ 2020-04", "Condor")]
    [InlineData("TOQ 2020-03 P 50 - TOQ 2020-03 P 55 - TOQ 2020-03 C 60 + TOQ 2020-03 C 65", "IronCondor")]
    [InlineData("CLQ 2020-03 - BFQ 2020-03", "InterCommoditySpread")]
    public void Each_accepted_shape_is_known_by_its_legs(string name, string kind) =>
        Assert.Equal(kind, $"{_desk.Nfx.Instruments[_desk.In(name).Book].Terms.Kind}");

    [Theory]
    [InlineData("2*CLQ 2020-01", "LegCount")]
    [InlineData("CLQ 2020-01 - CLQ 2020-01", "LegCount")]
    [InlineData("CLQ 2020-01 - CLQ 2020-02 + CLQ 2020-03 - CLQ 2020-04 + CLQ 2020-05", "LegCount")]
    [InlineData("TQ 2020-03 - TOQ 2020-03 C 55", "MixedLegs")]
    [InlineData("CLQ 2020-01 - 3*CLQ 2020-02", "UnknownStrategy")]
    public void A_combination_has_two_to_four_legs_all_futures_or_all_options_in_an_accepted_shape(string name, string cause) =>
        Assert.Equal(cause, $"{_desk.Nfx.Open(name).Cause}");

    [Fact]
    public void Calls_alone_of_one_expiry_need_a_buy_and_a_sell() =>
        Assert.Equal(Cause.OneWayOptions, _desk.Nfx.Open("TOQ 2020-03 C 55 + TOQ 2020-03 C 60").Cause);

    [Fact]
    public void A_combination_takes_market_orders_and_icebergs_but_no_stops()
    {
        Assert.Equal("Rejected CombinationType", _desk.In(Spread).Stop(Side.Buy, 1, 0));
        Assert.Equal("", _desk.Send(_desk.Offer(9, 0) with { Display = 3 }));
        Assert.StartsWith("#3x#2 1@0;", _desk.Buy(1, null, OrderType.Market, TimeInForce.Ioc));
    }

    [Fact]
    public void A_time_spread_trades_on_its_legs_tick_and_fills_both_together()
    {
        Assert.Equal("Rejected OffTick", _desk.In(Spread).Buy(1, -0.155m));
        Assert.Equal("#3x#2 3@-0.15; CLQ 2020-01 buy 3@57.05; CLQ 2020-02 sell 3@57.2", _desk.Cross(3, -0.15m));
    }

    [Fact]
    public void A_butterflys_legs_add_up_to_its_price() => Assert.Equal(
        "#2x#1 2@0.03; CLQ 2020-01 buy 2@57.13; CLQ 2020-03 buy 2@57.3; CLQ 2020-02 sell 4@57.2",
        _desk.In("CLQ 2020-01 - 2*CLQ 2020-02 + CLQ 2020-03").Cross(2, 0.03m));

    [Fact]
    public void No_leg_of_an_option_spread_is_priced_below_nothing()
    {
        _desk.SettleYesterday("TOQ 2020-03 C 55", 0.5m);
        _desk.SettleYesterday("TOQ 2020-03 C 60", 0.1m);

        Assert.Equal("#2x#1 1@-0.3; TOQ 2020-03 C 55 buy 1@0; TOQ 2020-03 C 60 sell 1@0.3", _desk.In("TOQ 2020-03 C 55 - TOQ 2020-03 C 60")
            .Cross(1, -0.3m));
    }

    [Fact]
    public void A_spread_whose_leg_has_no_price_yet_takes_no_order() =>
        Assert.Equal("Rejected NoLegPrice", _desk.In("CLQ 2020-12 - CLQ 2021-01").Buy(1, 0));

    [Fact]
    public void Leg_prices_trigger_no_stop_and_move_no_price_of_the_outright()
    {
        _desk.Stop(Side.Buy, 1, 58);

        Assert.Equal("#3x#2 1@2; CLQ 2020-01 buy 1@59.2; CLQ 2020-02 sell 1@57.2", _desk.In(Spread).Cross(1, 2));
        Assert.True(_desk.In(January).Book.LastPrice.IsNone);
        Assert.Equal(P(57.1m), _desk.Nfx.Instruments[_desk.Book].Reference);
    }

    [Fact]
    public void Outright_orders_imply_no_order_in_a_spread()
    {
        _desk.Sell(1, 57);
        _desk.In(February).Buy(1, 57.2m);

        Assert.Equal("", _desk.In(Spread).Buy(1, 0));
    }

    [Fact]
    public void An_inter_commodity_spread_rounds_its_ratio_to_four_decimals_and_prices_legs_in_ten_thousandths()
    {
        _desk.SettleYesterday("GOQ 2020-03", 580.25m);

        // 580.25 x 0.1342 = 77.86955, less 20.50 is 57.36955.
        Assert.Equal(0.1342m, CombinationLeg.PriceRatioOf(7.45m));
        Assert.Equal("#2x#1 1@20.5; GOQ 2020-03 buy 1@580.2504; CLQ 2020-03 sell 1@57.3696", _desk.In("GOQ 2020-03 / 7.45 - CLQ 2020-03")
            .Cross(1, 20.5m));
    }

    [Fact]
    public void A_quarterly_strip_is_a_calendar_quarter_whose_legs_average_its_price()
    {
        Assert.Equal(Cause.UnknownStrategy, _desk.Nfx.Open("CLQ 2020-02..2020-04").Cause);
        Assert.Equal(
            "#2x#1 1@58; CLQ 2020-04 buy 1@58; CLQ 2020-05 buy 1@58; CLQ 2020-06 buy 1@58", _desk.In("CLQ 2020-04..2020-06").Cross(1, 58));
    }

    [Theory]
    [InlineData("CLQ 2020-02..2020-05", false)]
    [InlineData("CLQ 2020-02..2020-06", true)]
    [InlineData("CLQ 2020-02..2021-01", true)]
    [InlineData("CLQ 2020-02..2021-01 + CLQ 2021-02", false)]
    [InlineData("CLQ 2020-02..2020-05 + CLQ 2020-07", false)]
    public void A_strip_is_five_to_twelve_consecutive_months(string name, bool opens) =>
        Assert.Equal(opens, _desk.Nfx.Open(name).Book is not null);

    [Fact]
    public void A_strip_spread_trades_at_the_net_of_its_two_strips()
    {
        _desk.In("CLQ 2020-01..2020-05 - CLQ 2020-06..2020-10").Cross(1, -0.4m);

        Assert.Equal(
            [.. Enumerable.Repeat((Side.Buy, P(57.4m)), 5), .. Enumerable.Repeat((Side.Sell, P(57.8m)), 5)],
            _desk.Events.Where(each => each.Type == VenueEventType.Leg).Select(leg => (leg.Side, leg.Price)));
    }

    [Fact]
    public void Cal_Day_is_a_lot_of_NNQ_for_each_day_of_the_month_in_a_book_of_its_own()
    {
        _desk.In("NNQ 2020-02").Buy(1, 2.8m);

        Assert.Equal("#3x#2 2@2.75; NNQ 2020-02 buy 58@2.75", _desk.In("QDAY 2020-02").Cross(2, 2.75m));
    }

    [Fact]
    public void NNQ_follows_the_Cal_Day_reference_price_and_loses_the_orders_left_beyond_its_limit()
    {
        _desk.In("NNQ 2020-02").Send(_desk.Bid(1, 2.8m), _desk.Bid(1, 2.7m));

        Assert.EndsWith("Cancelled #1 1 PriceLimit", _desk.In("QDAY 2020-02").Cross(1, 2.6m));
        Assert.Equal("Rejected PriceLimit", _desk.In("NNQ 2020-02").Buy(1, 2.701m));
    }

    [Fact]
    public void A_one_time_calendar_option_is_twelve_options_at_one_price_and_takes_only_day_limit_orders()
    {
        _desk.In("PMQ 2021-01 C 40").Buy(1, 3);

        Assert.Equal("Rejected CalendarOptionType", _desk.In("1XCAL 2021 C 40").Buy(1, 2, tif: TimeInForce.Gtc));
        Assert.Equal(
            ["#4x#3 1@2", .. Enumerable.Range(1, 12).Select(month => $"PMQ 2021-{month:00} C 40 buy 1@2")], _desk.Cross(1, 2).Split("; "));
    }

    [Fact]
    public void A_halt_in_a_leg_stops_its_spread_which_opens_again_with_it()
    {
        var leg = _desk.Book;
        _desk.To(Phase.Halted);
        Assert.Equal("Rejected Halted", _desk.In(Spread).Buy(1, 0));

        _desk.At("2019-11-06T09:00:00-05:00");
        _desk.Nfx.Phases.SetPhase(leg, Phase.PreOpen);
        _desk.Nfx.Phases.SetPhase(leg, Phase.Open);
        Assert.Equal("", _desk.Buy(1, 0));
        Assert.Equal(Phase.Open, _desk.Book.Phase);
    }

    [Fact]
    public void Closing_a_leg_closes_its_spread()
    {
        _desk.In(Spread).Buy(1, 0);

        Assert.Equal("Expired; Cancelled #1 1 Expired; Expired", _desk.Do(() => _desk.Nfx.Phases.Close(_desk.Nfx.Books.Find(February)!)));
        Assert.Null(_desk.Nfx.Books.Find(Spread));
    }
}
