using static Touchline.Venue.Tests.Desk;

namespace Touchline.Venue.Tests;

public sealed class MatchingTests
{
    private readonly NfxDesk _desk = NfxDesk.Unlimited();

    [Fact]
    public void A_bid_at_or_above_an_offer_trades_at_the_resting_price_and_both_shrink_by_the_fill()
    {
        _desk.Buy(5, 57.1m);

        Assert.Equal("", _desk.Sell(1, 57.11m));
        Assert.Equal("#1x#3 2@57.1", _desk.Sell(2, 57));
        Assert.Equal((3, 0), (_desk.Events[1].FillOf(Side.Buy).Remaining, _desk.Events[1].FillOf(Side.Sell).Remaining));
    }

    [Fact]
    public void Price_time_fills_the_best_price_first_and_then_the_earliest()
    {
        _desk.Send(_desk.Bid(1, 56), _desk.Bid(1, 57), _desk.Bid(9, 57));

        Assert.Equal("#2x#4 1@57; #3x#4 9@57; #1x#4 1@56", _desk.Sell(11, 56));
    }

    [Fact]
    public void Pro_rata_shares_a_level_by_size_rounded_down_and_gives_odd_lots_by_time()
    {
        var desk = NfxDesk.Unlimited(Algorithm.ProRata);
        desk.Send(desk.Bid(10, 57), desk.Bid(30, 57), desk.Bid(60, 57), desk.Bid(5, 57.01m));

        // 25 lots over 100 give 2.5, 7.5 and 15.
        Assert.Equal("#4x#5 5@57.01; #1x#5 3@57; #2x#5 7@57; #3x#5 15@57", desk.Sell(30, 57));
    }

    [Fact]
    public void A_smaller_size_or_another_time_in_force_keeps_priority()
    {
        _desk.Send(_desk.Bid(5, 57), _desk.Bid(5, 57));
        _desk.Replace(1, order => order with { Quantity = 4, TimeInForce = TimeInForce.Gtc });

        Assert.Equal("#1 buy 4@57; #2 buy 5@57", _desk.Resting());
    }

    [Fact]
    public void A_larger_size_or_another_price_loses_priority()
    {
        _desk.Send(_desk.Bid(5, 56), _desk.Bid(5, 57), _desk.Bid(5, 57));
        _desk.Replace(2, order => order with { Quantity = 6 });
        _desk.Replace(1, order => order with { Price = P(57) });

        Assert.Equal("#3 buy 5@57; #2 buy 6@57; #1 buy 5@57", _desk.Resting());
    }

    [Fact]
    public void Any_change_to_a_waiting_stop_keeps_its_priority()
    {
        _desk.Stop(Side.Buy, 1, 58, limit: 50);
        _desk.Stop(Side.Buy, 1, 57, limit: 50);
        _desk.Replace(1, order => order with { Quantity = 9, StopPrice = P(57) });

        Assert.Equal("#4x#3 1@57; Triggered #1; Triggered #2", _desk.Cross(1, 57));
    }

    [Fact]
    public void A_partys_report_of_a_trade_holds_nothing_of_the_counterparty()
    {
        _desk.Send(_desk.Bid(5, 57, account: 3), _desk.Offer(2, 57, account: 4));

        Assert.Equal(new Fill(Id: 1, Account: 3, P(57), Quantity: 2, Remaining: 3), _desk.Events[2].FillOf(Side.Buy));
    }

    [Fact]
    public void A_quote_matches_like_an_order_and_a_new_one_replaces_the_last_on_its_side()
    {
        _desk.Quote(_desk.Bid(5, 56), _desk.Offer(5, 58));

        Assert.Equal("Cancelled #1 5 Requoted", _desk.Quote(_desk.Bid(3, 57)));
        Assert.Equal("#3x#4 1@57", _desk.Sell(1, 57, account: 1));
        Assert.Equal("Cancelled #2 5 Requested", _desk.Quote(_desk.Offer(0, null)));
    }

    [Fact]
    public void A_quote_may_move_past_its_old_other_side_but_never_cross_its_new_one()
    {
        _desk.Quote(_desk.Bid(1, 56), _desk.Offer(1, 57));
        _desk.Quote(_desk.Bid(1, 58), _desk.Offer(1, 59));

        Assert.Equal("Rejected CrossedQuote", _desk.Replace(3, quote => quote with { Price = P(59) }));
        Assert.Equal("#3 buy 1@58; #4 sell 1@59", _desk.Resting());
    }

    [Fact]
    public void A_mass_quote_covers_at_most_29_instruments()
    {
        OrderRequest[] sides = [.. Enumerable.Range(50, 30).Select(strike => _desk.In($"TOQ 2020-01 C {strike}").Bid(1, 1))];

        Assert.Equal(string.Join("; ", Enumerable.Repeat("Rejected TooManyQuotes", 30)), _desk.Quote(sides));
        Assert.Equal("", _desk.Quote(sides[..29]));
    }

    [Fact]
    public void A_request_for_quote_is_anonymous_needs_a_quantity_and_is_no_order()
    {
        _desk.Do(() => _desk.Nfx.RequestQuote(_desk.Book, Side.Sell, 25));

        Assert.True(_desk.Events is [{ Type: VenueEventType.Rfq, Side: Side.Sell, Quantity: 25, Account: VenueEvent.Nobody }]);
        Assert.Equal("", _desk.Resting());
        Assert.Equal("Rejected BadQuantity", _desk.Do(() => _desk.Nfx.RequestQuote(_desk.Book, Side.Sell, 0)));
    }

    [Theory]
    [InlineData("BCQ 2020-06 C 60")]
    [InlineData("TOQ 2020-07 C 60")]
    [InlineData("TOQ 2020-06 P 60")]
    [InlineData("TOQ 2020-06 C 60.5")]
    public void Orders_of_another_symbol_month_right_or_strike_do_not_match(string other)
    {
        _desk.In("TOQ 2020-06 C 60").Buy(1, 2);

        Assert.Equal("", _desk.In(other).Sell(1, 2));
    }
}
