using NodaTime;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;
using Touchline.Settlement.Prices;
using static Touchline.Settlement.Tests.Given;

namespace Touchline.Settlement.Tests;

public class PowerTests
{
    /// <summary>The 721 hours of November 2019 in Eastern time.</summary>
    private static readonly Observation[] November = [.. Intervals("2019-11-01T04:00:00Z", 721, 60, _ => 20)];

    [Fact]
    public void The_blocks_partition_every_month_from_2015_to_2030()
    {
        foreach (var grid in Enum.GetValues<GridOperator>())
        {
            var zone = TimeZoneInfo.FindSystemTimeZoneById(grid == GridOperator.Ercot ? "America/Chicago" : "America/New_York");
            foreach (var first in Enumerable.Range(0, 16 * 12).Select(new DateTime(2015, 1, 1).AddMonths))
            {
                var hours = PowerHours.Of(grid, new YearMonth(first.Year, first.Month)).ToList();
                var length = TimeZoneInfo.ConvertTimeToUtc(first.AddMonths(1), zone) - TimeZoneInfo.ConvertTimeToUtc(first, zone);
                Assert.Equal(length.TotalHours, hours.DistinctBy(hour => hour.Start).Count());
                Assert.Equal(16 * NaivePeakDays(first), hours.Count(hour => hour.IsIn(HourBlock.Peak)));
                Assert.DoesNotContain(hours, hour => hour.IsIn(HourBlock.Peak) == hour.IsIn(HourBlock.OffPeak));
                Assert.DoesNotContain(hours, hour => hour.IsIn(HourBlock.TwoBySixteen) && hour.IsIn(HourBlock.SevenByEight));
                Assert.DoesNotContain(
                    hours,
                    hour => hour.IsIn(HourBlock.OffPeak) != (hour.IsIn(HourBlock.TwoBySixteen) || hour.IsIn(HourBlock.SevenByEight)));
            }
        }
    }

    [Theory]
    [InlineData("PJDQ", "2019-11", 401)] // 20 peak days x 8, 10 other days x 24, and the repeated hour.
    [InlineData("PJCQ", "2019-11", 320)]
    [InlineData("XPCQ", "2019-11", 160)]
    [InlineData("XPBQ", "2019-11", 241)]
    [InlineData("XPBQ", "2020-03", 247)] // 31 x 8, less the hour that is skipped.
    [InlineData("PJCQ", "2020-07", 368)] // Independence Day is a Saturday, and all 23 weekdays stay peak.
    [InlineData("PJCQ", "2021-07", 336)] // It is a Sunday, and takes the Monday from 22 weekdays.
    public void A_month_has_its_real_hours(string contract, string month, int hours) =>
        Assert.Equal(hours, PowerHours.Count(Month(contract, month).Contract.Power!, Month(contract, month).Month));

    [Theory]
    [InlineData("PJCQ", "2019-10-01T04:00:00Z", "15.5")] // Hours ending 8 to 23.
    [InlineData("ERNQ", "2019-10-01T05:00:00Z", "14.5")] // Hours ending 7 to 22, in Central time.
    public void Peak_is_sixteen_hours_of_the_operators_clock(string contract, string midnight, string mean) =>
        Request(contract, "2019-10").Settle(Intervals(midnight, 744, 60, hour => (hour % 24) + 1)).Is(mean, mean, 368);

    [Fact]
    public void Off_peak_weighs_hours_alike_and_counts_the_repeated_one()
    {
        // Hour 50 is the second 01:00 of Sunday the 3rd, and hour 12 is peak: (400 x 20 - 180.5) / 401 = 7819.5 / 401.
        Request("PJDQ", "2019-11")
            .Settle(Intervals("2019-11-01T04:00:00Z", 721, 60, hour => hour switch { 50 => -180.5m, 12 => 999, _ => 20 }))
            .Is("19.5", "19.5", 401);
    }

    [Theory]
    [InlineData(15, "22.01", "22.014375")]
    [InlineData(5, "8.67", "8.67125")]
    public void Intervals_are_averaged_into_hours_without_rounding(int minutes, string price, string unrounded)
    {
        // Each hour has 2 in all intervals but the first, which has 82.0575: 2 + 80.0575 / 4, or 2 + 80.055 / 12 with 82.055.
        var (perHour, spike) = (60 / minutes, minutes == 15 ? 82.0575m : 82.055m);
        Request("ERNQ", "2019-11")
            .Settle(Intervals("2019-11-01T05:00:00Z", 721 * perHour, minutes, index => index % perHour == 0 ? spike : 2))
            .Is(price, unrounded, 320);
    }

    [Fact]
    public void A_missing_hour_is_named_unless_it_is_of_the_other_block()
    {
        var prices = November.Where((_, hour) => hour != 12).ToList();
        Assert.Contains("no price for 2019-11-01 hour ending 13 (from 2019-11-01T16:00:00Z)", Request("PJCQ", "2019-11").Refusal(prices));
        Request("PJDQ", "2019-11").Settle(prices).Is("20", "20", 401);
    }

    [Fact]
    public void A_missing_interval_is_named() => Assert.Contains(
        "no 15-minute price for 2019-11-01 hour ending 11 (from 2019-11-01T15:30:00Z)",
        Request("ERNQ", "2019-11").Refusal(Intervals("2019-11-01T05:00:00Z", 721 * 4, 15, _ => 2).Where((_, index) => index != 42)));

    [Theory]
    [InlineData("PJCQ")]
    [InlineData("PJDQ")]
    public void A_doubled_hour_is_named_in_either_block(string contract) =>
        Assert.Contains("a second price for 2019-11-01 hour ending 13", Request(contract, "2019-11").Refusal([.. November, November[12]]));

    [Fact]
    public void A_month_to_date_stops_at_the_last_whole_hour()
    {
        // Friday the 1st to 10:30, so the hours ending 7 to 10.
        var result =
            (Request("ERNQ", "2019-11") with { Partial = true }).Settle(Intervals("2019-11-01T05:00:00Z", 42, 15, index => index / 4));
        result.Is("7.5", "7.5", 4);
        Assert.Equal(Date("2019-11-01"), result.Working.PartialThrough);
        Assert.Equal(2, result.Working.Lines.Count(line => line.Reason.EndsWith("unfinished", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("2019-11-01T00:00:00Z", "--time-zone")]
    [InlineData("2019-11-01T05:00:00Z", "--interval-ending")]
    public void A_file_that_looks_shifted_gets_a_warning(string start, string remedy) =>
        Assert.Contains(remedy, Assert.Single(Request("PJCQ", "2019-11").Settle(Intervals(start, 721, 60, _ => 20)).Working.Warnings));

    [Fact]
    public void A_time_between_intervals_is_refused() =>
        Assert.Contains("starts no interval", Request("PJCQ", "2019-11").Refusal(Intervals("2019-11-01T04:59:00Z", 721, 60, _ => 20)));

    private static int NaivePeakDays(DateTime first) => Enumerable.Range(0, 31).Select(days => first.AddDays(days)).Count(day =>
        day.Month == first.Month && (day.Month, day.Day, day.DayOfWeek) is not (
            (_, _, DayOfWeek.Saturday or DayOfWeek.Sunday) or (1, 1, _) or (7, 4, _) or (12, 25, _)
                or (11, >= 22 and <= 28, DayOfWeek.Thursday)
            or (1, 2, DayOfWeek.Monday) or (7, 5, DayOfWeek.Monday) or (12, 26, DayOfWeek.Monday)
            or (5, >= 25, DayOfWeek.Monday) or (9, <= 7, DayOfWeek.Monday)));
}
