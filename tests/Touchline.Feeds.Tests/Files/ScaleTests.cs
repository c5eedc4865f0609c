using System.Diagnostics;
using System.Text;
using Touchline.Feeds.Tests.Files.Samples;
using Touchline.Files;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Files;

public sealed class ScaleTests
{
    [Theory]
    [InlineData("plain")]
    [InlineData("gzip")]
    [InlineData("zstd")]
    [InlineData("zip")]
    [InlineData("utf-16")]
    [InlineData("quoted")]
    [InlineData("typed")]
    [InlineData("jsonl")]
    [InlineData("fix")]
    [InlineData("scid")]
    [InlineData("dbn")]
    [InlineData("bi5")]
    public void Ten_times_the_ticks_take_no_more_memory(string form)
    {
        using var scratch = new Scratch();

        // Under two bytes for each further tick, where the smallest object takes 24.
        var (most, many) = (Allocated(scratch, form, 10_000) + 150_000, Allocated(scratch, form, 100_000));

        // Code allocates more until the compiler has optimised it, and other tests keep the compiler busy.
        for (var waited = Stopwatch.StartNew(); many > most && waited.Elapsed < TimeSpan.FromMinutes(1); Thread.Sleep(200))
        {
            many = Allocated(scratch, form, 100_000);
        }

        Assert.InRange(many, 0, most);
    }

    [Theory]
    [InlineData("", "line 1")]
    [InlineData("time,price\n1600000000,1\n1600000000,", "line 3")]
    [InlineData("time,price\n1600000000,\"1\n", "line 2")]
    public void A_line_without_end_is_refused_at_the_limit(string start, string line)
    {
        var endless = new Endless(Encoding.UTF8.GetBytes(start));
        var error = Reading.OfStream(endless, options: new ReadOptions { Underlying = "X" }).Error;
        Assert.StartsWith($"ticks, {line}: the line is longer than the limit of 65,536 bytes.", error);
        Assert.InRange(endless.Count, LineReader.LongestLine, 4 * LineReader.LongestLine);
    }

    [Fact]
    public void A_line_at_the_limit_is_read()
    {
        var row = "1600000000,1,".PadRight(LineReader.LongestLine, 'x');
        Assert.Equal(3, Reading.OfText($"time,price,note\n{row}\n{row}\n{row}").All.Count);
        Assert.Contains("line 3: the line is longer", Reading.OfText($"time,price,note\n{row}\n{row}x\n").Error);
    }

    [Fact]
    public void A_long_line_that_is_only_looked_ahead_at_waits_for_its_turn()
    {
        var reading = Reading.OfText($"time;price\n1600000000;1,5\n{new string('x', LineReader.LongestLine + 1)}\n");
        Assert.Single(reading.Rows);
        Assert.Contains("line 3: the line is longer", reading.Error);
    }

    private static long Allocated(Scratch scratch, string form, int ticks)
    {
        // The least of three leaves out first use, and pooled buffers that a collection took meanwhile.
        var path = scratch.Write("EURUSD/2019/01/04/00h_ticks", Make(form, ticks));
        return Enumerable.Range(0, 3).Min(_ => Allocated(path, ticks));
    }

    private static long Allocated(string path, int ticks)
    {
        var (batch, count, before) = (new Input[1024], 0, Heap.AllocatedByThisThread());
        using var source = InputFiles.Open([path], new ReadOptions());
        while (source.Read(batch) is > 0 and var read)
        {
            count += read;
        }

        Assert.Equal(ticks + 1, count);
        return Heap.AllocatedByThisThread() - before;
    }

    private static byte[] Make(string form, int ticks)
    {
        var times = Enumerable.Range(0, ticks).Select(i => $"{Timestamp.FromUnixSeconds(1_600_000_000 + (i / 4))}");
        string Table(string header, string before, string after) => $"{header}\n{string.Concat(times.Select(time => $"{before}{time}{after}\n"))}";
        return form switch
        {
            "plain" => Encoding.UTF8.GetBytes(Table("time,bid,ask", "", ",1.25,1.5")),
            "gzip" => Packed.Gzip(Make("plain", ticks)),
            "zstd" => Packed.Zstd(Make("plain", ticks)),
            "zip" => Packed.Zip(("a.csv", Make("plain", ticks))),
            "utf-16" => Encoding.Unicode.GetBytes(Table("time,bid,ask", "", ",1.25,1.5")),
            "quoted" => Encoding.UTF8.GetBytes(Table("time;bid;ask", "\"", "\";\"1,25\";NaN")),
            "typed" => Encoding.UTF8.GetBytes(Table("time,instrument,type,price,size,bid,ask", "", ",CL,trade,1.25,3,,")),
            "jsonl" => Encoding.UTF8.GetBytes(Table("{\"time\":null,\"price\":null}", "{\"time\":\"", $"\",\"price\":1.25,\"note\":\"{new string('x', 100)}\"}}")),
            "fix" => Encoding.UTF8.GetBytes(string.Concat(times.Select(time => $"1128=9|35=X|60={time}|279=0|269=2|48=7|270=1.25|10=000|\n"))),
            "scid" => ScidFile.Of(Enumerable.Repeat((ScidFile.Noon, 0f, 1.5f, 1.25f, 1.25f, 1), ticks)),
            "dbn" => times.Aggregate(new DbnFile(3), (file, time) => file.Trade(time, 7, 1)).ToBytes(),
            _ => Packed.Bi5([.. Enumerable.Repeat((1, 2, 1), ticks)]),
        };
    }

    /// <summary>Some bytes, and then digits for ever.</summary>
    private sealed class Endless(byte[] start) : ForwardStream
    {
        public long Count { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            buffer.Fill((byte)'1');
            start.AsSpan(Count == 0 ? 0 : start.Length).CopyTo(buffer);
            Count += buffer.Length;
            return buffer.Length;
        }
    }
}
