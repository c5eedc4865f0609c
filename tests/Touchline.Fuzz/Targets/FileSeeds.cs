using System.IO.Compression;
using System.Text;
using Touchline.Feeds.Tests.Files.Samples;
using Touchline.Files.Parquet;
using Touchline.Files.Tables;

namespace Touchline.Fuzz.Targets;

internal static class FileSeeds
{
    private const string Day = "2020-04-20T14:00:00Z";

    /// <summary>The letter that chooses the flags, the lines above the rows, and a row. Each row is repeated to reach the vector parser.</summary>
    private static readonly (char Choice, string Head, string Row)[] Tables =
    [
        ('-', "time,bid,ask\n", "2014-05-04T21:00:00.462Z,1.38817,1.38884\n"),
        ('-', "Quotes\n\nGmt time;Ask;Bid;AskVolume;BidVolume\r\n", "13.05.2012 00:00:01,680;1.080,928;1.080,9;2,33;1,58\r\n"),
        ('-', "\"time\",instrument,type,price,size,bid,ask,trade_id,note\n", "1400014801250,CLM0,trade,\"1,326.5\",2,,NaN,7,\"a\"\"\nb\"\n"),
        ('-', "", "20200101 170000065,1.121200,1.121720,0\n"),
        ('-', "", "EUR/USD 20200601 12:00:00.125 1.1101 1.1102\n"),
        ('-', "symbol|timestamp|last|qty|note\n", "eurusd|1400014801|1.25e-1|3|#\n"),
        ('-', "ts_event,rtype,action,price,size,bid_px_00,ask_px_00,symbol\n", "1591012800000000000,1,T,35100000000,2,35000000000,,CLN0\n"),
        ('Z', "<DATE>\t<TIME>\t<BID>\t<ASK>\t<LAST>\t<VOLUME>\n", "2019.11.03\t01:30:00.000\t1.1\t\t1.25\t2\n"),
        ('Z', "Time (UTC+2),price\n", "3 May 2014 9:00:01 PM,(37.63)\n"),
        ('Z', "date,time,price,size\n", "2019-03-10,01:59:59.5,12.5,1\n"),
        ('M', "time;price\n", "04/05/14 21:00:01 GMT-0500;86,655\n"),
        ('E', "", "41772.8750115741,x,1.5\n"),
        ('C', "Stamp,Open,Close\n", "1400014801250000001,1,2\n"),
        ('-', "", "20200601 120000 2500000;1.775;1.774;1.776;2\n"),
        ('-', "", "20200601,07:00:00,1,E,NG,F,2007,2,0,1.775,,,,,,,,,,,,20200601,XNYM\n"),
        ('-', "time,tz,millis,symbol,expiry,type,price,exclude,name\n", "2020-06-01 08:00:00,US/Eastern,7,ZN,Sep20,bid,126'16+,0,a\n"),
        ('-', "\"time\",\"open\",\"high\",\"low\",\"last\",\"mid\"\n", "\"1\",2020.06.01D12:00:00,1,3,1,1.2345600128173828,1.23\n"),
        ('L', "", "43200000,35.1,4,,,nymex,,0\n"),
    ];

    private static byte[] Plain => Encoding.UTF8.GetBytes(Table(0));

    public static IEnumerable<byte[]> Texts() => Tables
        .Select((table, index) => Encoding.UTF8.GetBytes(table.Choice + Table(index)))
        .Append([(byte)'-', .. Encoding.Unicode.GetBytes($"\uFEFF{Table(0)}")]);

    public static IEnumerable<byte[]> Dbn() => Enumerable.Range(1, 3).Select(version => new DbnFile(version)
        .Map("CLK0", (20200420, 20200421, 7), (20200421, 20200422, 8))
        .Trade(Day, 7, 5).Book(Day, 7, 4, DbnFile.NoPrice).Order(Day, 8, 'T', -5, 2).Mapping(Day, 9, "NGK0").Definition(Day, 8, "CLM0", Day).Trade(Day, 8, 6)
        .ToBytes());

    public static IEnumerable<byte[]> Bi5() => [Packed.Bi5((5, 109_512, 109_508)), Packed.Bi5([.. Enumerable.Range(0, 30).Select(i => (i * 7919, 109_512 + i, 109_500))])];

    public static IEnumerable<byte[]> JsonLines() =>
    [
        Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("""{"time":"2020-06-01T12:00:00Z","sym":"EUR\/USD","bid":{"price":1.2e0},"ask":{"price":null}}""" + "\n", 3))),
        """{"hd":{"ts_event":"1591012800000000000","rtype":1},"action":"T","flags":4,"price":"1","levels":[{"bid_px":"1","ask_px":"2"}]}"""u8.ToArray(),
    ];

    public static IEnumerable<byte[]> Parquet()
    {
        var bytes = new MemoryStream();
        using (var output = new ParquetOutput(bytes))
        {
            output.Write(Encoding.UTF8.GetBytes($"time,instrument,type,price,size,bid,ask\n{Day},CLK0,trade,-37.63,2,,\n{Day},EUR/USD,quote,,,1.1,1.2\n"));
        }

        return [bytes.ToArray()];
    }

    public static IEnumerable<byte[]> Scid() => [ScidFile.Of((ScidFile.Noon, 0, 1.2f, 1.1f, 1.15f, 1), (ScidFile.Noon, 1.15f, 1.15f, 1.15f, 1.15f, 1))];

    public static IEnumerable<byte[]> FixText() =>
    [
        "1128=9|35=d|48=7|9787=0.01|10=0|\n1128=9|35=X|60=20200601120000000|279=0|269=2|48=7|55=CLN0|270=3510|271=2|37711=5|279=2|269=2|48=8|270=1|10=0|\n"u8.ToArray(),
    ];

    public static IEnumerable<byte[]> Archives() =>
    [
        Packed.Gzip(Plain),
        Packed.Zstd(Dbn().First()),
        Packed.Zip(("a.csv", Plain), ("b.zst", Packed.Zstd(Plain)), ("c.pcap", FeedSeeds.Pcap().First())),
        Packed.Zip(CompressionLevel.NoCompression, ("a.zip", Packed.Zip(("a.csv", Plain))), ("notes.txt", "none"u8.ToArray())),
    ];

    private static string Table(int index) => Tables[index].Head + string.Concat(Enumerable.Repeat(Tables[index].Row, 3 + (RowTemplate.Reach / Tables[index].Row.Length)));
}
