using Touchline.Engine.Catalog;
using Touchline.Market;

namespace Touchline.Engine.Tests.Catalog;

public sealed class RulesFileTests
{
    private const string Contract = "[[contract]]\nunderlying = 'CL'\nexpires = 2020-09-25T14:30:00\n";

    [Theory]
    [InlineData("relsit = false", 1, "Did you mean relist?")]
    [InlineData("relist = 'no'", 1, "'no' is not true or false")]
    [InlineData("version = 2", 1, "Upgrade")]
    [InlineData("underlying = 3", 1, "is not a table")]
    [InlineData("[[underlying]]\nname = 'GC'", 1, "one pair of brackets")]
    [InlineData("[underlying.CL]\n\nindex.sampels = 3", 3, "Did you mean samples")]
    [InlineData("[underlying.CL]\nindex.cut-percent = 50", 2, "from 0 to 49")]
    [InlineData("[underlying.CL]\nindex.sample = 'trades'", 2, "Did you mean trade?")]
    [InlineData("[underlying.CL]\nindex.before.may.seconds = 1", 2, "is not a date")]
    [InlineData("[underlying.CL]\nmonths.codes = 'ABC'", 2, "FGHJKMNQUVXZ")]
    [InlineData("[underlying.CL]\nmonths.move-early = true", 2, "'min-trades' is missing")]
    [InlineData("[underlying.CL]\nbinary.multiplier = 2", 2, "always pays $100")]
    [InlineData("[underlying.CL]\nclose = '2:30pm'", 2, "24-hour clock")]
    [InlineData("[underlying.CL]\ntick = 0", 2, "above zero")]
    [InlineData("\n[underlying.'EUR/UDS']\nindex.samples = 5", 2, "Did you mean EUR/USD?")]
    [InlineData("underlying.LC = false", 1, "Did you mean CL?")]
    [InlineData("[underlying.GC]\nlike = 'futures'", 2, "Did you mean future?")]
    [InlineData("[underlying.GC]\nlike = 'future'", 1, "'tick' is missing")]
    [InlineData("[underlying.GC]\nlike = 'future'\ntick = 0.1", 1, "'index.decimals' is missing")]
    [InlineData("[underlying.GC]\nlike = 'GC'", 2, "in a circle")]
    [InlineData("[underlying.'=G C']\nlike = 'SI'", 1, "cannot name an underlying")]
    [InlineData("[underlying.GC]\nlike = 'SI'\nsymbols = ['si']", 3, "already means SI")]
    [InlineData("[template.curency]\nclose = '14:00'", 1, "Did you mean currency?")]
    [InlineData("[underlying.SI]\nseries.weekly-bracket = false", 2, "Did you mean weekly-brackets?")]
    [InlineData("[underlying.SI]\nseries.weekly-bracket.grid = 1", 2, "Did you mean weekly-brackets?")]
    [InlineData("[underlying.SI]\nseries.daily-spreads.ladder = 1\nseries.daily-spreads.rungs = 1", 2, "does not fit a call-spread series")]
    [InlineData("[underlying.SI]\nseries.day-spreads.opens = '14:00'", 2, "within one trade day")]
    [InlineData("[underlying.SI]\nseries.day-spreads.ranges = [1, 2]", 2, "[[-2, 0], [0, 2]]")]
    [InlineData("[underlying.SI]\nseries.two-hour-spreads.closes.last = '12:30'", 2, "steps of 60 minutes")]
    [InlineData("[underlying.SI]\nclose = '07:00'", 1, "SI clashes with the built-in rules, line")]
    [InlineData("[holidays]\ngood-fryday = false", 2, "Did you mean good-friday?")]
    [InlineData("[holidays]\nstorm = '29/10/2012'", 2, "is not a date")]
    [InlineData("[holidays]\nleap = { month = 2, day = 30 }", 2, "from 1 to 28")]
    [InlineData("[hours]\nzone = 'America/New_Yrok'", 2, "Did you mean America/New_York?")]
    [InlineData(Contract + "kind = 'touch'", 4, "Use one of: touch-bracket")]
    [InlineData(Contract + "kind = 'binary'\nfloor = 1", 5, "A binary has a strike")]
    [InlineData(Contract + "kind = 'call-spread'\nfloor = 2\nceiling = 1", 6, "Swap them")]
    [InlineData(Contract + "kind = 'binary'\nstrike = 1\nopens = 2020-09-26T00:00:00", 6, "not before the contract expires")]
    [InlineData("[[contract]]\nunderlying = 'eurusdd'", 2, "Did you mean EUR/USD?")]
    public void A_mistake_is_reported_with_its_line_and_a_remedy(string toml, int line, string words)
    {
        var message = Assert.Throws<InputException>(() => Rules.Parse(toml)).Message;

        Assert.StartsWith($"rules, line {line}: ", message);
        Assert.Contains(words, message);
    }

    [Fact]
    public void A_change_to_a_template_reaches_all_that_are_like_it()
    {
        var rules = Rules.Parse("template.currency.index.samples = 12\nunderlying.usdjpy.index.samples = 14");

        Assert.Equal([25, 12, 14], new[] { "CL", "EUR/GBP", "USD/JPY" }.Select(name => rules.Named(name).Index.Samples));
    }

    [Fact]
    public void Underlyings_and_series_can_be_removed()
    {
        var rules = Rules.Parse("underlying.NG = false\nunderlying.SI.series.day-spreads = false\nunderlying.CL.series = false");

        Assert.Equal((12, 3, 0), (rules.Underlyings.Count, rules.Named("SI").Series.Length, rules.Named("CL").Series.Length));
    }

    [Fact]
    public void Another_symbol_can_feed_an_underlying()
    {
        var desk = new Desk("underlying.CL.symbols = ['CL.c.0']").Trades("CL.c.0", "2020-09-22T14:00:00Z", 40)
            .Until("2020-09-22T14:00:01Z");

        Assert.Equal("CL", desk.Index("2020-09-22T14:00:01Z").Underlying.ToString());
    }

    [Fact]
    public void Copies_of_an_underlying_share_its_series()
    {
        var rules = Rules.Parse("underlying.A.like = 'EUR/USD'\nunderlying.B.like = 'eurusd'");

        Assert.Same(rules.Named("A").Series, rules.Named("B").Series);
    }

    [Fact]
    public void Mutated_rules_are_read_or_refused_and_what_is_read_runs()
    {
        string[] values =
            ["false", "true", "0", "-1", "0.000000001", "999999999", "1e3", "''", "[]", "{}", "[[]]", "'18:00'", "2020-01-01", "'CL'"];
        var settings = RulesText.Standard.Merge().Values.SelectMany(each => each.Flatten(each.Key))
            .Select(each => each.Key.Split('[')[0].Split('.')).ToArray();
        var (random, read) = (new Random(3), 0);
        for (var round = 0; round < 300; round++)
        {
            var path = random.GetItems(settings, 1)[0];
            var keys = path[..^random.Next(Math.Min(2, path.Length))].Select(key => $"'{key}'");
            var toml = $"{string.Join('.', keys)} = {random.GetItems(values, 1)[0]}";
            var thrown = Record.Exception(() => new Desk(toml)
                .Trades("CLX0", "2020-09-22T13:59:58Z", 40).Trades("SIZ0", "2020-09-22T13:59:58Z", 24)
                .Quotes("AUDUSD", "2020-09-22T13:59:58Z", 1)
                .Until("2020-09-22T14:00:01Z"));

            Assert.True(thrown is null or InputException, $"{toml}: {thrown}");
            read += thrown is null ? 1 : 0;
        }

        Assert.InRange(read, 10, 190);
    }
}
