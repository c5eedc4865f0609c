using Touchline.Market;

namespace Touchline.Engine.Tests.Contracts;

public sealed class ScheduleTests
{
    [Theory]
    [InlineData("2020-03-06T19:59:00Z", "2020-03-06T20:00:00Z", "2020-03-08T22:00:00Z", "2020-03-13T19:00:00Z")]
    [InlineData("2020-10-30T18:59:00Z", "2020-10-30T19:00:00Z", "2020-11-01T23:00:00Z", "2020-11-06T20:00:00Z")]
    public void Series_keep_New_York_time_across_a_clock_change(string start, string closes, string opens, string nextCloses)
    {
        var desk = new Desk().Quotes("EUR/GBP", start, 0.9m).Until(opens);

        Assert.Equal(14, desk.Of(EventType.Settled, closes).Length);
        Assert.Equal(
            [Desk.At(closes).AddNanos(2 * 3600 * Timestamp.NanosPerSecond), Desk.At(opens)],
            desk.Of(EventType.Index)[^2..].Select(each => each.Time));
        Assert.Equal(
            10,
            desk.Of(EventType.Listed, opens).Count(each => each.Reason == Reason.Schedule && each.Contract.Expires == Desk.At(nextCloses)));
    }

    [Fact]
    public void In_a_Good_Friday_week_weekly_series_close_on_Thursday_and_Friday_lists_nothing()
    {
        var desk = new Desk().Quotes("AUD/USD", "2020-04-09T18:59:00Z", 0.6m)
            .Trades("NG", "2020-04-09T18:29:00Z", 1.75m).Until("2020-04-12T21:59:59Z");

        var listed = desk.Of(EventType.Listed);
        Assert.Equal(8, listed.Count(each => each.Contract.Kind == ContractKind.TouchBracket));
        Assert.Equal(
            [Desk.At("2020-04-09T18:30:00Z"), Desk.At("2020-04-09T19:00:00Z")], listed.Select(each => each.Contract.Expires).Distinct()
                .Order());
        Assert.Equal(listed.Length, desk.Of(EventType.Settled).Length);
        Assert.Equal(2, desk.Of(EventType.Index, "2020-04-10T14:00:00Z").Length);
    }

    [Fact]
    public void A_holiday_of_the_users_closes_its_trade_day_and_the_next_opens_that_evening()
    {
        var desk = new Desk("holidays.storm = 2020-09-23").Quotes("EUR/USD", "2020-09-22T21:59:00Z", 1.1m).Until("2020-09-23T22:00:00Z");

        Assert.Equal(
            [Desk.At("2020-09-23T22:00:00Z")], desk.Of(EventType.Listed).Where(each => each.Reason == Reason.Schedule)
                .Select(each => each.Time).Distinct());
    }

    [Fact]
    public void A_holiday_can_be_removed()
    {
        var desk = new Desk("holidays.good-friday = false").Quotes("EUR/GBP", "2020-04-10T14:00:00Z", 0.9m).Until("2020-04-10T14:00:01Z");

        Assert.Equal(14, desk.Of(EventType.Listed).Length);
    }

    [Fact]
    public void A_series_whose_open_passed_without_a_value_lists_late_unless_its_close_has_come()
    {
        var desk = new Desk().Trades("SI", "2020-09-22T13:59:59Z", 24).Until("2020-09-22T14:00:00Z");

        Assert.Equal(
            ["15:00 Late 3", "16:00 Schedule 3", "17:25 Late 11"],
            desk.Of(EventType.Listed).GroupBy(each => $"{each.Contract.Expires.ToString()[11..16]} {each.Reason}")
                .Select(group => $"{group.Key} {group.Count()}").Order());
    }

    [Fact]
    public void Commodity_brackets_open_on_Monday_at_three()
    {
        var desk = new Desk().Trades("NG", "2020-09-21T06:59:00Z", 2.13m).Until("2020-09-21T07:00:00Z");

        var brackets = desk.Of(EventType.Listed).Where(each => each.Contract.Kind == ContractKind.TouchBracket).ToArray();
        Assert.Equal(
            new[] { "2.150-2.650", "2.050-2.550", "1.950-2.450", "1.850-2.350" }.Select(levels => $"NG-TB-20200925T1830Z-{levels}"),
            brackets.Select(each => each.ContractId));
        Assert.All(
            brackets, each =>
                Assert.Equal(
                    (Desk.At("2020-09-21T07:00:00Z"), 100, 100), (each.Time, each.Contract.Multiplier, each.Contract.PositionLimit)));
    }

    [Theory]
    [InlineData("CL", "40.49", "40.25")]
    [InlineData("CL", "40.5", "40.75")]
    [InlineData("CL", "-40.5", "-40.75")]
    [InlineData("CL", "-0.1", "-0.25")]
    [InlineData("AUD/USD", "0.7149", "0.7125")]
    [InlineData("AUD/USD", "0.7151", "0.7175")]
    public void Weekly_binaries_centre_on_values_ending_in_25_or_75(string name, string value, string centre) => Assert.Equal(
        Price.Parse(centre), Rules.Standard.Named(name).Series.Single(series => series.Name == "weekly-binaries")
            .Centre(Price.Parse(value)));

    [Fact]
    public void One_offs_list_at_their_opens_and_one_that_expires_in_the_weekend_waits()
    {
        var desk = new Desk("""
            underlying.CL.series = false
            contract = [
              { underlying = "CL", kind = "binary", strike = 39.5, opens = 2020-09-25T16:59:30, expires = 2020-09-26T12:00:00 },
              { underlying = "CL", kind = "call-spread", floor = 39, ceiling = 42, expires = 2020-09-25T20:59:45Z },
              { underlying = "CL", kind = "binary", strike = 1, expires = 2020-09-24T12:00:00 },
            ]
            """);

        desk.Trades("CL", "2020-09-25T20:59:00Z", 40).Until("2020-09-27T22:00:00Z");

        Assert.Equal(
            [
                "Listed 2020-09-25T20:59:01Z CL-CS-20200925T205945Z-39.00-42.00 0",
                "Listed 2020-09-25T20:59:30Z CL-BIN-20200926T1600Z-39.50 0",
                "Settled 2020-09-25T20:59:45Z CL-CS-20200925T205945Z-39.00-42.00 10000",
                "Settled 2020-09-27T22:00:00Z CL-BIN-20200926T1600Z-39.50 10000",
            ],
            desk.Events.Where(each => each.HasContract).Select(each => $"{each.Type} {each.Time} {each.ContractId} {each.LongCents}"));
    }
}
