using Touchline.Feeds.Mdp;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Captures;

public class RecordedCaptureTests
{
    private const string Channel320 = "cme/captures/fx-futures-channel-320-v8.pcap";

    [FactNeeding(Needs.Data)]
    public void Channel_320_gives_the_expected_trades_once_each()
    {
        var reading = CaptureReading.OfData(Channel320);

        Assert.Equal(File.ReadLines(Checkout.Data("expected/fx-futures-channel-320-trades.csv")).Skip(1), reading.Rows(TickKind.Trade));
        Assert.Equal((5000, 5000), (reading.Counters[FeedCounter.Packets], reading.Counters[FeedCounter.DuplicatePackets]));
        Assert.Empty(reading.Notices);
    }

    [FactNeeding(Needs.Data)]
    public void Channel_320_gives_quotes_once_the_top_of_a_book_is_known()
    {
        var quotes = CaptureReading.OfData(Channel320).Rows(TickKind.Quote);

        Assert.Equal(1235, quotes.Count);
        Assert.Equal("2016-09-27T21:46:22.073174447Z,174969,7572.5,7584.5", quotes[0]);
        Assert.Equal("2016-09-27T22:00:30.177837939Z,87229,7652,7657", quotes[^1]);
    }

    [FactNeeding(Needs.Data)]
    public void A_mapping_names_and_scales_a_security_of_channel_320()
    {
        var settings = new FeedSettings { Mappings = [new(175316, new Symbol("EUR/USD"), Price.Parse("0.0001"))] };

        var trades = new CaptureReading(settings, File.ReadAllBytes(Checkout.Data(Channel320))).Rows(TickKind.Trade);

        Assert.Equal("2016-09-27T22:00:00.000951659Z,EUR/USD,1.12595,11", trades[1]);
    }

    [FactNeeding(Needs.Data)]
    public void The_fills_of_channel_320_add_up_to_its_trades()
    {
        var fills = new CaptureReading(new FeedSettings { CountFills = true }, File.ReadAllBytes(Checkout.Data(Channel320))).Rows(TickKind.Trade);
        var levels = CaptureReading.OfData(Channel320).Rows(TickKind.Trade);

        Assert.Equal(["7580,3", "7580,1"], fills.Take(2).Select(row => row[^6..]));
        Assert.Equal(Volumes(levels), Volumes(fills));

        static IEnumerable<(string, long)> Volumes(List<string> rows) =>
            rows.GroupBy(row => row[..row.LastIndexOf(',')], row => Price.Parse(row.Split(',')[^1]).Nanos).Select(same => (same.Key, same.Sum()));
    }

    [FactNeeding(Needs.Data)]
    public void Gaps_on_one_line_at_a_time_lose_nothing()
    {
        var reading = CaptureReading.OfData("cme/captures/six-channels-with-gaps-v9.pcap");
        var (trades, quotes) = (reading.Rows(TickKind.Trade), reading.Rows(TickKind.Quote));

        Assert.Equal((52, 0), (reading.Counters[FeedCounter.Packets], reading.Counters[FeedCounter.LostPackets]));
        Assert.StartsWith("a.pcap: most quotes are left out (180)", Assert.Single(reading.Notices), StringComparison.Ordinal);
        Assert.Equal((4, 11), (trades.Count, quotes.Count));
        Assert.Equal(("2018-09-12T13:55:35.670166278Z,170506,12952,2", "2018-09-12T13:55:36.315487718Z,121933,1,9"), (trades[0], trades[^1]));
        Assert.Equal("2018-09-12T13:55:35.711963541Z,490605,3.75,4.5", quotes[0]);
        Assert.Equal("2018-09-12T13:55:37.068698661Z,26770,1.2951,1.2953", quotes[^1]);
    }

    [TheoryNeeding(Needs.Data)]
    [InlineData("v5-MdIncrementalRefreshBook", "", 1)]
    [InlineData("v5-MdIncrementalRefreshSessionStatistics", "", 2)]
    [InlineData("v5-MdIncrementalRefreshTradeSummary", "2015-10-30T19:44:44.846627883Z,13950,207800,11", 0)]
    [InlineData("v5-MdIncrementalRefreshVolume", "", 1)]
    [InlineData("v6-nanosecond-with-trailer", "2016-06-23T13:31:42.282763916Z,913400,-350,-170", 0)]
    [InlineData("v8-MdIncrementalRefreshTradeSummary", "2016-09-27T22:00:00.442630767Z,175316,11260,1", 1)]
    [InlineData("v9-MdIncrementalRefreshBook", "", 14)]
    [InlineData("v9-MdIncrementalRefreshOrderBook", "", 0)]
    [InlineData("v9-MdIncrementalRefreshTradeSummary", "2018-09-12T13:55:35.670166278Z,170506,12952,2", 1)]
    [InlineData("v9-MdIncrementalRefreshVolume", "2018-09-12T13:55:36.315487718Z,121933,1,9", 2)]
    public void A_single_packet_is_decoded(string name, string tick, int withheldQuotes)
    {
        var reading = CaptureReading.OfData($"cme/packets/{name}.pcap");

        Assert.Equal(tick, string.Concat(reading.Rows(TickKind.Trade).Concat(reading.Rows(TickKind.Quote))));
        Assert.Equal((1, withheldQuotes), (reading.Counters[FeedCounter.Packets], reading.Counters[FeedCounter.WithheldQuotes]));
        Assert.Equal(0, reading.Counters[FeedCounter.UnknownMessages]);
    }

    [FactNeeding(Needs.Data)]
    public void The_definitions_feed_names_futures_and_spreads()
    {
        var inputs = CaptureReading.OfData("cme/packets/v5-MdInstrumentDefinitionSpread.pcap").Inputs;

        Assert.All(inputs, input => Assert.Equal((InputKind.Definition, 310), (input.Kind, (int)input.Channel)));
        Assert.Equal(Defined(0, 10123, "ESM6-ESU6", "2016-06-17T13:30:00Z"), inputs[0].Definition);
        Assert.Equal(Defined(2, 2615, "ESU6", "2016-09-16T13:30:00Z"), inputs[2].Definition);

        static InstrumentDefinition Defined(int number, int id, string symbol, string expiry) =>
            new(number, id, new Symbol(symbol), Timestamp.Parse(expiry), Price.Parse("0.01"));
    }

    [FactNeeding(Needs.Data)]
    public void Captures_years_apart_are_read_together()
    {
        var paths = Directory.GetFiles(Checkout.Data("cme/packets"), "*.pcap");

        var reading = CaptureReading.Of([.. paths.Select(File.ReadAllBytes)]);

        Assert.Null(reading.Error);
        Assert.Equal(4, reading.Rows(TickKind.Trade).Count);
        Assert.Equal(2, reading.Notices.Count(notice => notice.Contains("no frame holds CME MDP 3.0 over UDP", StringComparison.Ordinal)));
    }
}
