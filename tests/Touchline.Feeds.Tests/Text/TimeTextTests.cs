using Touchline.Feeds.Tests.Files;
using Touchline.Files.Text;

namespace Touchline.Feeds.Tests.Text;

public sealed class TimeTextTests
{
    private static readonly TableOptions NewYork = new() { TimeZone = LocalClock.FindZone("America/New_York") };

    [Theory]
    [InlineData("2014-05-13 21:00:01.123456789", "2014-05-13T21:00:01.123456789Z")]
    [InlineData("2014-05-13T23:00:01+02:00", "2014-05-13T21:00:01Z")]
    [InlineData("2014/5/13 17:00:01 -0400", "2014-05-13T21:00:01Z")]
    [InlineData("2014.05.13 21:00 UTC", "2014-05-13T21:00:00Z")]
    [InlineData("13.05.2014 23:00:01.500 GMT+0200", "2014-05-13T21:00:01.500Z")]
    [InlineData("5/13/2014 5:00:01 PM EDT", "2014-05-13T21:00:01Z")]
    [InlineData("5/13/14 12:05\u202FAM", "2014-05-13T00:05:00Z")]
    [InlineData("13-May-14 21:00:01:250", "2014-05-13T21:00:01.250Z")]
    [InlineData("May 3, 2014 9:00 pm", "2014-05-03T21:00:00Z")]
    [InlineData("20140513-21:00:01.250", "2014-05-13T21:00:01.250Z")]
    [InlineData("20140513T210001Z", "2014-05-13T21:00:01Z")]
    [InlineData("20140513210001250", "2014-05-13T21:00:01.250Z")]
    [InlineData("201405132100", "2014-05-13T21:00:00Z")]
    [InlineData("2014-05-13 24:00", "2014-05-14T00:00:00Z")]
    [InlineData("2014-05-13", "2014-05-13T00:00:00Z")]
    [InlineData("1400014801", "2014-05-13T21:00:01Z")]
    [InlineData("1400014801.25", "2014-05-13T21:00:01.250Z")]
    [InlineData("1400014801250", "2014-05-13T21:00:01.250Z")]
    [InlineData("1400014801250001", "2014-05-13T21:00:01.250001Z")]
    [InlineData("1400014801250000001", "2014-05-13T21:00:01.250000001Z")]
    public void A_time_with_one_reading_needs_no_flag(string text, string time) => Assert.Equal([time], Times(Read(new TableOptions(), text)));

    [Theory]
    [InlineData("04/05/2014 21:00", "dmy", "2014-05-04T21:00:00Z")]
    [InlineData("04/05/2014 21:00", "MM/dd/yyyy HH:mm", "2014-04-05T21:00:00Z")]
    [InlineData("04-05-14 21:00", "%y-%m-%d %H:%M", "2004-05-14T21:00:00Z")]
    [InlineData("04052014 210000", "ddMMyyyy HHmmss", "2014-05-04T21:00:00Z")]
    [InlineData("86400000", "ms", "1970-01-02T00:00:00Z")]
    [InlineData("41772.8750115741", "excel", "2014-05-13T21:00:01Z")]
    public void An_unclear_time_names_the_flag_that_settles_it(string text, string format, string time)
    {
        Assert.Contains("--time-format", Read(new TableOptions(), text).Error);
        Assert.Equal([time], Times(Read(new TableOptions { TimeFormat = TimeFormats.Parse(format) }, text)));
    }

    [Fact]
    public void A_later_row_shows_which_part_is_the_day()
    {
        var reading = Read(NewYork, "05/12/2014 10:00", "05/13/2014 10:00");
        Assert.Equal(["2014-05-12T14:00:00Z", "2014-05-13T14:00:00Z"], Times(reading));
        Assert.Contains("dates are read as month, day, year", reading.Notices[1]);
    }

