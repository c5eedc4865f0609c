using System.Text;
using System.Text.RegularExpressions;
using Touchline.Feeds.Tests.Files;
using Touchline.Files.Layouts;
using Touchline.Files.Text;

namespace Touchline.Feeds.Tests.Text;

/// <summary>What a table leaves open is used, reported or refused. In the samples, T stands for noon UTC on 1 June 2020.</summary>
public sealed class NoGuessTests
{
    private const string Noon = "2020-06-01T12:00:00";

    [Theory]
    [InlineData("Stamp,Last,Note\nT,1.5,x\n", "the columns read are Stamp as time, Last as price. Ignored: Note.", "name no zone, and are read as UTC")]
    [InlineData("time,price\nTZ,1.5\n", "the columns read are time, price. None is ignored.", "are in UTC, as they say")]
    [InlineData("Gmt time,price\nT,1.5\n", "Gmt time as time", "as their heading says")]
    [InlineData("1591012800,1.5\n", "read as time,price.", "epoch times, which are UTC")]
    public void The_columns_and_the_zone_are_always_named(string text, string columns, string zone) =>
        Assert.Collection(Read(text).Notices, notice => Assert.Contains(columns, notice), notice => Assert.Contains(zone, notice));

    [Theory]
    [InlineData("time,symbol,Expiry,price\nT,NG,202007,1.5\nT,NG,Aug20,2\nT,NGU0,202009,3\n", "Z NGN20 0@1.5|Z NGQ20 0@2|Z NGU0 0@3")]
    [InlineData("time,Expiry,price\nT,2020-06-26,1.5\n", "Z X 0@1.5")]
    [InlineData("time,tz,price\n2020-06-01 08:00,America/New_York,1\n2020-06-01 13:00,+1,2\n", "Z X 0@1|Z X 0@2")]
    [InlineData("time,where,price\n2020-06-01 21:00,Asia/Tokyo,1\n", "Z X 0@1")]
    [InlineData("time,millis,price\nT,7,1\n", ".007Z X 0@1")]
    [InlineData("time,ms,price\nT.250,7,1\n", ".250Z X 0@1")]
    [InlineData("time,timestamp_us,price\n1591012800,1591012800000007,1\n", ".000007Z X 0@1")]
    [InlineData("Date,Clock,price\n2020-06-01,12:00:00,1\n", "Z X 0@1")]
    [InlineData("time,price,Exclude Record Flag\nT,1,\nT,2,X\nT,3,0\n", "Z X 0@1|Z X 0@3")]
    [InlineData("time,side,price\nT,buy,1\nT,B,2\nT,S,3\n", "Z X 0@1|Z X 0@2|Z X 0@3")]
    [InlineData(",Bid,Ask\nT,1,2\n", "Z X 1/2")]
    [InlineData("\"time\",\"price\"\n\"1\",T,5\n", "Z X 0@5")]
    [InlineData("1591012801,T,1.5,2\n1591012802,T,1.5,2\n", "Z X 2@1.5|Z X 2@1.5")]
    [InlineData("time,price\n637266096000000001,1\n", ".000000100Z X 0@1")]
    [InlineData("time,price\n132354864000000000,1\n", "Z X 0@1")]
    [InlineData("time,price\n2020-06-01T14:00:00+02:00[Europe/Paris],1.2345600128173828\n", "Z X 0@1.23456")]
    [InlineData("time,price\nT,126'162\nT,126'17+\n", "Z X 0@126.5078125|Z X 0@126.546875")]
    [InlineData("time,price\nT,10'120\nT,10'950\n", "Z X 0@10120|Z X 0@10950")]
    [InlineData("time,open,high,low,last\nT,1,3,1,2\nT,1,3,1,2.5\n", "Z X 0@2|Z X 0@2.5")]
    public void A_column_that_changes_the_meaning_is_used(string text, string ticks) => Assert.Equal(Expand(ticks), Read(text).All);

