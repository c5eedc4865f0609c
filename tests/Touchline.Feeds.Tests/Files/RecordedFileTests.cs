using Touchline.Files.Sources;

namespace Touchline.Feeds.Tests.Files;

/// <summary>The expected counts and ticks were taken from the files with other tools: zstd, unzip, and Python's lzma and struct.</summary>
public sealed class RecordedFileTests
{
    private const string FirstTrade = "2020-12-28T13:00:00.098821953Z ESH1 5@3720.25";
    private const string LastTrade = "2020-12-28T13:00:00.107665963Z ESH1 21@3720.25";
    private const string Minutes = "_2024-07-01T23-58_2024-07-02T00-02.dbn.zst";

    private static readonly Dictionary<string, (int Count, string First, string Last)> Expected = new()
    {
        ["ticks/eurusd-2014-05-04-week.csv.gz"] =
            (248_039, "2014-05-04T21:00:00.462Z EUR/USD 1.38817/1.38884", "2014-05-09T20:59:58.835Z EUR/USD 1.37574/1.37624"),
        ["ticks/dukascopy-export-cadjpy.csv"] =
            (2000, "2012-05-01T00:00:01.680Z CAD/JPY 80.911/80.928", "2012-05-01T01:07:01.904Z CAD/JPY 80.828/80.844"),
        ["ticks/eurusd-ask-first.csv"] =
            (499, "2020-01-01T22:01:12.821Z EUR/USD 1.12106/1.1216", "2020-01-01T22:34:41.474Z EUR/USD 1.12146/1.12159"),
        ["ticks/histdata-eurusd.csv"] =
            (9500, "2020-01-01T22:00:00.065Z EUR/USD 1.1212/1.12172", "2020-01-02T04:00:52.125Z EUR/USD 1.1213/1.12132"),
        ["ticks/usdjpy-with-offsets.csv"] =
            (1000, "2013-01-01T22:00:00.295Z USD/JPY 86.655/86.728", "2013-01-01T22:35:13.494Z USD/JPY 86.836/86.854"),
        ["ticks/lean/eurusd/20140508_quote.zip"] =
            (87_833, "2014-05-08T00:00:08.715Z EUR/USD 1.39101/1.39114", "2014-05-08T23:59:49.008Z EUR/USD 1.38422/1.38431"),
        ["ticks/lean/gc/20131008_trade.zip"] = (52_322, "2013-10-08T00:00:00.374Z GCZ13 1@1323.4", "2013-10-08T23:59:07.794Z GCZ13 1@1320.6"),
        ["ticks/dukascopy/EURUSD/2019/01/04/00h_ticks.bi5"] =
            (3733, "2019-02-04T00:00:00.994Z EUR/USD 1.14543/1.14545", "2019-02-04T00:59:59.808Z EUR/USD 1.14555/1.14559"),
        ["ticks/dukascopy/EURUSD/2019/01/04/01h_ticks.bi5"] =
            (2825, "2019-02-04T01:00:00.188Z EUR/USD 1.14555/1.1456", "2019-02-04T01:59:59.400Z EUR/USD 1.14581/1.14586"),
        ["ticks/dukascopy/EURUSD/2019/01/04/02h_ticks.bi5"] =
            (2474, "2019-02-04T02:00:00.187Z EUR/USD 1.14582/1.14586", "2019-02-04T02:59:58.118Z EUR/USD 1.14534/1.14538"),
        ["ticks/dukascopy/EURUSD/2019/01/04/03h_ticks.bi5"] =
            (2968, "2019-02-04T03:00:00.117Z EUR/USD 1.14535/1.14538", "2019-02-04T03:59:59.699Z EUR/USD 1.14484/1.14489"),
        [$"dbn/futures_mbp-1{Minutes}"] =
            (2287, "2024-07-01T23:58:01.218218853Z ESU4 2@5528.75", "2024-07-02T00:01:59.824330531Z ESU4 5529/5529.25"),
        [$"dbn/futures_trades{Minutes}"] = (120, "2024-07-01T23:58:01.218218853Z ESU4 2@5528.75", "2024-07-02T00:01:52.813445903Z ESU4 1@5529.25"),
        ["dbn/test_data.trades."] = (2, FirstTrade, LastTrade),
        ["dbn/test_data.tbbo."] = (4, "2020-12-28T13:00:00.098821953Z ESH1 3720.25/3720.5", LastTrade),
        ["dbn/test_data.mbp-1."] = (2, "2020-12-28T13:00:00.006001487Z ESH1 3720.25/3720.5", "2020-12-28T13:00:00.006146661Z ESH1 3720.25/3720.5"),

        // These two were not taken independently: the capture's trades are held to their reference in the tests of the command.
        ["cme/captures/fx-futures-channel-320-v8.pcap"] =
            (1298, "2016-09-27T21:46:22.073174447Z 174969 7572.5/7584.5", "2016-09-27T22:00:30.177837939Z 87229 7652/7657"),
        ["cme/captures/six-channels-with-gaps-v9.pcap"] =
            (15, "2018-09-12T13:55:35.670166278Z 170506 2@12952", "2018-09-12T13:55:37.068698661Z 26770 1.2951/1.2953"),
    };

