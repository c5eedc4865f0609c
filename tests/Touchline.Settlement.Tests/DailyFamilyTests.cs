using Touchline.Settlement.Prices;
using static Touchline.Settlement.Tests.Given;

namespace Touchline.Settlement.Tests;

/// <summary>A worked example of each family that settles on daily prices.</summary>
public class DailyFamilyTests
{
    [Fact]
    public void Reference_copy_takes_the_price_of_the_last_trading_day()
    {
        // 25 April 2020 is a Saturday. Three business days before Friday the 24th is the 21st, and the penultimate day is the 20th.
        Observation[] may = [On("2020-04-17", 18.27m), On("2020-04-20", -37.63m), On("2020-04-21", 10.01m)];
        Request("CLQ", "2020-05").Settle(may).Is("10.01", "10.01", 1);
        Request("TQ", "2020-05").Settle(may).Is("-37.63", "-37.63", 1);
    }

    [Fact]
    public void Reference_copy_takes_its_own_delivery_month() =>
        Request("BFQ", "2019-12", lastDay: "2019-10-31")
            .Settle([On("2019-10-30", 60.61m, "2019-12"), On("2019-10-31", 60.23m, "2019-12"), On("2019-10-31", 59.62m, "2020-01")])
            .Is("60.23", "60.23", 1);

    [Fact]
    public void Front_month_average_of_Brent_takes_the_second_month_on_the_expiry_day()
    {
        // October 2019 has 23 weekdays, and December Brent expires on the last: (22 x 60 + 59) / 23 = 1379 / 23.
        Request("IBQ", "2019-10")
            .Settle([.. Weekdays("2019-10-01", "2019-10-31", 60, "2019-12"), .. Weekdays("2019-10-01", "2019-10-31", 59, "2020-01")])
            .Is("59.96", "59.956521739130434783", 23);
    }

    [Fact]
    public void Front_month_average_of_WTI_keeps_the_expiring_month_on_its_last_day()
    {
        // November WTI expires on 22 October, the 16th weekday: (16 x 54 + 7 x 55) / 23 = 1249 / 23.
        Request("RTIQ", "2019-10")
            .Settle([.. Weekdays("2019-10-01", "2019-10-22", 54, "2019-11"), .. Weekdays("2019-10-01", "2019-10-31", 55, "2019-12")])
            .Is("54.30", "54.304347826086956522", 23);
    }

    [Fact]
    public void The_gasoil_crack_converts_each_day_and_rolls_each_leg_on_its_own_expiry()
    {
        // October gasoil expires on the 10th, the 8th weekday. 580 / 7.45 = 77.852 on 7 days, and 575 / 7.45 = 77.181 on 16.
        // Brent is 60 on 22 days and 59 on one. (544.964 + 1234.896 - 1379) / 23 = 400.86 / 23.
        Request("GZQ", "2019-10")
            .Settle(
                [.. Weekdays("2019-10-01", "2019-10-10", 580, "2019-10"), .. Weekdays("2019-10-01", "2019-10-31", 575, "2019-11")],
                [.. Weekdays("2019-10-01", "2019-10-31", 60, "2019-12"), .. Weekdays("2019-10-01", "2019-10-31", 59, "2020-01")])
            .Is("17.43", "17.428695652173913043", 23);
    }

    [Fact]
    public void The_gasoline_crack_uses_the_days_that_have_both_prices()
    {
        // Brent settles on Thanksgiving and RBOB does not, which leaves 20 days. 1.6543 x 42 = 69.4806, or 69.481; less 62 is 7.481.
        var result = Request("RBRQ", "2019-11").Settle(
            Weekdays("2019-11-01", "2019-11-30", 1.6543m).But("2019-11-28"),
            [.. Weekdays("2019-11-01", "2019-11-30", 62).But("2019-11-28"), On("2019-11-28", 99)]);
        result.Is("7.48", "7.481", 20);
        Assert.Equal("the other leg has no price on this day", Assert.Single(result.Working.Lines, line => !line.Used).Reason);
    }

    [Fact]
    public void A_crack_settles_no_lower_than_its_floor()
    {
        // 1.40 x 42 - 60 = -1.2.
        Request("RBRQ", "2019-10")
            .Settle(Weekdays("2019-10-01", "2019-10-31", 1.4m), Weekdays("2019-10-01", "2019-10-31", 60))
            .Is("0.01", "-1.2", 23);
    }

