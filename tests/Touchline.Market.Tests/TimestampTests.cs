using System.Globalization;
using System.Text;
using CsCheck;

namespace Touchline.Market.Tests;

public sealed class TimestampTests
{
    [Theory]
    [InlineData("1970-01-01", "1970-01-01T00:00:00Z", false)]
    [InlineData("2014-05-04 22:00", "2014-05-04T22:00:00Z", false)]
    [InlineData("2014-05-04t22:00:01,5z", "2014-05-04T22:00:01.500Z", true)]
    [InlineData("2014-05-04T22:00:01.0001-04", "2014-05-05T02:00:01.000100Z", true)]
    [InlineData("2016-02-29T00:00:00.123456789+05:30", "2016-02-28T18:30:00.123456789Z", true)]
    [InlineData("2200-01-01T01:00:00+0100", "2200-01-01T00:00:00Z", true)]
    public void Iso_8601_is_read_to_the_nanosecond_and_written_in_utc(string text, string written, bool hasOffset)
    {
        Assert.True(IsoTime.TryParse(Encoding.ASCII.GetBytes(text), out var time, out var hadOffset));
        Assert.Equal((written, hasOffset), ($"{time}", hadOffset));
    }

    [Theory]
    [InlineData("")]
    [InlineData("2015-02-29")]
    [InlineData("2014-13-01")]
    [InlineData("2014-05-04T")]
    [InlineData("2014-05-04T24:00")]
    [InlineData("2014-05-04T22:00:60")]
    [InlineData("2014-05-04T22:00:00.")]
    [InlineData("2014-05-04T22:00:00.Z")]
    [InlineData("2014-05-04T22:00:00.1234567891")]
    [InlineData("2014-05-04T22:00:00+19:00")]
    [InlineData("2014-05-04T22:00:00Z ")]
    [InlineData("1970-01-01T00:00:00+01:00")]
    [InlineData("2200-01-01T00:00:00.000000001")]
    public void Anything_else_is_refused(string text) => Assert.Throws<FormatException>(() => Timestamp.Parse(text));

    [Fact]
    public void Every_time_agrees_with_the_framework_and_reads_back() => Gen.Select(Gen.Long[0, Timestamp.MaxValue.UnixNanos], Gen.Int[-56, 56]).Sample(
        (nanos, quarters) =>
        {
            var (time, cut) = (new Timestamp(nanos), new Timestamp(nanos - (nanos % 100)));
            var local = time.ToDateTimeOffset().ToOffset(TimeSpan.FromMinutes(15 * quarters));
            Assert.Equal(time, Timestamp.Parse($"{time}"));
            Assert.Equal(cut, Timestamp.From(local));
            Assert.Equal(local, DateTimeOffset.Parse($"{cut}", CultureInfo.InvariantCulture));
            Assert.Equal(DateOnly.FromDateTime(local.UtcDateTime), time.UtcDate);
            Assert.True(local.Year < 1970 || cut == Timestamp.Parse(local.ToString("O", CultureInfo.InvariantCulture)));
        },
        seed: "00000time001",
        iter: 5000);

    [Fact]
    public void Times_compare_and_subtract_by_the_nanosecond()
    {
        var early = Timestamp.FromUnixSeconds(1_400_000_000);
        var late = early.AddNanos(1);
        Assert.Equal((1, early, late, 1_400_000_000), (late - early, Timestamp.Min(late, early), Timestamp.Max(early, late), late.UnixSeconds));
        Assert.True(early < late && late > early && early <= late && late >= early && early.CompareTo(late) < 0);
    }
}
