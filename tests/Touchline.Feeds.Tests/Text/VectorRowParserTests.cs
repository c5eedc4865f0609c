using System.Globalization;
using System.Text;
using CsCheck;
using Touchline.Feeds.Tests.Files;
using Touchline.Files.Sources;
using Touchline.Files.Tables;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Text;

/// <summary>Compares the vector parser with the general one, which reads cell by cell.</summary>
public sealed class VectorRowParserTests
{
    private static readonly string[] Headers =
    [
        "time,bid,ask", "ask,time,note,bid,bid size,ask size", "symbol,time,price,size", "time,price,note", "time,type,price,bid,ask",
        "time,price,exclude,name",
    ];

    private static readonly string[] Patterns =
    [
        "yyyy-MM-ddTHH:mm:ss.fffZ", "yyyy-MM-dd HH:mm:ss.FFFFFFF", "yyyy-MM-dd HH:mm:ss+05:30", "dd.MM.yyyy HH:mm:ss.fff", "yyyyMMdd HHmmssfff",
        "yyyyMMdd HHmmss fffffff", "yyyyMMdd HHmmss",
        "yyyy/M/d h:mm:ss tt", "yyyy.MM.dd'|'HH:mm:ss.ff", "seconds", "milliseconds", "decimals",
    ];

    [Fact]
    public void Placed_figures_are_the_price_that_the_careful_parser_reads() => Gen.String[Gen.Char["0000123456789999..,-"], 0, 18].Sample(
        text =>
        {
            var row = Encoding.ASCII.GetBytes($"7,{text}".PadRight(RowTemplate.Reach, '9'));
            var figures = DigitShuffle.OfDecimal(row.AsSpan(2, text.Length), offset: 2, DecimalMark.Point);
            var isPlain = text.Length <= 16 && text.All(each => each is not (',' or '-'))
                && text.Split('.') is [{ Length: >= 1 and <= 7 }] or [{ Length: >= 1 and <= 7 }, { Length: >= 1 and <= 9 }];
            Assert.Equal(isPlain ? (0, Price.Parse(text).Nanos) : null, figures is { } found ? DigitShuffle.Values(DigitShuffle.None.Place(row), found.Place(row)) : ((long, long)?)null);
        },
        seed: "0000quick001",
        iter: 20_000);

    [Theory]
    [InlineData("2014-05-13 24:00:00", "2014-05-13 24:00:01")]
    [InlineData("2014-05-13 21:00:00", "2014-05-13 21:60:00")]
    [InlineData("2014-05-13 21:00:00", "2014-05-13 21:00:60")]
    [InlineData("2014-05-13 21:00:00+01:00", "2014-05-13 21:00:00+19:00")]
    [InlineData("2200-01-01 00:00:00", "2200-01-01 00:00:01")]
    public void Figures_that_make_no_time_are_refused_in_a_row_like_the_last(string good, string bad) =>
        Assert.StartsWith("ticks, line 3: ", Reading.OfText($"time,price\n{good},1\n{bad},1{new string('\n', RowTemplate.Reach)}").Error);

    [Fact]
    public void Both_ways_give_the_same_ticks_lines_and_errors()
    {
        var ticks = 0;
        for (var seed = 0; seed < 1000; seed++)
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

        Assert.InRange(ticks, 40_000, 60_000);
    }

    /// <summary>Sixty rows that cross hours, and often the end of summer time in one of the zones.</summary>
    private static string Table(Random random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];

        var (header, pattern, delimiter, end) = (Any(Headers), Any(Patterns), Any(',', ';', '\t'), Any("\n", "\r\n"));
        var (mark, time) = (delimiter == ';' ? Any('.', ',') : '.', Any(new DateTime(2019, 11, 2, 23, 0, 0), new DateTime(2019, 4, 6, 23, 0, 0)));
        var (decimals, scale) = (Any(0, 2, 3, 5, 9), Any(100, 1_000_000, 100_000_000));
        var text = new StringBuilder(header.Replace("time", pattern.Contains('|') ? "date,time" : "time").Replace(',', delimiter)).Append(end);
        for (var row = 0; row < 60; row++, time = time.AddTicks(random.NextInt64(TimeSpan.TicksPerMinute * 8)))
        {
            text.AppendJoin(delimiter, header.Split(',').Select(column => column switch
            {
                "time" => Spell(time, pattern).Replace('|', delimiter),
                "symbol" => Any("CLM0", "CLM1", "NG", "eurusd"),
                "note" => Any("", "a note", "7", new string('x', 40)),
                "type" => row == 50 ? "bid" : Any("quote", "trade", ""),
                "exclude" => Any("", "0", "0", "1", "N"),
                "name" => row == 55 ? "a2" : "a1",
                "bid" or "ask" or "price" => Number(random.Next(20) == 0 ? -1 : 1, random.Next(5) == 0 ? Any(0, 2, 3, 9) : decimals),
                _ => Number(1, decimals % 3),
            })).Append(end);
        }

        return text.ToString();

        string Number(int sign, int places) =>
            new decimal(random.Next(scale), 0, 0, sign < 0, (byte)places).ToString(CultureInfo.InvariantCulture).Replace('.', mark);
    }

    private static string Spell(DateTime time, string pattern) => pattern switch
    {
        "seconds" => $"{(time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerSecond}",
        "milliseconds" => $"{(time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMillisecond}",
        "decimals" => $"{(decimal)(time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerSecond}",
        _ => time.ToString(pattern, CultureInfo.InvariantCulture),
    };
}
