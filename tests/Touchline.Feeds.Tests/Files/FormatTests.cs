using System.Text;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Tests.Files.Samples;
using Touchline.Files;
using Touchline.Files.Sources;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Files;

public sealed class FormatTests
{
    private const string Noon = "2020-06-01T12:00:00Z", Later = "2020-06-01T12:00:01Z";
    private const string Definition = "1128=9|9=1|35=d|48=7|55=NGN0|9787=0.001|10=000|\n";
    private const string Refresh = "1128=9|9=1|35=X|52=20200601120009000|60=20200601120000000000000|268=3|279=0|269=0|48=7|55=NGN0|270=1770|271=9|"
        + "279=0|269=2|48=7|55=NGN0|270=1775.0|271=2|37711=5|279=2|269=2|48=7|55=NGN0|270=1775|271=2|37711=5|10=000|\n";

    [Theory]
    [InlineData(0xB1, 'A', Noon + " 7 2/3")]
    [InlineData(0xB1, 'T', Noon + " 7 0@1")]
    [InlineData(0xC2, 'T', Noon + " 7 2/3|" + Noon + " 7 0@1")]
    [InlineData(0xC0, 'T', Later + " 7 2/3")]
    [InlineData(0xC1, '\0', Later + " 7 2/3")]
    [InlineData(0xC3, '\0', Later + " 7 2/3")]
    [InlineData(0xC4, '\0', Later + " 7 2/3")]
    public void Consolidated_and_sampled_DBN_gives_quotes(byte type, char action, string ticks) =>
        Assert.Equal(ticks.Split('|'), Reading.OfBytes(new DbnFile(3).Top(type, Noon, Later, action).ToBytes()).All);

    [Fact]
    public void A_DBN_snapshot_is_no_tick_and_a_vendors_gap_reaches_back_to_the_record_before()
    {
        using var scratch = new Scratch();
        var file = new DbnFile(3).Top(1, Noon, Noon, 'A').Top(1, "2020-05-29T00:00:00Z", Noon, 'A', flags: 32).Top(1, Later, Later, 'A', flags: 4);
        using var reader = TickReader.Open(scratch.Write("a.dbn", file.ToBytes()));

        var ticks = new List<string>();
        while (reader.TryRead(out var tick))
        {
            ticks.Add($"{tick.Kind} {tick.Time} {tick.Until}");
        }

        Assert.Equal([$"Quote {Noon} {Noon}", $"Gap {Noon} {Later}", $"Quote {Later} {Later}"], ticks);
    }

    [Theory]
    [InlineData("NGN20-NYMEX.scid", 0f, "NGN20 3@1.775")]
    [InlineData("NGN20-NYMEX.scid", -1.999e37f, "NGN20 3@1.775")]
    [InlineData("GBPUSD.scid", 0f, "GBP/USD 1.774/1.776")]
    public void Sierra_Chart_gives_a_futures_trades_and_a_pairs_quotes(string path, float open, string tick)
    {
        foreach (var time in new[] { ScidFile.Noon, BitConverter.DoubleToInt64Bits(ScidFile.Noon / 86_400e6) })
        {
            Assert.Equal([$"2020-06-01T12:00:00.250Z {tick}"], Reading.OfBytes(ScidFile.Of((time, open, 1.776f, 1.774f, 1.775f, 1)), path).All);
        }
    }

    [Fact]
    public void Sierra_Charts_bars_and_a_cut_record_are_refused()
    {
        var bytes = ScidFile.Of((ScidFile.Noon, 1.77f, 1.78f, 1.76f, 1.775f, 9));
        Assert.Contains("byte 56: the record is a bar", Reading.OfBytes(bytes, "NG.scid").Error);
        Assert.Contains("ends within a record", Reading.OfBytes(bytes[..^1], "NG.scid").Error);
    }

    [Theory]
    [InlineData('|')]
    [InlineData('\u0001')]
    public void FIX_text_gives_trades_and_busts_scaled_by_their_definition(char separator)
    {
        var reading = Reading.OfText((Definition + Refresh).Replace('|', separator));
        Assert.Equal([$"{Noon} NGN0 2@1.775", $"{Noon} NGN0 2@1.775"], reading.All);
        Assert.Equal([(TickKind.Trade, 5), (TickKind.Bust, 5L)], reading.Ticks.Select(tick => (tick.Kind, tick.TradeId)));
    }

    [Fact]
    public void FIX_text_without_a_definition_needs_its_factor_and_a_cut_message_is_refused()
    {
        var mapped = new ReadOptions { Feed = new FeedSettings { Mappings = [InstrumentNames.ParseMapping("7=NG:0.001")] } };
        Assert.Contains("--map 7=NGN0:FACTOR", Reading.OfText(Refresh).Notices[^1]);
        Assert.Equal($"{Noon} NG 2@1.775", Reading.OfBytes(Encoding.UTF8.GetBytes(Refresh), options: mapped).All[0]);
        Assert.Contains("line 2: the message is cut short", Reading.OfText(Definition + Refresh[..^30]).Error);
    }

    [Theory]
    [InlineData("USDRUB", null, null, "USD/RUB 70.12/70.125")]
    [InlineData("LIGHTCMDUSD", "CL", null, "CL 70.12/70.125")]
    [InlineData("OTHERIDX", null, "0.01", "OTHERIDX 701.2/701.25")]
    public void Dukascopys_scale_goes_by_the_instrument_and_is_named(string folder, string? underlying, string? scale, string tick)
    {
        var options = new TickReaderOptions { Underlying = underlying, PriceScale = scale }.Parse();
        var reading = Reading.OfBytes(Packed.Bi5((0, 70_125, 70_120)), $"{folder}/2020/05/01/12h_ticks.bi5", options);
        Assert.Equal([$"{Noon} {tick}"], reading.All);
        Assert.Contains($"units of {scale ?? "0.001"}", Assert.Single(reading.Notices));
    }

    [Fact]
    public void A_zstd_frame_may_ask_for_a_window_of_two_gigabytes()
    {
        var text = "time,price\n1591012800,1\n"u8;
        byte[] frame = [0x28, 0xB5, 0x2F, 0xFD, 0, 21 << 3, (byte)((text.Length << 3) | 1), 0, 0, .. text];
        Assert.Equal([$"{Noon} NG 0@1"], Reading.OfBytes(frame, "NG.csv.zst").All);
    }

    [Theory]
    [InlineData("a", "ARROW1\0\0", "an Arrow or Feather file")]
    [InlineData("a", "\u0089HDF\r\n\u001A\n", "an HDF5 file")]
    [InlineData("a", "[\n  {\"time\": 1}]", "a JSON array")]
    [InlineData("a", "<!DOCTYPE html>", "a web page")]
    [InlineData("a.ncd", "\0\0\0\u0001", "NinjaTrader's own format")]
    public void A_format_that_is_not_read_is_named(string path, string content, string name) =>
        Assert.Contains($"this is {name}, which is not read.", Reading.OfBytes(Encoding.Latin1.GetBytes(content), path).Error);
}
