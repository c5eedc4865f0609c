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
        Assert.Contains("<th>CPU</th><td>Old</td><td>New</td>", page);
        Assert.DoesNotMatch("src=|href=|url\\(|@import|NaN|Infinity", page);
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