    [Theory]
    [InlineData("13/05/2014 10:00", "05/14/2014 10:00", "is no date from 1970 to 2200 when read as day, month, year")]
    [InlineData("1400014801250", "1400014801", "the unit of the time '1400014801' is unclear")]
    [InlineData("2014-03-09 01:59", "2014-03-09 02:30", "never happened in America/New_York")]
    public void A_row_at_odds_with_the_table_is_refused(string first, string second, string cause) =>
        Assert.Matches($"^ticks, line 3: .*{cause}", Read(NewYork, first, second).Error);

    [Fact]
    public void An_offset_or_a_heading_outranks_the_flag()
    {
        Assert.Equal(["2014-05-13T10:00:00Z", "2014-05-13T10:00:00Z"], Times(Read(NewYork, "2014-05-13T10:00Z", "1399975200")));
        Assert.Equal(["2014-05-13T10:00:00Z"], Times(Reading.OfText("Gmt time,price\n2014-05-13 10:00,1\n", NewYork)));
        Assert.Equal(["2014-05-13T08:00:00Z"], Times(Reading.OfText("Time (UTC+2),price\n2014-05-13 10:00,1\n", NewYork)));
    }

    [Theory]
    [InlineData("Local time")]
    [InlineData("Time (ET)")]
    [InlineData("Time (America/New_York)")]
    public void A_heading_that_says_the_time_is_local_asks_for_the_zone(string heading)
    {
        var text = $"{heading},price\n2014-05-13 10:00,1\n";
        Assert.Contains("--time-zone", Reading.OfText(text).Error);
        Assert.Equal(["2014-05-13T14:00:00Z"], Times(Reading.OfText(text, NewYork)));
    }

    [Fact]
    public void The_repeated_hour_goes_by_the_order_of_the_rows_with_a_warning()
    {
        string[] clocks = ["00:59:00", "01:10:30", "01:10:00", "01:50:00", "01:05:00", "01:55:00", "02:00:00"];
        var reading = Read(NewYork, [.. clocks.Select(clock => $"2019-11-03 {clock}")]);
        Assert.Equal(["04:59", "05:10", "05:10", "05:50", "06:05", "06:55", "07:00"], Times(reading).Select(time => time[11..16]));
        Assert.Matches("^warning: ticks, line 3: 2019-11-03 01:10 happened twice.*--repeated-hour", Assert.Single(reading.Warnings));
    }

    [Theory]
    [InlineData("First", "2019-11-03T05:30:00Z")]
    [InlineData("Second", "2019-11-03T06:30:00Z")]
    public void The_flag_settles_the_repeated_hour(string pass, string time)
    {
        var reading = Read(NewYork with { RepeatedHour = Enum.Parse<RepeatedHour>(pass) }, "2019-11-03 01:30");
        Assert.Equal([time], Times(reading));
        Assert.Empty(reading.Warnings);
    }

    [Theory]
    [InlineData("america/new_york", "America/New_York")]
    [InlineData("New York", "America/New_York")]
    [InlineData("UTC-5", "UTC-05")]
    [InlineData("+05:30", "UTC+05:30")]
    [InlineData("GMT+2", "UTC+02")]
    public void Zones_are_found_as_people_write_them(string name, string id) => Assert.Equal(id, LocalClock.FindZone(name).Id);

    [Fact]
    public void A_mistyped_zone_or_format_is_explained()
    {
        Assert.Contains("Did you mean Europe/London?", Assert.Throws<FormatException>(() => LocalClock.FindZone("Europe/Londn")).Message);
        Assert.Contains("epoch-ms", Assert.Throws<FormatException>(() => TimeFormats.Parse("soon")).Message);
    }

    private static Reading Read(TableOptions options, params string[] times) =>
        Reading.OfText($"time\tprice\n{string.Concat(times.Select(time => $"{time}\t1\n"))}", options);

    private static IEnumerable<string> Times(Reading reading) => reading.All.Select(row => row.Split(' ')[0]);
}
