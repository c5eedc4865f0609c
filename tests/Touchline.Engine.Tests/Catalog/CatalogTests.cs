using Touchline.Engine.Catalog;
using Touchline.Market;

namespace Touchline.Engine.Tests.Catalog;

/// <summary>The embedded catalog against the filings' figures, written out here without its templates.</summary>
public sealed class CatalogTests
{
    [Theory]
    [InlineData("AUD/JPY", 0.01, 0, 0, 0)]
    [InlineData("AUD/USD", 0.0001, 200, 100, 40)]
    [InlineData("EUR/GBP", 0.0001, 0, 0, 0)]
    [InlineData("EUR/JPY", 0.01, 200, 100, 0)]
    [InlineData("EUR/USD", 0.0001, 250, 100, 50)]
    [InlineData("GBP/JPY", 0.01, 250, 100, 0)]
    [InlineData("GBP/USD", 0.0001, 300, 150, 50)]
    [InlineData("USD/CAD", 0.0001, 200, 100, 50)]
    [InlineData("USD/CHF", 0.0001, 200, 100, 40)]
    [InlineData("USD/JPY", 0.01, 150, 100, 30)]
    public void A_pair_has_its_filed_series(string name, decimal pip, int session, int twoHour, int binary)
    {
        var rules = Rules.Standard.Named(name);
        var terms = $"tick 1 x{1 / pip:0}";
        string[] expected =
        [
            $"Week 18:00-15:00 TouchBracket -50..200 -100..150 -150..100 -200..50 grid 1 {terms} limit 100",
            $"Week 18:00-15:00 CallSpread -375..375 -375..-125 -250..0 -125..125 0..250 -125..375 grid 10 {terms} limit 0",
            $"Day 18:00-15:00 CallSpread -250..250 {Three(250)} grid 10 {terms} limit 0",
            .. If(session > 0, $"Day 18:00-23:00 23:00-07:00 07:00-15:00 CallSpread {Three(session)} grid 10 {terms} limit 0"),
            .. If(twoHour > 0, $"Day {Hourly(20, 20)} CallSpread {Three(twoHour)} grid 10 {terms} limit 0"),
            .. If(binary > 0, $"Day {Hourly(10, 6)} Binary {Ladder(binary, 1)} grid 1 tick 0.25 x1 limit 0"),
            .. If(name == "AUD/USD", $"Day 18:00-15:00 Binary {Ladder(20, 10)} grid 20 tick 0.25 x1 limit 0"),
            .. If(name == "AUD/USD", $"Week 18:00-15:00 Binary {Ladder(100, 3)} grid 50+25 tick 0.25 x1 limit 0"),
        ];

        Assert.Equal(expected.Order(), rules.Series.Select(series => Spell(series, pip)).Order());
        Assert.Equal(new IndexMethod(SampleKind.Midpoint, Price.FromDecimal(10 * pip), 10, 10, 30, (byte)(pip.Scale + 1)), rules.Index);
    }

    [Fact]
    public void Crude_oil_has_its_filed_series() => AssertFuture(
        "CL",
        decimals: 3,
        $"Day 18:00-14:30 CallSpread -5..5 {Three(5)} grid 1 tick 0.01 x100 limit 25000",
        $"Day 08:00-14:30 CallSpread {Three(3)} grid 0.5 tick 0.01 x100 limit 25000",
        $"Day {Hourly(10, 5)} CallSpread {Three(1.5m)} -2.25..-0.75 0.75..2.25 grid 0.25 tick 0.01 x100 limit 25000",
        $"Week 18:00-14:30 Binary {Ladder(1, 6)} grid 0.5+0.25 tick 0.25 x1 limit 2500 per strike",
        $"Day 18:00-14:30 Binary {Ladder(0.1m, 11)} grid 0.5 tick 0.25 x1 limit 2500 per strike",
        $"Day {Hourly(10, 5)} Binary {Ladder(0.2m, 4)} grid 0.01 tick 0.25 x1 limit 2500 per strike");