    [Theory]
    [InlineData("time,Cross,bid,ask\nT,EURUSD,1,2\nT,USDJPY,3,4\n", "Z EUR/USD 1/2|Z USD/JPY 3/4")]
    [InlineData("time,What,price\nT,NGN0,1\nT,NGQ0,2\n", "Z NGN0 0@1|Z NGQ0 0@2")]
    [InlineData("time,symbol,contract,price\nT,NG,202007,1\nT,NG,202008,2\n", "Z NGN20 0@1|Z NGQ20 0@2")]
    [InlineData("time,Quote Side,price\nT,bid,1\nT,ask,2\n", "Z X 1/|Z X 1/2")]
    [InlineData("time,event,price\nT,TRADE,1\nT,OFFER,2\n", "Z X 0@1|Z X /2")]
    [InlineData("time,price,correction\nT,1,0\nT,2,12\n", "Z X 0@1")]
    [InlineData("time,open,high,low,last\nT,1,3,1,2\nT,2,4,2,3\n", "Z X 0@2|Z X 0@3")]
    [InlineData("time,open,high,low,close\nT,1,3,1,2\n", "Z X 0@2")]
    [InlineData("time,open,high,low,last,NumberOfTrades\nT,1,3,1,2,40\n", "Z X 0@2")]
    [InlineData("time,price\nT,126'160\n", "Z X 0@126.5")]
    [InlineData("time,price\nT,126-16\n", "Z X 0@126.5")]
    [InlineData("time,price\nT,1775000000000\n", "Z X 0@1775")]
    [InlineData("date,time,price\n43983,12:00:00,1\n", "Z X 0@1")]
    [InlineData("time,zone,price\n2020-06-01 08:00,Eastern,1\n", "Z X 0@1")]
    public void A_refusals_first_advice_gives_the_right_ticks(string text, string ticks)
    {
        var error = Read(text).Error;
        var advice = Regex.Match(error!, @"(--[a-z-]+)(?: '([^']+)'| ([^ ]+?)[.,]?(?: |$)|, such as ([^ ]+)\.$)");
        var value = advice.Groups[2].Value + advice.Groups[3].Value + advice.Groups[4].Value;
        var options = advice.Groups[1].Value switch
        {
            "--columns" => new TableOptions { Columns = [value] },
            "--price-scale" => new TableOptions { PriceScale = PriceScale.Parse(value) },
            "--time-format" => new TableOptions { TimeFormat = TimeFormats.Parse(value) },
            _ => new TableOptions { TimeZone = LocalClock.FindZone(value) },
        };
        Assert.Equal(Expand(ticks), Read(text, options).All);
    }

    [Theory]
    [InlineData("time,level,side,price\nT,1,bid,1\n", "order-book levels, not trades")]
    [InlineData("time,level,bid,ask\nT,1,1,2\nT,2,0.9,2.1\n", "several levels of a book")]
    [InlineData("time,symbol,expiry,price\nT,NG,2020-06-26,1\nT,NG,2020-07-29,2\n", "give each its own symbol")]
    [InlineData("time,millis,price\nT,1000,1\n", "not the part of a second")]
    public void What_no_flag_can_read_is_refused(string text, string cause) => Assert.Contains(cause, Read(text).Error);

    [Fact]
    public void A_second_instrument_is_found_however_late_it_comes_and_skipping_the_column_settles_it()
    {
        var text = $"time,What,price\n{string.Concat(Enumerable.Repeat("T,NGN0,1.5\n", 50_000))}T,NGN1,1.5\n{new string('\n', 200)}";
        Assert.StartsWith("ticks, line 50002: the unused column 'What' says 'NGN1' after 'NGN0'", Read(text).Error);
        Assert.Equal(50_001, Read(text, new TableOptions { Columns = ["skip=What"] }).All.Count);
    }

    [Theory]
    [InlineData("time,Close,bid,ask\nT,1.51,1.50,1.52\n", "--columns price=Close")]
    [InlineData("time,price\nT,1.775\nT,1.9\nT,1.776\nT,1.901\nT,1.775\n", "between about 1.775 and 1.901, as if two instruments")]
    [InlineData("time,bid,ask\nT,1.5,\nT,,1.5\n", "--empty-side unchanged")]
    [InlineData("time,price\nT,123456\n", "--price-scale")]
    [InlineData("time,bid,ask,latency\nT,1.50,1.52,17.5\n", null)]
    [InlineData("time,price\nT,1.77\nT,1.78\nT,1.77\nT,1.78\nT,1.77\n", null)]
    [InlineData("time,price\nT,1.775\nT,1.776\nT,1.9\nT,1.901\nT,1.9\n", null)]
    public void What_was_read_is_checked(string text, string? warning) => AssertWarning(warning, Read(text));

    [Theory]
    [InlineData(0, false, null)]
    [InlineData(-4, false, "the weekend is in the wrong place")]
    [InlineData(3, false, "the weekend is in the wrong place")]
    [InlineData(0, true, null)]
    public void A_weekend_in_the_wrong_place_suggests_a_wrong_zone(int hoursFromUtc, bool tradesAllWeek, string? warning)
    {
        var friday = new DateTime(2020, 6, 5, 21, 0, 0);
        var times = Enumerable.Range(-600, 4000).Where(minute => tradesAllWeek || minute is < 0 or >= 48 * 60)
            .Select(minute => $"{friday.AddMinutes(minute).AddHours(hoursFromUtc):s},1.5\n");
        AssertWarning(warning, Reading.OfText($"time,price\n{string.Concat(times)}"));
    }

    [Fact]
    public void An_empty_side_is_carried_forward_on_request() => Assert.Equal(
        Expand("Z X 1/|Z X 1/2"),
        Reading.OfBytes(Encoding.UTF8.GetBytes($"time,bid,ask\n{Noon},1,\n{Noon},,2\n"), options: new() { Underlying = "X", EmptySide = EmptySide.Unchanged }).All);

    private static void AssertWarning(string? warning, Reading reading)
    {
        Assert.NotEmpty(reading.All);
        Assert.Equal(warning is null ? [] : [true], reading.Warnings.Select(each => each.Contains(warning ?? "")));
    }

    private static IEnumerable<string> Expand(string ticks) => ticks.Split('|').Select(tick => Noon + tick);

    private static Reading Read(string text, TableOptions? options = null) => Reading.OfText(Regex.Replace(text, @"\bT(?=Z?[,.])", Noon), options);
}
