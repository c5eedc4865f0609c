using System.Text.RegularExpressions;

namespace Touchline.Cli.Tests.Report;

public sealed class ReportCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Two_runs_stand_side_by_side_on_a_page_that_fetches_nothing()
    {
        var before = SampleLog.Write(_scratch.PathOf("before.hlog"), scale: 10, details: ("CPU", "Old"));
        var after = SampleLog.Write(_scratch.PathOf("after.hlog"), details: ("CPU", "New"));

        var page = Child.RunTouchline("report", before, after).Succeeded().Output;

        Assert.Contains("before</span></td><td>300</td><td>502 µs</td>", page);
        Assert.Contains("after</span></td><td>300</td><td>50.2 µs</td>", page);
        Assert.Contains("<td>CPU</td><td>Old</td><td>New</td>", page);
        Assert.DoesNotMatch("src=|href=|url\\(|@import|NaN|Infinity", page);
    }

    [Fact]
    public void The_page_opens_with_its_summary_and_gives_outliers_and_charts_in_wall_clock_time()
    {
        var log = SampleLog.Write(_scratch.PathOf("a.hlog"), seconds: 300);
        File.AppendAllLines(
            log,
            [
                "#[Outliers: version 1]",
                "#Slow arrived=1587405661000123456 total=91000 socket=88000 engine=3000 channel=382 packet=77 added_later=x",
                "#Stall at=1587405661000120000 length=90000",
            ]);

        var page = Child.RunTouchline("report", log).Succeeded().Output;

        Assert.Equal("Summary", Regex.Match(page, "<h2>(.*?)</h2>").Groups[1].Value);
        Assert.Contains("<td>2020-04-20 18:01:01.000123</td><td>382/77</td><td><b>Host:</b> the core stalled", page);
        Assert.Contains(">18:04</text>", page);
    }

    [Theory]
    [InlineData(2, "", 0, "+100%")]
    [InlineData(2, "--max-regression 10%", 1, "3 of 3 percentiles are over 10% slower")]
    [InlineData(2, "--max-regression 10 --compare engine,p99", 1, "1 of 1 percentiles")]
    [InlineData(2, "--max-regression 101%", 0, "+100%")]
    [InlineData(1, "--max-regression 0%", 0, " 0%")]
    [InlineData(1, "--compare engin", 1, "Did you mean engine?")]
    [InlineData(1, "--max-regression 5% --compare p99.9", 1, "too few latencies")]
    [InlineData(1, "--max-regression -5%", 2, "not a percentage")]
    public void A_run_is_held_against_a_baseline(int scale, string flags, int status, string message)
    {
        var (before, after) = (SampleLog.Write(_scratch.PathOf("before.hlog"), seconds: 10), SampleLog.Write(_scratch.PathOf("after.hlog"), 10, scale));

        var outcome = Child.RunTouchline(["report", after, "--baseline", before, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal(status, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
        Assert.Equal(outcome.Error.Contains("p99 "), outcome.Output.Contains("Against the baseline"));
    }

    [FactNeeding(Browser.Program)]
    public void A_browser_finds_three_charts_and_takes_no_text_of_a_log_for_markup()
    {
        const string Markup = "'><img/src=x>";
        var log = SampleLog.Write(_scratch.PathOf("<img>.hlog"), tag: Markup, details: (Markup, Markup));
        var page = _scratch.PathOf("page.html");
        Child.RunTouchline("report", log, "--title", Markup, "--output", page).Succeeded();

        var document = Browser.Document($"file://{page}");

        Assert.Equal(3, document.AsSpan().Count("<svg "));
        Assert.Contains("<h2>'&gt;&lt;img/src=x&gt;</h2>", document);
        Assert.DoesNotContain("<img", Regex.Replace(document, "aria-label=\"[^\"]*\"", ""));
    }

    [Theory]
    [InlineData("time,bid,ask\n", "a.hlog, line 1: this is not an interval")]
    [InlineData("#[Histogram log format version 1.3]\n", "a.hlog: the log holds no latencies")]
    [InlineData("NaN,1,1,HISTFAAA\n", "a.hlog, line 1: an interval's start or length")]
    public void A_file_that_is_no_log_is_named_and_no_page_is_written(string text, string message)
    {
        var outcome = Child.RunTouchline("report", _scratch.Write("a.hlog", text), "--output", _scratch.PathOf("page.html"));

        Assert.Equal((1, false), (outcome.ExitCode, File.Exists(_scratch.PathOf("page.html"))));
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void A_log_is_never_overwritten()
    {
        var (first, second) = (SampleLog.Write(_scratch.PathOf("a.hlog")), SampleLog.Write(_scratch.PathOf("b.hlog")));

        var outcome = Child.RunTouchline("report", "--output", first, second);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Equal(File.ReadAllText(second), File.ReadAllText(first));
    }
}
