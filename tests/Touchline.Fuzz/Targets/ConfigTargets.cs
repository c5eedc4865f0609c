using System.Text;
using Touchline.Engine;
using Touchline.Feeds.Cme;
using Touchline.Files.Layouts;
using Touchline.Files.Sources;

namespace Touchline.Fuzz.Targets;

/// <summary>The parsers of configuration, which take a path.</summary>
internal static class ConfigTargets
{
    private const string Channels = """
        <?xml version="1.0" encoding="UTF-8"?>
        <configuration>
          <channel id="382" label="Crude &amp; products">
            <products><product code="CL"/></products>
            <connections>
              <connection><type feed-type="I"/><ip>239.0.0.1</ip><host-ip>127.0.0.1</host-ip><port>14382</port><feed>A</feed></connection>
              <connection><type feed-type="S"/><ip>239.0.0.2</ip><port>15382</port><feed>B</feed></connection>
              <connection><type feed-type="H"/><host-ip>127.0.0.1</host-ip><port>10000</port></connection>
            </connections>
          </channel>
        </configuration>
        """;

    private const string Gold = """
        [holidays]
        thanksgiving = { month = 11, weekday = "thursday", nth = 4 }
        [underlying.GC]
        like = "energy"
        tick = 0.1
        multiplier = 10
        index.decimals = 2
        months.expiry = { months-before = 0, day = "last", business-days-before = 2 }
        series.weekly-brackets = { every = "week", opens = "03:00", brackets = 10, grid = 1 }
        series.daily-spreads = { one = 5, three = 5, grid = 1 }
        series.day-spreads = { three = 3, grid = 0.5 }
        series.two-hour-spreads = { three = 1.5, ranges = [[-2.25, -0.75]], grid = 0.25 }
        series.weekly-binaries = { ladder = 1 }
        series.daily-binaries = { ladder = 0.1, rungs = 11, grid = 0.5 }
        series.two-hour-binaries = { ladder = 0.2 }
        """;

    private const string Desk = """
        headings.price = ["Kurs"]
        types.bid = ["Geld"]
        watch.side = ["Seite"]
        spelling.desk = { pattern = '^x:(\w+)$', symbol = "$1" }
        dukascopy.SEK = 5
        [layout.desk]
        like = "kibot"
        path = '_(?<side>b|bid)'
        row = '^\d,'
        headings = ["flag", "symbol", "Zeit", "Kurs"]
        columns = { time = "Zeit" }
        keep = { flag = ["7"] }
        zone-by-path = { desk = "UTC+2" }
        """;

    public static IEnumerable<byte[]> CmeConfigs() => [Encoding.UTF8.GetBytes(Channels)];

    public static IEnumerable<byte[]> RulesFiles() => [Encoding.UTF8.GetBytes(Gold)];

    public static void ReadCmeConfig(byte[] bytes) => TempFiles.WithFile(bytes, path =>
    {
        var config = CmeConfig.Load(path);
        _ = (config.Channel("CL"), config.Channel("382"));
    });

    public static void ReadRules(byte[] bytes) => TempFiles.WithFile(bytes, path => Rules.Load(path));

    public static IEnumerable<byte[]> LayoutFiles() => [Encoding.UTF8.GetBytes(Desk)];

    /// <summary>Layouts that load must also serve to read a file.</summary>
    public static void ReadLayouts(byte[] bytes) => FileTargets.Read(
        "7,x:NG,1591012800,1.5\n"u8.ToArray(), "/20200601_b.csv", new ReadOptions { Layouts = LayoutCatalog.Parse(Encoding.UTF8.GetString(bytes), "input") }, []);
}
