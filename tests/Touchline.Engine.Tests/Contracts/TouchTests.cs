namespace Touchline.Engine.Tests.Contracts;

public sealed class TouchTests
{
    private const string OneOff = """
        underlying."EUR/USD".series = false
        [[contract]]
        underlying = "eurusd"
        kind = "touch-bracket"
        floor = 1.0950
        ceiling = 1.1050
        expires = 2020-09-22T10:05:00
        """;

    [Theory]
    [InlineData(1.10499, null, 0)]
    [InlineData(1.105, BarrierSide.Ceiling, 100_00)]
    [InlineData(1.09501, null, 0)]
    [InlineData(1.095, BarrierSide.Floor, 0)]
    public void A_value_on_a_barrier_touches_it(decimal value, BarrierSide? side, long toLong)
    {
        var desk = Open(OneOff).Quotes("EUR/USD", "2020-09-22T14:01:00Z", value).Until("2020-09-22T14:01:05Z");

        Assert.Equal(
            side is null
                ? []
                : [(side.Value, Desk.At("2020-09-22T14:01:01Z"))], desk.Of(EventType.Touched).Select(each => (each.Side, each.Time)));
        Assert.Equal(
            side is null ? [] : [(toLong, 100_00 - toLong)], desk.Of(EventType.Settled).Select(each => (each.LongCents, each.ShortCents)));
    }

    [Fact]
    public void At_its_closing_second_a_bracket_expires_untouched()
    {
        var desk = Open(OneOff + "\nrelist-step = 50").Quotes("EUR/USD", "2020-09-22T14:04:59.5Z", 1.2m).Until("2020-09-22T14:05:05Z");

        Assert.Empty(desk.Of(EventType.Touched));
        Assert.Equal((Reason.Expiry, 100_00), (Assert.Single(desk.Of(EventType.Settled)).Reason, desk.Of(EventType.Settled)[0].LongCents));
        Assert.Single(desk.Of(EventType.Listed));
    }

    [Fact]
    public void A_gap_over_several_barriers_touches_them_at_once_and_their_successors_in_later_seconds()
    {
        var desk = Open().Quotes("EUR/USD", "2020-09-22T14:01:00Z", 1.1325m).Until("2020-09-22T14:01:05Z");

        Assert.Equal(["1.095-1.12", "1.09-1.115", "1.085-1.11", "1.08-1.105"], Levels(desk.Of(EventType.Touched, "2020-09-22T14:01:01Z")));
        Assert.Equal(["1.115-1.14", "1.11-1.135", "1.105-1.13", "1.1-1.125"], Levels(desk.Of(EventType.Listed, "2020-09-22T14:01:01Z")));
        Assert.Equal(["1.105-1.13", "1.1-1.125"], Levels(desk.Of(EventType.Touched, "2020-09-22T14:01:02Z")));
        Assert.Equal(["1.125-1.15", "1.12-1.145"], Levels(desk.Of(EventType.Listed, "2020-09-22T14:01:02Z")));
        Assert.Equal(
            [.. Enumerable.Repeat((250_00L, 0L), 6)], desk.Of(EventType.Settled).Select(each => (each.LongCents, each.ShortCents)));
    }

    [Fact]
    public void A_bracket_listed_again_at_the_same_levels_has_its_own_id()
    {
        var desk = Open().Quotes("EUR/USD", "2020-09-22T14:01:00Z", 1.105m)
            .Quotes("EUR/USD", "2020-09-22T14:02:00Z", 1.1m).Until("2020-09-22T14:02:01Z");

        Assert.Equal(
            ["EURUSD-TB-20200925T1900Z-1.1000-1.1250", "EURUSD-TB-20200925T1900Z-1.0800-1.1050-n2"],
            desk.Of(EventType.Listed).Where(each => each.Reason == Reason.Relist).Select(each => each.ContractId));
    }

    [Theory]
    [InlineData("relist = false")]
    [InlineData("underlying.eurusd.relist = false")]
    [InlineData("template.currency.series.weekly-brackets.relist = false")]
    public void Relisting_can_be_switched_off(string rules)
    {
        var desk = Open(rules).Quotes("EUR/USD", "2020-09-22T14:01:00Z", 1.105m).Until("2020-09-22T14:01:01Z");

        Assert.Equal([EventType.Index, EventType.Touched, EventType.Settled], desk.Events[^3..].Select(each => each.Type));
    }