    private static readonly Dictionary<string, string> WithoutTicks = new()
    {
        ["dbn/futures_definition."] = "2 definitions and no ticks",
        ["dbn/test_data.definition."] = "2 definitions and no ticks",
        ["dbn/test_data.mbo."] = "none of its 2 records is a trade",
        ["dbn/test_data.status."] = "none of its 4 records is a trade",
    };

    [TheoryNeeding(Needs.Data)]
    [InlineData("ticks", 11)]
    [InlineData("dbn", 27)]
    [InlineData("cme/captures", 2)]
    public void Every_file_is_read_with_its_count_and_its_first_and_last_ticks(string folder, int files)
    {
        var paths = Directory.GetFiles(Checkout.Data(folder), "*", SearchOption.AllDirectories);
        Assert.Equal(files, paths.Length);
        Assert.All(paths, path =>
        {
            var (name, reading) = (Path.GetRelativePath(Checkout.DataFolder, path), Reading.OfFiles(path));
            if (WithoutTicks.Keys.FirstOrDefault(name.StartsWith) is { } empty)
            {
                Assert.Empty(reading.All);
                Assert.Contains(WithoutTicks[empty], Assert.Single(reading.Notices));
            }
            else
            {
                Assert.Equal(Expected[Expected.Keys.Single(name.StartsWith)], (reading.All.Count, reading.Rows[0], reading.Rows[^1]));
            }
        });
    }

    [FactNeeding(Needs.Data)]
    public void Gold_months_are_merged_by_time()
    {
        var reading = Reading.OfFiles(Checkout.Data("ticks/lean/gc"));
        Assert.Equal(
            ["GCG14", "GCJ14", "GCM14", "GCM15", "GCV13", "GCX13", "GCZ13", "GCZ14"], reading.Definitions.Select(each => $"{each.Symbol}").Order());
        Assert.Equal(reading.Ticks.OrderBy(tick => tick.Time), reading.Ticks);
    }

    [FactNeeding(Needs.Data)]
    public void A_file_of_definitions_gives_another_its_expiry()
    {
        var reading = Reading.OfFiles(Checkout.Data($"dbn/futures_trades{Minutes}"), Checkout.Data("dbn/futures_definition.dbn.zst"));
        Assert.Equal(120, reading.All.Count);
        Assert.Equal("2024-09-20T13:30:00Z", $"{Assert.Single(reading.Definitions).Expiry}");
    }

    [TheoryNeeding(Needs.Data)]
    [InlineData("v1")]
    [InlineData("v2")]
    [InlineData("v3")]
    public void Each_version_of_a_definition_names_its_instrument(string version)
    {
        using var scratch = new Scratch();
        var trades = scratch.Write("trades.dbn", new Samples.DbnFile(2).Trade("2021-10-04T14:00:00Z", 6819, 5_000_000_000).ToBytes());
        Assert.Equal(["2021-10-04T14:00:00Z MSFT 1@5"], Reading.OfFiles(trades, Checkout.Data($"dbn/test_data.definition.{version}.dbn.zst")).All);
    }

    [TheoryNeeding(Needs.Data)]
    [InlineData("ticks/dukascopy-export-cadjpy.csv")]
    [InlineData("ticks/eurusd-ask-first.csv")]
    [InlineData("ticks/histdata-eurusd.csv")]
    [InlineData("ticks/usdjpy-with-offsets.csv")]
    public void The_quick_way_and_the_careful_way_agree(string name) => Assert.Equal(
        Reading.OfFiles(new ReadOptions { ReadsCellByCell = true }, Checkout.Data(name)).Ticks, Reading.OfFiles(Checkout.Data(name)).Ticks);
}
