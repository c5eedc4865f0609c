using Touchline.Engine.Catalog;
using Touchline.Engine.Indexing;
using Touchline.Market;

namespace Touchline.Engine.Tests.Indexing;

public sealed class DeliveryMonthTests
{
    [Theory]
    [InlineData("CL", "2012-03", "2012-02-21", "2012-02-17", "CLH2", "CLJ2", "-05:00")]
    [InlineData("CL", "2012-11", "2012-10-22", "2012-10-12", "CLX12", "CLZ12", "-04:00")]
    [InlineData("NG", "2012-02", "2012-01-27", "2012-01-20", "NGG2", "NGH12", "-05:00")]
    [InlineData("NG", "2012-03", "2012-02-27", "2012-02-17", "ngh2012", "NGJ2", "-05:00")]
    [InlineData("SI", "2014-03", "2014-03-27", "2014-02-26", "SIH4", "SIK4", "-05:00")]
    public void The_filings_examples_expire_and_roll_as_filed(
        string name, string month, string expires, string lastDay, string old, string next, string offset)
    {
        var rule = Rules.Standard.Named(name).Months!;
        var expiry = rule.ExpiryOf(DeliveryMonth.Of(Day($"{month}-01")));
        Assert.Equal((Day(expires), Day(lastDay)), (expiry, rule.LastDayBefore(expiry)));

        var desk = new Desk($"underlying.{name}.weekends = true").Trades(old, $"{lastDay}T16:59:58{offset}", 10)
            .Trades(next, $"{lastDay}T16:59:58{offset}", 20);
        desk.Until($"{lastDay}T17:00:02{offset}");

        Assert.Equal([10, 10, 20, 20], desk.Of(EventType.Index).Select(each => each.Value.ToDecimal()));
        var rolled = Assert.Single(desk.Of(EventType.Rolled));
        Assert.Equal((Desk.At($"{lastDay}T17:00:00{offset}"), Day($"{month}-01")), (rolled.Time, rolled.FromMonth));
    }

    [Theory]
    [InlineData("CL", "2020-05-01", "2020-04-21")]
    [InlineData("CL", "2020-06-01", "2020-05-19")]
    [InlineData("CL", "2020-01-01", "2019-12-19")]
    [InlineData("NG", "2019-12-01", "2019-11-26")]
    public void Expiries_step_over_the_futures_exchanges_holidays(string name, string month, string expires) =>
        Assert.Equal(Day(expires), Rules.Standard.Named(name).Months!.ExpiryOf(DeliveryMonth.Of(Day(month))));

    [Fact]
    public void Only_the_month_in_use_counts()
    {
        var desk = new Desk();
        foreach (var other in new[] { "CLK0", "CLN0", "CLM1", "CLM30", "CLM0-CLN0", "CL:BF M0-N0-Q0", "CLM0 C2500", "MCLM0" })
        {
            desk.Trades(other, "2020-04-20T18:00:00Z", -37.63m, count: 100);
        }

        desk.Trades("CLM0", "2020-04-20T18:00:00Z", 20, count: 13).Trades("CLM20", "2020-04-20T18:00:00Z", 20, count: 13)
            .Until("2020-04-20T18:00:01Z");

        Assert.Equal((20, 26), (desk.Value("2020-04-20T18:00:01Z"), desk.Index("2020-04-20T18:00:01Z").Samples));
        var counts = desk.Engine.Counters;
        Assert.Equal(
            (100, 300, 300, 100),
            (counts[TickDisposition.NextMonth], counts[TickDisposition.OtherMonth], counts[TickDisposition.OtherInstrument],
                counts[TickDisposition.UnknownSymbol]));
    }

    [Fact]
    public void After_a_Friday_roll_Sunday_opens_on_the_new_month_alone()
    {
        var desk = new Desk().Trades("CLK0", "2020-04-17T20:59:00Z", 18)
            .Trades("CLM0", "2020-04-17T20:59:00Z", 25).Trades("CLK0", "2020-04-19T21:59:59Z", 17);

        Assert.Equal(25, desk.Until("2020-04-19T22:00:00Z").Value("2020-04-19T22:00:00Z"));
    }

    [Fact]
    public void Ticks_that_name_no_month_never_roll()
    {
        var desk = new Desk().Trades("SI", "2014-02-26T21:59:58Z", 20).Until("2014-02-26T22:00:02Z");

        Assert.Equal((4, 0), (desk.Of(EventType.Index).Length, desk.Of(EventType.Rolled).Length));
    }

    [Fact]
    public void A_definitions_expiry_beats_the_computed_one()
    {
        var desk = new Desk();
        desk.Apply(
            new Input(new InstrumentDefinition(desk.Number("CLK0"), 1, new Symbol("CLK0"), Desk.At("2020-04-20T18:30:00Z"), default)));

        desk.Trades("CLK0", "2020-04-14T14:00:00Z", 20).Trades("CLM0", "2020-04-14T14:00:00Z", 28).Until("2020-04-14T14:00:01Z");

        Assert.Equal(28, desk.Value("2020-04-14T14:00:01Z"));
    }

    [Fact]
    public void A_month_chosen_by_the_user_is_used_whatever_the_date()
    {
        var desk = new Desk(options: new() { Months = new Dictionary<string, DateOnly> { ["cl"] = Day("2020-05-01") } });

        desk.Trades("CLK0", "2020-04-20T20:59:59Z", -37.63m).Trades("CLM0", "2020-04-20T20:59:59Z", 20).Until("2020-04-20T21:00:01Z");

        Assert.Equal([-37.63m, -37.63m], desk.Of(EventType.Index).Select(each => each.Value.ToDecimal()));
    }

    [Theory]
    [InlineData(true, 249, 250, 21)]
    [InlineData(true, 250, 900, 20)]
    [InlineData(true, 249, 249, 20)]
    [InlineData(false, 25, 900, 20)]
    public void Silver_may_move_on_after_a_day_of_under_250_trades(bool isOn, int trades, int nextMonths, decimal value)
    {
        var desk = new Desk(isOn ? "underlying.SI.months.move-early = true" : "");

        desk.Trades("SIH4", "2014-02-18T21:59:00Z", 20, trades).Trades("SIK4", "2014-02-18T21:59:00Z", 21, nextMonths)
            .Until("2014-02-18T22:00:01Z");

        Assert.Equal(value, desk.Value("2014-02-18T22:00:01Z"));
    }

    [Fact]
    public void Settlement_waits_while_the_new_month_has_no_value()
    {
        var desk = new Desk().Trades("SIH4", "2014-02-26T21:59:58Z", 20)
            .Trades("SIK4", "2014-02-28T19:00:00.5Z", 21).Until("2014-02-28T19:00:01Z");

        var settled = desk.Of(EventType.Settled);
        Assert.Equal(4, settled.Length);
        Assert.All(settled, each => Assert.Equal(
            (Desk.At("2014-02-28T18:25:00Z"), Desk.At("2014-02-28T19:00:01Z"), Reason.Expiry, Price.Parse("21")),
            (each.Contract.Expires, each.Time, each.Reason, each.Value)));
    }

    private static DateOnly Day(string date) => Desk.At(date).UtcDate;
}
