using Touchline.Settlement.Prices;
using static Touchline.Settlement.Tests.Given;

namespace Touchline.Settlement.Tests;

public class DailyFaultTests
{
    private static readonly Observation[] October = [.. Weekdays("2019-10-01", "2019-10-31", 54)];
    private static readonly SettlementRequest Midland = Request("XBAQ", "2019-10");

    [Fact]
    public void A_missing_day_is_named() =>
        Assert.Contains("no price for 2019-10-09, 2019-10-15.", Midland.Refusal(October.But("2019-10-09", "2019-10-15")));

    [Fact]
    public void A_doubled_day_is_named() =>
        Assert.Contains("a second price for 2019-10-09", Midland.Refusal([.. October, On("2019-10-09", 54)]));

    [Fact]
    public void The_wrong_month_is_refused() =>
        Assert.Contains("no price from 2019-11-01 to 2019-11-29", Request("XBAQ", "2019-11").Refusal(October));

    [Fact]
    public void A_day_named_as_a_holiday_needs_no_price() =>
        new SettlementRequest(Midland.Month with { Holidays = [Date("2019-10-09")] }).Settle(October.But("2019-10-09")).Is("54", "54", 22);

    [Fact]
    public void A_price_on_a_usual_holiday_counts_with_a_warning()
    {
        var result = Request("XBAQ", "2019-11").Settle(Weekdays("2019-11-01", "2019-11-30", 54));
        Assert.Equal(21, result.Observations);
        Assert.Contains("2019-11-28, usually a holiday", Assert.Single(result.Working.Warnings));
    }

    [Fact]
    public void A_month_to_date_needs_partial_and_is_marked()
    {
        var partial = Midland with { Partial = true };
        Assert.Contains("--partial", Midland.Refusal(October[..9]));
        Assert.Equal(
            (9, Date("2019-10-11")), (partial.Settle(October[..9]).Observations, partial.Settle(October[..9]).Working.PartialThrough));
        Assert.Null(partial.Settle(October).Working.PartialThrough);
        Assert.Contains("2019-10-03", partial.Refusal(October[..9].But("2019-10-03")));
    }

    [Fact]
    public void A_month_to_date_does_not_take_its_latest_day_for_the_expiry() => (Request("IBQ", "2019-10") with { Partial = true })
        .Settle([.. Weekdays("2019-10-01", "2019-10-11", 60, "2019-12"), .. Weekdays("2019-10-01", "2019-10-11", 59, "2020-01")])
        .Is("60", "60", 9);

    [Fact]
    public void A_given_expiry_decides_the_roll_although_the_old_month_has_no_price_that_day() =>
        (Request("ULAQ", "2019-10") with { Expiries = [Date("2019-10-10")] })
            .Settle([.. Weekdays("2019-10-01", "2019-10-09", 598, "2019-10"), .. Weekdays("2019-10-01", "2019-10-31", 575, "2019-11")])
            .Is("582", "582", 23);

    [Fact]
    public void A_hole_in_the_front_month_is_not_filled_from_the_second() => Assert.Contains(
        "no price of 2019-10-08 for delivery in 2019-11",
        Request("RTIQ", "2019-10").Refusal(
            [.. Weekdays("2019-10-01", "2019-10-22", 54, "2019-11").But("2019-10-08"),
                .. Weekdays("2019-10-01", "2019-10-31", 55, "2019-12")]));

    [Fact]
    public void An_announced_last_day_must_be_given_to_choose_among_prices() =>
        Assert.Contains("--last-day", Request("BFQ", "2019-12").Refusal(October));

    [Fact]
    public void A_copy_does_not_fall_back_on_another_day() =>
        Assert.Contains("no price for 2019-10-22", Request("CLQ", "2019-11").Refusal(October.But("2019-10-22")));

    [Fact]
    public void A_spread_without_its_second_leg_says_how_it_was_read() =>
        Assert.Contains("taken as the spread itself", Assert.Single(Request("MIDC", "2019-10").Settle(October).Working.Warnings));
}
