using Touchline.Feeds.Tests.Files.Samples;
using Touchline.Files.Sources;

namespace Touchline.Feeds.Tests.Files;

public sealed class DukascopyTests
{
    private static readonly byte[] Hour = Packed.Bi5((1500, 109_512, 109_508));

    [Theory]
    [InlineData("EURUSD/2019/00/31/23h_ticks.bi5", "2019-01-31T23:00:01.500Z EUR/USD 1.09508/1.09512")]
    [InlineData("usdjpy/2019/11/02/00h_ticks.bi5", "2019-12-02T00:00:01.500Z USD/JPY 109.508/109.512")]
    public void The_path_gives_the_pair_the_scale_and_the_hour_with_months_from_zero(string path, string row)
    {
        var reading = Reading.OfBytes(Hour, path, new ReadOptions { Underlying = "GBP/USD" });
        Assert.Equal([row], reading.All);
        Assert.Equal((1_000_000, 2_000_000), (reading.Ticks[0].BidSize, reading.Ticks[0].AskSize));
    }

    [Theory]
    [InlineData("EURUSD/00h_ticks.bi5", "does not give its hour")]
    [InlineData("EURUSD/2019/12/01/00h_ticks.bi5", "does not give its hour")]
    [InlineData("USA500IDX/2019/01/04/00h_ticks.bi5", "the scale of the prices is unknown")]
    public void A_path_that_says_too_little_is_refused(string path, string cause) => Assert.Contains(cause, Reading.OfBytes(Hour, path).Error);

    [Fact]
    public void A_closed_hour_is_an_empty_file_and_no_fault()
    {
        using var scratch = new Scratch();
        var closed = scratch.Write("EURUSD/2019/01/03/21h_ticks.bi5", []);
        var open = scratch.Write("EURUSD/2019/01/03/22h_ticks.bi5", Hour);
        Assert.Single(Reading.OfFiles(scratch.Folder).All);
        Assert.Single(Reading.OfFiles(closed, open).All);
        Assert.DoesNotContain("warning", Assert.Single(Reading.OfFiles(closed, open).Notices));
    }

    [Fact]
    public void An_hour_cut_anywhere_is_an_error_and_never_gives_a_wrong_quote()
    {
        const string Path = "EURUSD/2019/01/04/00h_ticks.bi5";
        var bytes = Packed.Bi5([.. Enumerable.Range(0, 40).Select(i => (i * 7919, 109_512 + (i * i % 17), 109_500 + (i % 7)))]);
        var whole = Reading.OfBytes(bytes, Path).All;

        // The encoder's last few bytes only flush its state.
        Assert.All(Enumerable.Range(3, bytes.Length - 8), length =>
        {
            var reading = Reading.OfBytes(bytes[..length], Path);
            Assert.NotNull(reading.Error);
            Assert.Equal(whole.Take(reading.Rows.Count), reading.Rows);
        });
    }

    [Fact]
    public void A_header_that_asks_for_gigabytes_is_refused() =>
        Assert.Contains("header is damaged", Reading.OfBytes([0x5D, 0, 0, 0, 0x7F, .. Hour[5..]], "EURUSD/2019/01/04/00h_ticks.bi5").Error);
}
