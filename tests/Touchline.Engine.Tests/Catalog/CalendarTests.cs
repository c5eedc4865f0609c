using Touchline.Engine.Catalog;
using Touchline.Engine.Indexing;
using Touchline.Market;

namespace Touchline.Engine.Tests.Catalog;

public sealed class CalendarTests
{
    [Theory]
    [InlineData("CL", "daily-spreads", "2020-11-26", "")]
    [InlineData("EUR/USD", "two-hour-binaries", "2020-11-26", "")]
    [InlineData("EUR/USD", "daily-spreads", "2022-12-26", "")]
    [InlineData("NG", "daily-binaries", "2021-12-24", "")]
    [InlineData("NG", "daily-binaries", "2021-12-31", "Thu 18:00-Fri 14:30")]
    [InlineData("SI", "daily-spreads", "2024-01-15", "")]
    [InlineData("EUR/USD", "two-hour-binaries", "2024-09-02", "Mon 08:00-Mon 10:00, Mon 09:00-Mon 11:00")]
    [InlineData("EUR/USD", "two-hour-binaries", "2021-05-31", "Mon 08:00-Mon 10:00")]
    [InlineData("EUR/USD", "two-hour-binaries", "2019-07-04", "")]
    [InlineData("EUR/USD", "session-spreads", "2022-07-04", "Sun 18:00-Sun 23:00, Sun 23:00-Mon 07:00")]
    [InlineData("EUR/USD", "weekly-spreads", "2024-09-02", "Sun 18:00-Fri 15:00")]
    [InlineData("EUR/USD", "weekly-brackets", "2024-09-02", "Mon 18:00-Fri 15:00")]
    [InlineData("USD/CAD", "two-hour-binaries", "2024-09-02", "")]
    [InlineData("NG", "weekly-brackets", "2023-12-25", "Tue 03:00-Fri 14:30")]
    [InlineData("CL", "weekly-binaries", "2020-12-21", "Sun 18:00-Thu 13:30")]
    [InlineData("SI", "day-spreads", "2020-12-24", "Thu 08:00-Thu 12:25")]
    [InlineData("SI", "two-hour-spreads", "2020-12-24", "Thu 08:00-Thu 10:00, Thu 09:00-Thu 11:00, Thu 10:00-Thu 12:00")]
    [InlineData("CL", "daily-binaries", "2020-11-27", "Fri 08:00-Fri 13:30")]
    public void Sessions_follow_the_notices(string underlying, string series, string day, string sessions) =>
        Assert.Equal(sessions, Sessions(Rules.Standard, underlying, series, day));

    [Theory]
    [InlineData("template.energy.holidays.storm = 2020-09-23", "CL", "2020-09-23", "")]
    [InlineData("template.energy.holidays.storm = 2020-09-23", "SI", "2020-09-23", "Tue 18:00-Wed 13:25")]
    [InlineData("underlying.SI.short-days.fire = { date = 2020-09-23, closes = '11:00' }", "SI", "2020-09-23", "Tue 18:00-Wed 11:00")]
    [InlineData("underlying.CL.holidays.thanksgiving = false", "CL", "2020-11-26", "Wed 18:00-Thu 14:30")]
    [InlineData("holidays.thanksgiving = { month = 11, day = 25 }", "CL", "2020-11-26", "Wed 18:00-Thu 14:30")]
    [InlineData("holidays = false", "CL", "2024-09-02", "Sun 18:00-Mon 14:30")]
    public void A_rules_file_changes_the_calendar_of_some_underlyings(string rules, string underlying, string day, string sessions) =>
        Assert.Equal(sessions, Sessions(Rules.Parse(rules), underlying, "daily-spreads", day));

    [Fact]
    public void A_users_holiday_for_all_prevails_over_a_built_in_short_day_of_its_name() => Assert.Equal(
        "", Sessions(Rules.Parse("holidays.labor-day = { month = 9, weekday = 'monday', nth = 1 }"), "EUR/USD", "two-hour-binaries", "2024-09-02"));