    [Fact]
    public void Natural_gas_has_its_filed_series() => AssertFuture(
        "NG",
        decimals: 4,
        "Week 03:00-14:30 TouchBracket -0.1..0.4 -0.2..0.3 -0.3..0.2 -0.4..0.1 grid 0.25 tick 0.001 x100 limit 100",
        $"Day 18:00-14:30 CallSpread -0.5..0.5 {Three(0.5m)} grid 0.1 tick 0.001 x1000 limit 25000",
        $"Day 08:00-14:30 CallSpread {Three(0.4m)} grid 0.1 tick 0.001 x1000 limit 25000",
        $"Day {Hourly(10, 5)} CallSpread {Three(0.2m)} grid 0.05 tick 0.001 x1000 limit 25000",
        $"Week 18:00-14:30 Binary {Ladder(0.1m, 6)} grid 0.5+0.25 tick 0.25 x1 limit 2500 per strike",
        $"Day 18:00-14:30 Binary {Ladder(0.02m, 7)} grid 0.1 tick 0.25 x1 limit 2500 per strike",
        $"Day {Hourly(10, 5)} Binary {Ladder(0.01m, 4)} grid 0.01 tick 0.25 x1 limit 2500 per strike");

    [Fact]
    public void Silver_has_its_filed_series() => AssertFuture(
        "SI",
        decimals: 4,
        "Week 03:00-13:25 TouchBracket -1..4 -2..3 -3..2 -4..1 grid 0.25 tick 0.01 x100 limit 100",
        $"Day 18:00-13:25 CallSpread -2..2 {Three(2)} grid 0.5 tick 0.01 x100 limit 100000",
        $"Day 08:00-13:25 CallSpread {Three(1.5m)} grid 0.25 tick 0.01 x100 limit 100000",
        $"Day {Hourly(10, 4)} CallSpread {Three(0.5m)} grid 0.25 tick 0.01 x100 limit 100000");

    private static void AssertFuture(string name, byte decimals, params string[] expected)
    {
        var rules = Rules.Standard.Named(name);
        Assert.Equal(expected.Order(), rules.Series.Select(series => Spell(series, unit: 1)).Order());
        Assert.Equal(new IndexMethod(SampleKind.Trade, Price.MaxValue, 10, 25, 20, decimals), rules.Index);
    }

    private static string[] If(bool condition, string series) => condition ? [series] : [];

    private static string Three(decimal width) => $"{-width:0.###}..0 {-width / 2:0.###}..{width / 2:0.###} 0..{width:0.###}";

    private static string Ladder(decimal step, int rungs) =>
        string.Join(' ', Enumerable.Range(-rungs, (2 * rungs) + 1).Select(rung => $"{rung * step:0.###}"));

    private static string Hourly(int firstClose, int count) =>
        string.Join(' ', Enumerable.Range(firstClose, count).Select(hour => $"{Clock((hour - 2) * 3600)}-{Clock(hour * 3600)}"));

    private static string Clock(int seconds) => $"{(seconds + 86_400) / 3600 % 24:00}:{(seconds + 86_400) / 60 % 60:00}";

    private static string Spell(Series series, decimal unit)
    {
        var (terms, isBinary) = (series.Terms, series.Terms.Kind == ContractKind.Binary);
        var sessions = series.Sessions.Select(session => $"{Clock(session.Opens)}-{Clock(session.Closes)}");
        var levels = series.Contracts.Select(each => isBinary ? Units(each.Floor) : $"{Units(each.Floor)}..{Units(each.Ceiling)}");
        return $"{series.Every} {string.Join(' ', sessions)} {terms.Kind} {string.Join(' ', levels)} "
            + $"grid {Units(series.Grid)}{(series.GridOffset == default ? "" : $"+{Units(series.GridOffset)}")} "
            + $"tick {(isBinary ? terms.TickSize.ToString() : Units(terms.TickSize))} x{terms.Multiplier} "
            + $"limit {terms.PositionLimit}{(terms.MakerLimitIsPerStrike ? " per strike" : "")}";

        string Units(Price price) => $"{price.ToDecimal() / unit:0.###}";
    }
}
