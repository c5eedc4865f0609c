using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx.Listings;
using Touchline.Venue.Nfx.Trades;

namespace Touchline.Venue.Tests;

public sealed class TradingAtSettlementTests
{
    private const string January = "CLQ 2020-01", February = "CLQ 2020-02", Single = $"{January} TAS", Spread = $"{January} TAS - {February} TAS";

    private readonly NfxDesk _desk = new(Single);

    [Theory]
    [InlineData("CLQ 2020-03 TAS", "")]
    [InlineData("CLQ 2020-04 TAS", "Rejected TasNotOffered")]
    [InlineData("HHQ 2022-11 TAS", "")]
    [InlineData("HHQ 2022-12 TAS", "Rejected TasNotOffered")]
    public void Only_a_contracts_first_4_or_36_months_trade_at_settlement(string book, string outcome) =>
        Assert.Equal(outcome, _desk.In(book).Buy(1, 0));

    [Fact]
    public void A_contract_that_is_not_designated_has_no_book() =>
        Assert.Equal(Cause.TasNotOffered, _desk.Nfx.Open("IBQ 2020-01 TAS").Cause);

    [Fact]
    public void A_federal_holiday_has_no_trading_at_settlement() =>
        Assert.Equal("Rejected TasHoliday", new NfxDesk(Single, "2019-11-11T09:00:00-05:00").Buy(1, 0));

    [Fact]
    public void The_expiring_month_is_barred_on_its_last_day_except_in_Brent()
    {
        var desk = new NfxDesk("BFQ 2020-02 TAS", "2019-12-19T09:00:00-05:00", new(LastDay: new(2019, 12, 19)));

        Assert.Equal("", desk.Buy(1, 0));
        Assert.Equal("Rejected TasNotOffered", desk.In(Single).Buy(1, 0));
        Assert.Equal("", desk.In($"{February} TAS").Buy(1, 0));
    }

    [Fact]
    public void A_block_may_be_at_settlement_but_an_exchange_for_physical_may_not()
    {
        Assert.Equal("Block 10@0.01", _desk.Report(OffBookKind.Block, 10, 0.01m));
        Assert.Equal("Rejected EfrpContract", _desk.Report(OffBookKind.Efp, 10, 0));
        Assert.Equal("Settlement 57; CLQ 2020-01 buy 10@57.01", _desk.Settle(January, 57));
    }

    [Fact]
    public void A_single_is_within_ten_ticks_and_clears_at_the_settlement_price_plus_its_differential()
    {
        Assert.Equal("Rejected TasRange", _desk.Buy(1, -0.11m));
        Assert.Equal("#3x#2 4@-0.1", _desk.Cross(4, -0.1m));
        Assert.Equal("Settlement 57.23; CLQ 2020-01 buy 4@57.13", _desk.Settle(January, 57.23m));
    }

    [Fact]
    public void A_spread_clears_its_first_leg_at_settlement_and_its_second_less_the_differential()
    {
        _desk.In(Spread).Cross(2, 0.03m);

        Assert.Equal("Settlement 57.4", _desk.Settle(February, 57.4m));
        _desk.Restart();
        Assert.Equal("Settlement 57.2; CLQ 2020-01 buy 2@57.2; CLQ 2020-02 sell 2@57.37", _desk.Settle(January, 57.2m));
    }

    [Fact]
    public void Only_time_spreads_trade_at_settlement() =>
        Assert.Equal(Cause.TasNotOffered, _desk.Nfx.Open($"{Single} - TQ 2020-01 TAS").Cause);

    [Fact]
    public void Only_day_limit_orders_are_taken_and_they_meet_no_outright_order()
    {
        _desk.In(January).Sell(1, 0);

        Assert.Equal("", _desk.In(Single).Buy(1, 0));
        Assert.Equal("Rejected TasType", _desk.Buy(1, 0, tif: TimeInForce.Gtc));
        Assert.Equal("Rejected TasType", _desk.Buy(1, null, OrderType.Market, TimeInForce.Ioc));
    }

    [Fact]
    public void Orders_are_taken_from_the_open_until_1430_and_are_then_cancelled()
    {
        _desk.Buy(1, 0);

        Assert.Equal("Cancelled #1 1 TasHours", _desk.At("2019-11-05T14:30:00-05:00"));
        Assert.Equal("Rejected TasHours", _desk.Buy(1, 0));
        _desk.At("2019-11-05T18:50:00-05:00");
        Assert.Equal("Rejected TasHours", _desk.Buy(1, 0));
    }

    [Fact]
    public void The_first_settlement_price_of_the_trade_date_applies_even_when_it_is_revised()
    {
        _desk.Cross(1, 0);

        Assert.Equal("Settlement 56", _desk.Settle(January, 56, NfxDesk.Today.AddDays(-1)));
        Assert.Equal("Settlement 57; CLQ 2020-01 buy 1@57", _desk.Settle(January, 57));
        Assert.Equal("Settlement 58", _desk.Settle(January, 58));
        Assert.Equal("#4x#3 1@0; CLQ 2020-01 buy 1@57", _desk.Cross(1, 0));
    }

    [Fact]
    public void A_busted_trade_is_never_priced()
    {
        _desk.Cross(1, 0.1m);
        _desk.Nfx.Reviews.Review(1, Desk.P(-1), Market.Price.None, Requester.Exchange);

        Assert.Equal("Settlement 57", _desk.Settle(January, 57));
    }
}
