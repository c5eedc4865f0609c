using System.Globalization;
using System.Text;
using CsCheck;
using Touchline.Feeds.Files;
using Touchline.Feeds.Tests.Files;
using Touchline.Feeds.Text;
using Touchline.Feeds.Text.Ticks;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Text;

/// <summary>Holds the quick way through a table to the careful way, which reads cell by cell.</summary>
public sealed class QuickRowsTests
{
    private static readonly string[] Headers = ["time,bid,ask", "ask,time,note,bid,bid size,ask size", "symbol,time,price,size", "time,price,note"];

    private static readonly string[] Patterns =
    [
        "yyyy-MM-ddTHH:mm:ss.fffZ", "yyyy-MM-dd HH:mm:ss.FFFFFFF", "yyyy-MM-dd HH:mm:ss+05:30", "dd.MM.yyyy HH:mm:ss.fff", "yyyyMMdd HHmmssfff",
        "yyyy/M/d h:mm:ss tt", "yyyy.MM.dd'|'HH:mm:ss.ff", "seconds", "milliseconds",
    ];

    [Fact]
    public void A_quick_decimal_is_the_price_that_the_careful_parser_reads() => Gen.String[Gen.Char["0000123456789999..,-"], 0, 18].Sample(
        text =>
        {
            var bytes = Encoding.ASCII.GetBytes(text.PadRight(QuickDecimal.Width, '\n'));
            var length = QuickDecimal.Read(bytes, (byte)'.', out var billionths);
            var expected = System.Text.RegularExpressions.Regex.Match(text, @"^(?>\d+(\.\d+)?)").Value;
            var fits = expected.Length is > 0 and < 16 && expected.Split('.') is [{ Length: <= 7 }] or [{ Length: <= 7 }, { Length: <= 9 }];
            Assert.Equal(fits ? (expected.Length, Price.Parse(expected).Nanos) : (0, 0), (length, billionths));
        },
        seed: "0000quick001",
        iter: 20_000);

    [Fact]
    public void Both_ways_give_the_same_ticks_lines_and_errors()
    {
        var ticks = 0;
        for (var seed = 0; seed < 1500; seed++)
        {
            var random = new Random(seed);
            var bytes = Encoding.UTF8.GetBytes(Table(random));
            for (var changes = random.Next(3); changes > 0; changes--)
            {
                bytes[random.Next(bytes.Length / 2, bytes.Length)] = random.GetItems("0123456789.,;:\"# \r\n-+Ze\0"u8, 1)[0];
            }

            var zone = random.GetItems<string?>([null, "America/New_York", "Australia/Lord_Howe"], 1)[0];
            var options = new ReadOptions { Underlying = "X", Text = new TableOptions { TimeZone = zone is null ? null : LocalClock.FindZone(zone) } };
            var (quick, careful) = (Reading.OfBytes(bytes, options: options), Reading.OfBytes(bytes, options: options with { ReadsCellByCell = true }));
            Assert.True(
                careful.Ticks.SequenceEqual(quick.Ticks) && careful.Places.SequenceEqual(quick.Places) && careful.Error == quick.Error,
                $"Seed {seed}: {quick.Ticks.Count} ticks and '{quick.Error}', but {careful.Ticks.Count} and '{careful.Error}' cell by cell.");
            ticks += quick.Ticks.Count;
        }

        Assert.InRange(ticks, 60_000, 90_000);
    }

    /// <summary>Sixty rows that cross hours, and often the end of summer time in one of the zones.</summary>
    private static string Table(Random random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];

        var (header, pattern, delimiter, end) = (Any(Headers), Any(Patterns), Any(',', ';', '\t'), Any("\n", "\r\n"));
        var (mark, time) = (delimiter == ';' ? Any('.', ',') : '.', Any(new DateTime(2019, 11, 2, 23, 0, 0), new DateTime(2019, 4, 6, 23, 0, 0)));
        var text = new StringBuilder(header.Replace("time", pattern.Contains('|') ? "date,time" : "time").Replace(',', delimiter)).Append(end);
        for (var row = 0; row < 60; row++, time = time.AddTicks(random.NextInt64(TimeSpan.TicksPerMinute * 10)))
        {
            text.AppendJoin(delimiter, header.Split(',').Select(column => column switch
            {
                "time" => Spell(time, pattern).Replace('|', delimiter),
                "symbol" => Any("CLM0", "CLM0", "NG", "eurusd"),
                "note" => Any("", "a note", "7"),
                "bid" or "ask" or "price" => Number(random.Next(50) == 0 ? -1 : 1, Any(0, 2, 3, 5, 5, 9)),
                _ => Number(1, Any(0, 0, 0, 2)),
            })).Append(end);
        }

        return text.ToString();

        string Number(int sign, int decimals) =>
            new decimal(random.Next(Any(100, 1_000_000, 100_000_000)), 0, 0, sign < 0, (byte)decimals).ToString(CultureInfo.InvariantCulture).Replace('.', mark);
    }

    private static string Spell(DateTime time, string pattern) => pattern switch
    {
        "seconds" => $"{(time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerSecond}",
        "milliseconds" => $"{(time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMillisecond}",
        _ => time.ToString(pattern, CultureInfo.InvariantCulture),
    };
}
