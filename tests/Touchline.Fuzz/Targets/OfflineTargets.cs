using System.Text;
using Touchline.Files.Text;
using Touchline.Market;
using Touchline.Offline.Matching;
using Touchline.Offline.Settling;
using Touchline.Operations.Reports.Logs;
using Touchline.Output.Records;
using Touchline.Pipeline.Telemetry;
using Touchline.Settlement.Catalog;
using Touchline.Venue;
using Touchline.Venue.Matching;

namespace Touchline.Fuzz.Targets;

/// <summary>The files of <c>match</c>, <c>settle</c> and <c>report</c>. In the first two, the first byte chooses the venue or the contract.</summary>
internal static class OfflineTargets
{
    /// <summary>A contract of each grid operator, and one that settles on a plain table.</summary>
    private static readonly (string Contract, string Prices)[] Series =
    [
        ("PJDQ", "datetime_beginning_utc,pnode_name,total_lmp_da,row_is_current\n11/3/2019 5:00:00 AM,HUB,20.5,TRUE\n11/3/2019 6:00:00 AM,HUB,21,FALSE\n"),
        ("MCDQ", $"Day Ahead\n11/03/2019\n\nNode,Type,Value,{string.Join(',', Enumerable.Range(1, 24).Select(hour => $"HE {hour}"))}\nHUB,Hub,LMP,{string.Join(',', new int[24])}\n"),
        ("NJOQ", "\"Time Stamp\",\"Name\",\"LBMP ($/MWHr)\"\n\"11/03/2019 01:00\",\"HUB\",1.5\n\"11/03/2019 01:00\",\"HUB\",-2\n"),
        ("NOPQ", "\"H\",\"Date\",\"Hour Ending\",\"Location Name\",\"Locational Marginal Price\"\n\"D\",\"11/03/2019\",\"02X\",\"HUB\",9.5\n\"T\",\"1 lines\"\n"),
        (Texas, "DeliveryDate,DeliveryHour,DeliveryInterval,DSTFlag,SettlementPointName,SettlementPointPrice\n11/03/2019,2,4,Y,HUB,17.25\n"),
        ("CLQ", "date,symbol,price\n2019-11-19,HUB,55.21\n"),
    ];

    private static string Texas => NfxCatalog.All.First(contract => contract.Power is { Operator: GridOperator.Ercot }).Code;

    public static IEnumerable<byte[]> OrderFiles() =>
    [
        """
        Ttime,action,id,account,contract,side,type,price,quantity,tif
        2020-09-21T14:00:00Z,new,m1,M,BIN,buy,post-only-reject,50.00,200,
        2020-09-21T14:00:01Z,new,a1,A,BIN,sell,limit,50.00,1,ioc
        2020-09-21T14:00:02Z,replace,m1,M,BIN,buy,,49.75,100,
        2020-09-21T14:00:03Z,cancel,m1,M,BIN,,,,,
        """u8.ToArray(),
        """
        Ntime,action,id,account,contract,side,price,quantity,settings
        2019-11-04T23:50:00Z,settle,,,CLQ 2020-01,,57.10,,date=2019-11-04
        2019-11-04T23:50:00Z,settle,,,CLQ 2020-02,,57.20,,date=2019-11-04
        2019-11-04T23:51:00Z,new,s1,A,CLQ 2020-01 - CLQ 2020-02,buy,-0.12,5,
        2019-11-04T23:52:00Z,new,s2,B,CLQ 2020-01 - CLQ 2020-02,sell,-0.12,3,
        2019-11-05T00:00:00Z,clock,,,,,,,
        """u8.ToArray(),
    ];

    public static void Match(byte[] bytes) => TempFiles.WithFile([.. bytes.Skip(1)], path =>
    {
        var options = new VenueOptions { Orders = 64, Books = 64, Accounts = 64, Trades = 64, ChecksAccounts = false };
        var setup = bytes[0] == 'N' ? new MatchSetup(Exchange.Nfx, Tick: null, Rules: null, options) : new(Exchange.Nadex, Price.Parse("0.25"), Rules: null, options);
        using var file = OrderFile.Open(path, new TableOptions());
        using var records = new RecordPrinter(OutputFormat.Csv, emit: null, MatchPrinter.Columns, TextWriter.Null);
        new MatchRun(setup, file, records).ToEnd();
    });

    public static IEnumerable<byte[]> PriceFiles() => Series.Select((series, index) => (byte[])[(byte)index, .. Encoding.UTF8.GetBytes(series.Prices)]);

    public static void ReadPrices(byte[] bytes) => TempFiles.WithFile(
        [.. bytes.Skip(1)],
        path => new SeriesReader(NfxCatalog.Find(Series[bytes.FirstOrDefault() % Series.Length].Contract)!, "HUB", new TableOptions(), intervalEnding: false).Read([path]),
        name: "damlbmp.csv");

    public static IEnumerable<byte[]> LatencyLogs() =>
    [
        TempFiles.Written("a.hlog", path =>
        {
            var (start, sampler) = (Timestamp.FromUnixSeconds(1_600_000_000), new LatencySampler(new LatencyHistogram("engine", "")));
            Array.ForEach([900, 1_000, 50_000, 3_000_000], (long nanos) => sampler.Histogram.Record(nanos));
            sampler.EndInterval();
            using var log = new IntervalLog(path, start, [("CPU", "any")]);
            log.Write("engine", start, start.AddNanos(Timestamp.NanosPerSecond), sampler.LastInterval);
            log.Write(new Outlier(OutlierKind.Slow, start, Nanos: 3_000_000, default));
            log.Write(new Outlier(OutlierKind.Stall, start, Nanos: 2_000_000, default));
        }),
    ];

    public static void ReadLatencyLog(byte[] bytes) => TempFiles.WithFile(bytes, path => LatencyLogReader.Read(path, "input", warn: _ => { }));
}