    [Theory]
    [InlineData("underlying.CL.short-days.x = 2020-09-23", "a short day needs")]
    [InlineData("underlying.CL.short-days.x = { date = 2020-09-23, opens = '12:00', closes = '11:00' }", "a short day needs")]
    [InlineData("underlying.CL.short-days.x = { date = 2020-09-23, skip = 'daily-spread' }", "Did you mean daily-spreads")]
    [InlineData("underlying.CL.months.expiry = { weekday = 'friday', nth = 3 }", "clashes")]
    public void A_mistake_in_the_calendar_is_named(string rules, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Rules.Parse(rules)).Message);

    [Fact]
    public void Brackets_wait_for_the_first_trade_day_and_list_around_its_price()
    {
        var desk = new Desk().Trades("NG", "2017-12-22T21:59:00Z", 2.6m).Trades("NG", "2017-12-26T07:59:00Z", 2.3m).Until("2017-12-26T08:00:00Z");

        var brackets = desk.Of(EventType.Listed).Where(each => each.Contract.Kind == ContractKind.TouchBracket).ToList();
        Assert.Equal([2.15m, 2.05m, 1.95m, 1.85m], brackets.Select(each => each.Contract.Floor.ToDecimal()));
        Assert.All(brackets, each => Assert.Equal(Desk.At("2017-12-26T08:00:00Z"), each.Time));
    }

    [Theory]
    [InlineData("", "2020-09-18T21:59:59Z", 55)]
    [InlineData("", "2020-09-18T22:00:00Z", 70)]
    [InlineData("", "2020-09-19T15:00:00Z", 70)]
    [InlineData("", "2020-09-20T15:29:59Z", 70)]
    [InlineData("", "2020-09-20T15:30:00Z", 55)]
    [InlineData("hours.weekend-tests = false", "2020-09-19T15:00:00Z", 55)]
    [InlineData("underlying.CL.weekends = true", "2020-09-19T15:00:00Z", 55)]
    public void Trades_of_the_weekends_test_hours_are_no_samples(string rules, string time, int sunday)
    {
        var desk = new Desk(rules).Trades("CL", "2020-09-18T20:59:00Z", 70).Trades("CL", time, 55).Until("2020-09-20T22:00:00Z");

        Assert.Equal(sunday, desk.Value("2020-09-20T22:00:00Z"));
        Assert.Equal(sunday == 70 ? 25 : 0, desk.Engine.Counters[TickDisposition.WeekendTest]);
    }

    [Theory]
    [InlineData("EUR/USD", "2014-12-14", 5, 0, 25, 20)]
    [InlineData("GBP/JPY", "2014-12-14", 1000, 0, 25, 20)]
    [InlineData("AUD/USD", "2014-12-15", 5, 0, 10, 30)]
    [InlineData("USD/CAD", "2015-02-09", 10, 0, 10, 30)]
    [InlineData("EUR/GBP", "2016-12-19", 10, 10, 10, 30)]
    [InlineData("USD/JPY", "2017-02-03", 1000, 0, 10, 30)]
    [InlineData("AUD/USD", "2017-06-12", 10, 10, 10, 30)]
    public void A_pairs_method_follows_the_dated_notices(string pair, string date, int spread, int seconds, int samples, int cut)
    {
        var method = Rules.AsOf(Values.Date(date)).Named(pair).Index;

        Assert.Equal((spread * 0.0001m, seconds, samples, cut), (method.MaxSpread.ToDecimal(), method.Seconds, method.Samples, method.CutPercent));
    }

    [Theory]
    [InlineData("SI", "2017-06-11", 0)]
    [InlineData("SI", "2017-06-12", 10)]
    [InlineData("CL", "2019-05-17", 0)]
    [InlineData("NG", "2019-05-20", 10)]
    public void A_futures_window_began_on_the_day_of_its_notice(string future, string date, int seconds) =>
        Assert.Equal(seconds, Rules.AsOf(Values.Date(date)).Named(future).Index.Seconds);

    [Fact]
    public void A_file_that_switches_off_a_method_by_its_former_date_is_still_read() =>
        Assert.Equal(10, Rules.Parse("underlying.'AUD/USD'.index.before.'2020-09-21' = false", new(2019, 6, 3)).Named("AUD/USD").Index.Seconds);

    [Theory]
    [InlineData("CL", "2012-12-01", "2012-11-16")]
    [InlineData("CL", "2011-12-01", "2011-11-18")]
    [InlineData("NG", "2011-01-01", "2010-12-28")]
    [InlineData("NG", "2009-12-01", "2009-11-24")]
    [InlineData("ES", "2012-06-01", "2012-06-15")]
    [InlineData("ES", "2012-09-01", "2012-09-21")]
    public void Expiries_are_those_that_the_exchange_held(string future, string month, string expiry)
    {
        var rules = Rules.Load(Path.Combine(Checkout.Root, "docs", "examples", "later-listings.toml"));

        Assert.Equal(Values.Date(expiry), rules.Named(future).Months!.ExpiryOf(DeliveryMonth.Of(Values.Date(month))));
    }

    private static string Sessions(Rules rules, string underlying, string name, string day)
    {
        var series = rules.Named(underlying).Series.Single(each => each.Name == name);
        return string.Join(", ", series.Sessions
            .Select(session => series.TryPlace(session, Values.Date(day), rules.Hours, out var opens, out var closes) ? $"{Local(opens)}-{Local(closes)}" : null)
            .OfType<string>());

        string Local(Timestamp time) => $"{rules.Hours.Zone.ToLocal(time).ToDateTimeOffset():ddd HH:mm}";
    }
}
