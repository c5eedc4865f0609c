using System.Globalization;
using System.IO.Compression;
using System.Text;
using Touchline.Market;
using Touchline.Operations.Reports.Logs;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Cli.Tests.Report;

public sealed class LatencyLogReaderTests : IDisposable
{
    private const string Jar = "/usr/share/java/hdrhistogram.jar";

    private readonly Scratch _scratch = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_log_gives_back_its_latencies_and_details()
    {
        var run = Read(SampleLog.Write(_scratch.PathOf("a.hlog"), details: ("Kernel", "6.1: custom")));

        var counts = run.Spans["engine"].Counts;
        Assert.Equal((300, 3, "6.1: custom"), (counts.Total, run.Seconds, run.Details["Kernel"]));
        Assert.InRange(counts.At(0.5), 50_000, 50_500);
        Assert.InRange(counts.At(0.99), 99_000, 99_990);
        Assert.InRange(counts.At(1), 100_000, 101_000);
    }

    [FactNeeding("java", Jar)]
    public void Javas_log_processor_reads_our_log_and_finds_the_same_figures()
    {
        var path = SampleLog.Write(_scratch.PathOf("a.hlog"));

        var lines = Child.Run("java", "-cp", Jar, "org.HdrHistogram.HistogramLogProcessor", "-i", path, "-tag", "engine", "-csv", "-outputValueUnitRatio", "1")
            .Succeeded().Lines;

        var rows = lines.Where(line => char.IsAsciiDigit(line[0])).Select(line => Array.ConvertAll(line.Split(',')[..3], Number)).ToArray();
        var counts = Read(path).Spans["engine"].Counts;
        Assert.Equal(counts.At(0.5), rows.Single(row => row[1] == 0.5)[0]);
        Assert.Equal([counts.At(1), 1, 300], rows[^1]);
    }

    [Fact]
    public void A_log_that_Java_wrote_at_another_precision_is_read()
    {
        // From new Histogram(20, 3_600_000_000_000L, 4), with 7,000 recorded three billion times and 2,000,000,000 once.
        var run = Read(_scratch.Write("java.hlog", """
            "StartTimestamp","Interval_Length","Interval_Max","Interval_Compressed_Histogram"
            1587405600.000,5.000,2000.028,HISTFAAAAC542pNpmSzMwMDAzQABLFBahIGB2c1gxwIG+w8QgZdsDT+a1or9vSrNBACmwgoF
            """));

        var counts = run.Spans["latency"].Counts;
        Assert.Equal((3_000_000_001, 5), (counts.Total, run.Seconds));
        Assert.InRange(counts.At(0.999999), 7000, 7070);
        Assert.InRange(counts.At(1), 2_000_000_000, 2_020_000_000);
    }

    [Fact]
    public void A_log_of_the_first_release_is_read()
    {
        var run = Read(_scratch.Write("first.hlog", """
            #[Histogram log format version 1.3]
            #[StartTime: 1797828205.419 (seconds since epoch), 2026-12-21T04:43:25.419505328Z]
            #[BaseTime: 1797828205.419 (seconds since epoch)]
            #[CPU: AMD EPYC]
            #[Cores: 2]
            #[Kernel: 6.18.44-fc-v3296]
            #[Clock source: kvm-clock]
            #[Runtime: .NET 10.0.12, Native AOT]
            #[Placement: feed=1,engine=1,output=0]
            #[Wait: block]
            "StartTimestamp","Interval_Length","Interval_Max","Interval_Compressed_Histogram"
            Tag=feed,0.020,1.042,0.216,HISTFAAAADx4AQExAM7/HISTEwAAAAkAAAAAAAAAAgAAAAAAAAABAAAA//////8/8AAAAAAAAI0IAp8GAvEIAsFfCbY=
            """));

        Assert.Equal((Timestamp.Parse("2026-12-21T04:43:25.439Z"), 3), (run.Started, run.Spans["feed"].Counts.Total));
        Assert.Empty(run.Outliers.All);
    }

    [Theory]
    [InlineData("#Slow arrived=1 total=12x")]
    [InlineData("#Slow arrived=9223372036854775807 total=1")]
    [InlineData("#Stall at=1 length")]
    public void A_damaged_outlier_names_its_line(string line)
    {
        var path = SampleLog.Write(_scratch.PathOf("a.hlog"), seconds: 1);
        File.AppendAllLines(path, ["#[Outliers: version 1]", line]);

        Assert.Contains($"line {File.ReadLines(path).Count()}: an outlier's", Assert.Throws<InputException>(() => Read(path)).Message);
    }

    [Fact]
    public void A_last_line_cut_anywhere_is_left_out_with_a_warning()
    {
        var text = File.ReadAllText(SampleLog.Write(_scratch.PathOf("a.hlog")));
        var lastLine = text.LastIndexOf('\n', text.Length - 2) + 1;
        for (var length = lastLine + 1; length < text.Length - 1; length++)
        {
            _warnings.Clear();
            Assert.Equal(200, Read(_scratch.Write("cut.hlog", text[..length])).Spans["engine"].Counts.Total);
            Assert.Contains("cut short", Assert.Single(_warnings));
        }
    }

    [Fact]
    public void A_changed_character_is_refused_or_changes_no_latency()
    {
        var text = File.ReadAllText(SampleLog.Write(_scratch.PathOf("a.hlog"), seconds: 1));
        var (random, histogram, refused) = (new Random(1), text.LastIndexOf(',') + 1, 0);
        var expected = Read(_scratch.PathOf("a.hlog")).Spans["engine"].Counts;
        for (var trial = 0; trial < 1000; trial++)
        {
            var changed = new StringBuilder(text) { [random.Next(histogram, text.Length - 1)] = (char)random.Next('+', 'z') };
            try
            {
                var counts = Read(_scratch.Write("changed.hlog", changed.ToString())).Spans["engine"].Counts;
                Assert.Equal((expected.Total, expected.At(0.5), expected.At(1)), (counts.Total, counts.At(0.5), counts.At(1)));
            }
            catch (InputException refusal)
            {
                Assert.Contains("changed.hlog, line 5", refusal.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 900, 1000);
    }

    [Fact]
    public void Gzip_and_a_Windows_editor_change_nothing()
    {
        var text = File.ReadAllText(SampleLog.Write(_scratch.PathOf("a.hlog")));
        using (var gzip = new GZipStream(File.Create(_scratch.PathOf("saved")), CompressionLevel.Fastest))
        {
            gzip.Write([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.ReplaceLineEndings("\r\n"))]);
        }

        Assert.Equal(300, Read(_scratch.PathOf("saved")).Spans["engine"].Counts.Total);
    }

    [Fact]
    public void A_long_run_is_folded_without_losing_its_worst_point()
    {
        var (span, interval) = (new LoggedSpan(), new LatencyCounts());
        for (var second = 0; second < 20_000; second++)
        {
            Array.Clear(interval.Buckets);
            interval.Add(second == 12_345 ? 200 : 100, 1);
            span.Add(second, interval);
        }

        Assert.InRange(span.TimePoints.Count, 300, 600);
        Assert.InRange(span.TimePoints.Single(point => point.Max == 200).Second, 12_345 - 64, 12_345);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private LoggedRun Read(string path) => LatencyLogReader.Read(path, "run", _warnings.Add);
}
