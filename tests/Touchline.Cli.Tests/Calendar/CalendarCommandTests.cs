using System.Text.Json;

namespace Touchline.Cli.Tests.Calendar;

public sealed class CalendarCommandTests
{
    [Fact]
    public void The_page_shows_the_months_and_that_weekly_series_close_before_Good_Friday()
    {
        var page = Child.RunTouchline("calendar", "2020-04-09", "--format", "table").Succeeded().Output;

        Assert.Matches(@"CL +CLK20 +2020-05 +2020-04-17 +2020-04-21 +CLM20", page);
        Assert.Matches(@"Mon 04-06 03:00 +13:25 +weekly-brackets +4 +SI", page);
        Assert.DoesNotContain("Fri 04-10", page);
    }

    [Fact]
    public void A_holiday_is_named_and_has_no_series() => Assert.Equal(
        ["holiday", "month"],
        Child.RunTouchline("calendar", "--date", "2020-04-10", "--underlying", "cl").Succeeded().Events.Select(each => Text(each, "type")));

    [Theory]
    [InlineData("2020-11-26", "CL", "holiday thanksgiving notice")]
    [InlineData("2015-11-26", "CL", "holiday thanksgiving pattern")]
    [InlineData("2020-12-24", "SI", "short-day christmas-eve notice")]
    [InlineData("2012-10-29", "CL", "holiday storm rules")]
    public void A_special_day_says_where_it_comes_from(string date, string underlying, string expected)
    {
        using var scratch = new Scratch();
        var rules = scratch.Write("mine.toml", "holidays.storm = 2012-10-29");

        var day = Child.RunTouchline("calendar", date, "--underlying", underlying, "--rules", rules).Succeeded().Events[0];

        Assert.Equal(expected, $"{Text(day, "type")} {Text(day, "name")} {Text(day, "source")}");
    }

    [Fact]
    public void Methods_of_a_date_that_no_source_covers_get_a_warning()
    {
        Assert.Contains("no source gives the index method of EUR/USD on 2012-01-03", Warnings("2012-01-03"));
        Assert.Equal("", Warnings("2019-06-03"));

        static string Warnings(string date) => Child.RunTouchline("calendar", "--rules-as-of", date, "--only", "eurusd,audusd").Succeeded().Error;
    }

    [FactNeeding(Needs.Data)]
    public void The_example_rules_give_recorded_gold_an_index_and_five_minute_binaries()
    {
        var rules = Path.Combine(Checkout.Root, "docs", "examples", "later-listings.toml");

        var settled = Child.RunTouchline("replay", Checkout.Data("ticks/lean/gc/20131008_trade.zip"), "--rules", rules, "--emit", "settled").Succeeded().Events;

        var atFivePast = settled.Where(each => Text(each, "time") == "2013-10-08T14:05:00Z").ToList();
        Assert.Equal(5, atFivePast.Count);
        Assert.All(atFivePast, each => Assert.Matches(@"^GC-BIN-20131008T1405Z-132\d\.\d$", Text(each, "contract")));
    }

    [Fact]
    public void It_foretells_what_a_replay_lists()
    {
        using var scratch = new Scratch();
        var trades = scratch.Write("ng.csv", "time,price\n" + string.Concat(Enumerable.Repeat("2020-09-20T21:00:00Z,2\n", 25)));
        var listed = Child.RunTouchline("replay", trades, "--underlying", "NG", "--until", "2020-09-22T03:59:59Z", "--emit", "listed")
            .Succeeded().Events;

        var foretold = Child.RunTouchline("calendar", "2020-09-21", "--only", "NG", "--emit", "series").Succeeded().Events
            .SelectMany(
                each =>
                    Enumerable.Repeat(
                        $"{Text(each, "opens")} {Text(each, "closes")} {Text(each, "kind")}", each.GetProperty("contracts").GetInt32()));

        // Of Sunday evening's listings, only the 13 weekly binaries neither open nor close on Monday.
        var actual = listed.Select(each => $"{Text(each, "time")} {Text(each, "expires")} {Text(each, "kind")}").ToList();
        Assert.Equal(13, actual.RemoveAll(each => each == "2020-09-20T22:00:00Z 2020-09-25T18:30:00Z binary"));
        Assert.Equal(actual.Order(), foretold.Order());
    }

    [Theory]
    [InlineData("is not a date", "21/09/2020")]
    [InlineData("Did you mean EUR/USD?", "--underlying", "eurusdd")]
    [InlineData("such as CL=2020-06", "--month", "CLM0")]
    [InlineData("has no delivery months", "--month", "eurusd=2020-06")]
    public void A_wrong_call_is_told_what_to_write(string words, params string[] arguments)
    {
        var outcome = Child.RunTouchline(["calendar", .. arguments]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(words, outcome.Error);
    }

    [Fact]
    public void A_mistake_in_a_rules_file_names_the_file_and_the_line()
    {
        using var scratch = new Scratch();
        var rules = scratch.Write("mine.toml", "[underlying.CL]\nindex.sampels = 30\n");

        var outcome = Child.RunTouchline("calendar", "--rules", rules);

        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains($"{rules}, line 2: 'sampels' is not a setting here. Did you mean samples", outcome.Error);
    }

    private static string? Text(JsonElement each, string name) => each.GetProperty(name).GetString();
}