    [Fact]
    public void Trade_month_average_runs_from_after_one_25th_to_the_next()
    {
        // November's trade month is 26 September to 25 October, 3 weekdays and 19: (3 x 56 + 19 x 54) / 22 = 1194 / 22.
        Request("VSAQ", "2019-11")
            .Settle(
            [
                On("2019-09-25", 99), .. Weekdays("2019-09-26", "2019-09-30", 56), .. Weekdays("2019-10-01", "2019-10-25", 54),
                On("2019-10-28", 99),
            ])
            .Is("54.27", "54.272727272727272727", 22);
    }

    [Fact]
    public void Index_month_average_is_the_mean_of_the_calendar_month()
    {
        // (22 x 0.46125 + 0.5) / 23 = 10.6475 / 23, to a tick of 0.00001.
        Request("PROQ", "2019-10")
            .Settle([.. Weekdays("2019-10-01", "2019-10-30", 0.46125m), On("2019-10-31", 0.5m), On("2019-11-01", 9)])
            .Is("0.46293", "0.462934782608695652", 23);
    }

    [Fact]
    public void Index_spread_average_is_the_mean_of_the_daily_differences()
    {
        // 9 days of 53.10 - 54 and 14 of 54.60 - 54: (-8.1 + 8.4) / 23 = 0.3 / 23.
        Request("MIDC", "2019-10")
            .Settle(
                [.. Weekdays("2019-10-01", "2019-10-11", 53.1m), .. Weekdays("2019-10-14", "2019-10-31", 54.6m)],
                Weekdays("2019-10-01", "2019-10-31", 54))
            .Is("0.01", "0.013043478260869565", 23);
    }

    [Fact]
    public void Index_copy_takes_the_index_of_the_announced_day_or_of_the_month()
    {
        Request("CHYQ", "2019-11", lastDay: "2019-10-17")
            .Settle([On("2019-10-16", 37), On("2019-10-17", 37.4125m)])
            .Is("37.4125", "37.4125", 1);

        // 231.37 lies between the ticks 231.00 and 231.50, and nearer the second.
        Request("USSQ", "2019-10").Settle([On("2019-09-10", 260), On("2019-10-10", 231.37m)]).Is("231.50", "231.37", 1);
    }

    [Fact]
    public void Index_basis_subtracts_WTI_of_the_same_day()
    {
        // 37.4125 - 53.93 = -16.5175.
        Request("NWC", "2019-11", lastDay: "2019-10-17")
            .Settle([On("2019-10-17", 37.4125m)], [On("2019-10-16", 53.36m), On("2019-10-17", 53.93m)])
            .Is("-16.5175", "-16.5175", 1);
    }

    [Fact]
    public void Freight_average_ends_December_on_the_24th_but_for_TC5()
    {
        // 2 to 24 December 2019 are 17 weekdays: (16 x 20 + 21.7) / 17 = 341.7 / 17. TC5 has four more: (341.7 + 4 x 30) / 21.
        Observation[] december =
            [.. Weekdays("2019-12-02", "2019-12-23", 20), On("2019-12-24", 21.7m), .. Weekdays("2019-12-26", "2019-12-31", 30)];
        Request("TC2Q", "2019-12").Settle(december).Is("20.1", "20.1", 17);
        Request("TC5Q", "2019-12").Settle(december).Is("21.9857", "21.985714285714285714", 21);
    }

    [Fact]
    public void Freight_average_can_take_the_last_seven_index_days()
    {
        // 26 August 2019 is a bank holiday, so they are the 21st to 23rd and the 27th to 30th: (3 x 17000 + 4 x 18000) / 7.
        var august = Weekdays("2019-08-01", "2019-08-23", 17_000).Concat(Weekdays("2019-08-27", "2019-08-30", 18_000)).ToList();
        (Request("P1AQ", "2019-08") with { LastDays = 7 }).Settle(august).Is("17571.43", "17571.428571428571428571", 7);
        Assert.Contains("--last-days 7", Assert.Single(Request("P1AQ", "2019-08").Settle(august).Working.Warnings));
    }
}
