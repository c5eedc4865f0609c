using System.Text.RegularExpressions;

namespace Touchline.Cli.Tests.Demo;

public sealed class DemoCommandTests
{
    private static readonly string[] Brief = ["demo", "--duration", "1500ms", "--speed", "300"];

    [Fact]
    public void It_says_that_it_is_simulated_and_touches_and_relists_and_allocates_nothing()
    {
        var outcome = Child.RunTouchline(Brief).Succeeded();

        Assert.StartsWith("This market is simulated", outcome.Error);
        Assert.Equal(13, outcome.Events.Select(e => e.GetProperty("underlying").GetString()).Distinct().Count());
        Assert.All(["\"touched\"", "\"relist\""], word => Assert.Contains(word, outcome.Output));
        Assert.Matches(@"(?s)p99\.99.*receipt-to-event.*\n0 bytes allocated", outcome.Error);
    }

    [Fact]
    public void Simulated_members_trade_on_it_and_the_monitor_serves_it()
    {
        using var demo = Child.StartTouchline("demo", "--venue", "--monitor-listen", "0", "--duration", "10m", "--emit", "touched");
        demo.AwaitError("\npayout ");
        var outcome = demo.Stop("INT").Succeeded();

        Assert.Contains("dashboard listening on http://127.0.0.1:", outcome.Error);
        Assert.Matches(@"simulated members made [1-9][\d,]* trades", outcome.Error);
    }

    [FactNeeding("script")]
    public void On_a_terminal_it_draws_each_index_between_its_barriers()
    {
        var shown = Child.Run("script", "-qec", $"'{Child.TouchlinePath}' {string.Join(' ', Brief)}", "/dev/null").Succeeded().Output;
        var lines = Regex.Replace(shown[shown.LastIndexOf("Simulated market", StringComparison.Ordinal)..], @"\e\[[0-9;]*\w", "").Split("\r\n");

        Assert.Equal(12, lines.Count(line => Regex.IsMatch(line, @"^[A-Z/]+ +[\d.]+ +[\d.]+ ├─*●─*┤ +[\d.]+$")));
        Assert.Contains(lines, line => Regex.IsMatch(line, @"^CL +[\d.]+ +no touch brackets$"));
        Assert.Contains(lines, line => line.Contains("touched"));
        Assert.All(lines[..23], line => Assert.InRange(line.Length, 0, 79));
        Assert.Contains("\n0 bytes allocated", shown);
    }
}