    [Fact]
    public void An_alert_fires_once_for_each_visit_and_settles_nothing()
    {
        var desk = Open(OneOff.Replace("series = false", "series = false\nunderlying.\"EUR/USD\".index = { seconds = 0, samples = 1 }"));

        foreach (var (at, price) in new[] { 1.105m, 1.106m, 1.10499m, 1.107m, 1.09m, 1.095m, 1.1m }.Index())
        {
            desk.Quotes("EUR/USD", $"2020-09-22T14:01:00.00000000{at + 1}Z", price, count: 1);
        }

        desk.Until("2020-09-22T14:01:01Z");
        Assert.Equal(
            ["1 Ceiling 1.105", "4 Ceiling 1.107", "5 Floor 1.09"],
            desk.Of(EventType.Alert).Select(each => $"{each.Time.UnixNanos % 10} {each.Side} {each.Value}"));
        Assert.Empty(desk.Of(EventType.Settled));
    }

    [Fact]
    public void Of_ten_thousand_brackets_only_those_reached_are_touched()
    {
        var brackets = Enumerable.Range(1, 10_000)
            .Select(at => $"{{underlying='CL',kind='touch-bracket',floor=1,ceiling={40 + at},expires=2020-09-25T14:30:00}}");
        var desk = new Desk($"contract = [{string.Join(',', brackets)}]").Trades("CL", "2020-09-22T14:00:00Z", 40);

        desk.Trades("CL", "2020-09-22T14:01:00Z", 43).Until("2020-09-22T14:02:00Z");

        Assert.Equal(["1-41", "1-42", "1-43"], Levels(desk.Of(EventType.Touched)));
        Assert.Equal(["1-41", "1-42", "1-43"], Levels(desk.Of(EventType.Alert)));
    }

    [Fact]
    public void Crude_below_zero_is_rounded_listed_and_settled_like_any_price()
    {
        var desk = new Desk().Trades("CL", "2020-04-20T18:28:00Z", -36.5m).Trades("CL", "2020-04-20T18:29:55Z", -37.63m, count: 13);

        desk.Trades("CL", "2020-04-20T18:29:55Z", -37.631m, count: 13).Until("2020-04-20T18:30:00Z");

        // -37.6305 is a half, and so is -36.5 on the daily spreads' grid of 1: both go away from zero.
        Assert.Equal(-37.631m, desk.Value("2020-04-20T18:30:00Z"));
        var paid = desk.Of(EventType.Settled).ToDictionary(each => each.ContractId!, each => (each.LongCents, each.ShortCents));
        Assert.Equal((436_90, 563_10), paid["CL-CS-20200420T1830Z--42.00--32.00"]);
        Assert.Equal((0, 500_00), paid["CL-CS-20200420T1830Z--37.00--32.00"]);
        Assert.Equal((0, 100_00), paid["CL-BIN-20200420T1830Z--37.60"]);
    }

    [Theory]
    [InlineData(1.1, 0)]
    [InlineData(1.10001, 100_00)]
    public void A_binary_pays_only_above_its_strike(decimal value, long toLong)
    {
        var desk = Open().Quotes("EUR/USD", "2020-09-22T14:59:00Z", value).Until("2020-09-22T15:00:00Z");

        var settled = desk.Of(EventType.Settled).Single(each => each.ContractId == "EURUSD-BIN-20200922T1500Z-1.1000");
        Assert.Equal((toLong, 100_00 - toLong), (settled.LongCents, settled.ShortCents));
    }

    [Fact]
    public void A_fraction_of_a_cent_is_rounded_and_the_two_sides_still_add_up()
    {
        var desk = Open(OneOff + "\nmultiplier = 500").Quotes("EUR/USD", "2020-09-22T14:04:00Z", 1.10001m).Until("2020-09-22T14:05:00Z");

        Assert.Equal((2_51, 2_49), (Assert.Single(desk.Of(EventType.Settled)).LongCents, desk.Of(EventType.Settled)[0].ShortCents));
    }

    private static Desk Open(string rules = "") => new Desk(rules).Quotes("EUR/USD", "2020-09-22T14:00:00Z", 1.1m);

    private static IEnumerable<string> Levels(EngineEvent[] events) =>
        events.Select(each => $"{each.Contract.Floor}-{each.Contract.Ceiling}");
}
