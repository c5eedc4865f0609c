using Touchline.Market;
using static Touchline.Venue.Tests.Desk;
using static Touchline.Venue.TimeInForce;

namespace Touchline.Venue.Tests;

/// <summary>Days, hours and sessions.</summary>
public sealed class CalendarTests
{
    private readonly NfxDesk _desk = new();

    [Fact]
    public void A_period_that_ends_on_a_day_without_trading_ends_on_the_trading_day_before()
    {
        _desk.Send(_desk.Bid(1, 57, tif: Gtd) with { GoodTill = new(2019, 11, 9) });
        _desk.At("2019-11-08T17:59:59-05:00");

        Assert.Equal("PostClose; Cancelled #1 1 SessionEnd", _desk.At("2019-11-08T18:00:00-05:00"));
    }

    [Theory]
    [InlineData("2019-11-05T17:59:59-05:00", "Open")]
    [InlineData("2019-11-05T18:00:00-05:00", "PostClose")]
    [InlineData("2019-11-05T18:45:00-05:00", "PreOpen")]
    [InlineData("2019-11-05T19:00:00-05:00", "Open")]
    [InlineData("2019-11-08T19:00:00-05:00", "PostClose")]
    [InlineData("2019-11-10T19:00:00-05:00", "Open")]
    [InlineData("2019-07-09T22:30:00Z", "PostClose")]
    [InlineData("2019-07-09T23:00:00Z", "Open")]
    public void Trading_runs_from_1900_to_1800_New_York_time_from_Sunday_to_Friday(string time, string phase) =>
        Assert.Equal(phase, $"{new NfxDesk(time: time).Book.Phase}");

    [Fact]
    public void A_holiday_of_the_exchange_has_no_session() =>
        Assert.Equal(Phase.PostClose, new NfxDesk(options: Small with { Holidays = [NfxDesk.Today] }).Book.Phase);

    [Fact]
    public void An_evening_belongs_to_the_trade_date_on_which_its_session_ends() =>
        Assert.Equal(new DateOnly(2019, 11, 11), new NfxDesk(time: "2019-11-10T20:00:00-05:00").Nfx.Session.TradeDate);

    [Fact]
    public void The_pre_open_queues_crossed_orders_and_lets_them_and_carried_ones_change()
    {
        _desk.Buy(1, 57, tif: Gtc);
        _desk.At("2019-11-05T18:50:00-05:00");

        Assert.Equal("", _desk.Sell(2, 56));
        Assert.Equal("Replaced #1", _desk.Replace(1, order => order with { Price = P(58) }));
        Assert.Equal("Cancelled #2 2 Requested", _desk.Cancel(2));
    }

    [Fact]
    public void The_pre_open_refuses_market_and_fill_or_kill_orders()
    {
        _desk.To(Phase.PreOpen);

        Assert.Equal("Rejected NotInPreOpen", _desk.Buy(1, null, OrderType.Market, Ioc));
        Assert.Equal("Rejected NotInPreOpen", _desk.Buy(1, 57, tif: Fok));
    }

    [Fact]
    public void The_close_removes_all_but_GTC_and_GTD_orders()
    {
        _desk.Send(_desk.Bid(1, 57), _desk.Bid(2, 57, tif: Gtc), _desk.Bid(3, 57, tif: Gtd) with { GoodTill = new(2019, 11, 6) });
        _desk.Quote(_desk.Offer(4, 58));
        _desk.Stop(Side.Buy, 5, 59);

        Assert.Equal(
            "PostClose; Cancelled #1 1 SessionEnd; Cancelled #4 4 SessionEnd; Cancelled #5 5 SessionEnd",
            _desk.At("2019-11-05T18:00:00-05:00"));
    }

    [Fact]
    public void The_post_close_takes_only_changes_and_cancels_and_matches_nothing()
    {
        _desk.Send(_desk.Bid(1, 57, tif: Gtc), _desk.Offer(1, 57.5m, tif: Gtc));
        _desk.At("2019-11-05T18:10:00-05:00");

        Assert.Equal("Rejected Closed", _desk.Buy(1, 57, tif: Gtc));
        Assert.Equal("Replaced #1", _desk.Replace(1, order => order with { Price = P(57.5m) }));
        Assert.Equal("Cancelled #2 1 Requested", _desk.Cancel(2));
    }

    [Fact]
    public void A_halt_refuses_even_cancels_and_keeps_the_book_for_a_reopening_through_the_pre_open()
    {
        _desk.Buy(1, 57);
        _desk.To(Phase.Halted);

        Assert.Equal("Rejected Halted", _desk.Sell(1, 57));
        Assert.Equal("Rejected Halted", _desk.Quote(_desk.Offer(1, 57)));
        Assert.Equal("Rejected Halted", _desk.Replace(1, order => order with { Price = P(56) }));
        Assert.Equal("CancelRejected Halted", _desk.Cancel(1));
        Assert.Equal(Cause.BadPhase, _desk.Nfx.Phases.SetPhase(_desk.Book, Phase.Open));
        _desk.To(Phase.PreOpen);
        _desk.Sell(1, 57);
        Assert.Equal("#1x#4 1@57; Open", _desk.To(Phase.Open));
    }

    [Fact]
    public void The_clock_lifts_no_halt_but_ends_day_orders_under_it()
    {
        _desk.Buy(1, 57);
        _desk.To(Phase.Halted);

        Assert.Equal("Cancelled #1 1 SessionEnd", _desk.At("2019-11-06T09:00:00-05:00"));
        Assert.Equal(Phase.Halted, _desk.Book.Phase);
    }

    [Fact]
    public void A_suspension_settles_at_the_midpoint_of_the_best_bid_and_offer()
    {
        _desk.Send(_desk.Bid(1, 57), _desk.Offer(1, 57.05m));

        Assert.Equal("Halted; Settlement 57.025", _desk.Do(() => _desk.Nfx.Day.Suspend(_desk.Book)));
    }

    [Fact]
    public void A_day_order_ends_with_its_session_a_GTD_order_after_its_date_and_a_GTC_order_at_expiry()
    {
        _desk.Send(_desk.Bid(1, 57), _desk.Bid(1, 57, tif: Gtd) with { GoodTill = new(2019, 11, 7) }, _desk.Bid(1, 57, tif: Gtc));
        _desk.At("2020-01-01T00:00:00Z");

        Assert.Equal(
            ["2019-11-05T23:00:00Z", "2019-11-07T23:00:00Z", "2019-12-19T19:30:00Z"],
            _desk.Events.Where(each => each.Type == VenueEventType.Cancelled).Select(each => $"{each.Time}"));
    }

    [Fact]
    public void A_GTD_order_whose_date_has_passed_is_refused() =>
        Assert.Equal("Rejected BadDate", _desk.Send(_desk.Bid(1, 57, tif: Gtd) with { GoodTill = new(2019, 11, 4) }));

    [Fact]
    public void A_chapter_overrides_the_general_hours_on_its_last_day() =>
        Assert.Equal(Timestamp.Parse("2019-12-12T11:30:00-05:00"), new NfxDesk("GOQ 2019-12", choices: new(LastDay: new(2019, 12, 12)))
            .Book.Terms.Expires);
}
