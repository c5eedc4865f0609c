using Touchline.Market;
using Touchline.Offline.Replay;

namespace Touchline.Cli.Tests.Control;

public sealed class StrayTickTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(100)]
    public void A_lone_leap_becomes_a_gap_wherever_the_batches_end_and_a_real_one_stays(int batch)
    {
        int[] seconds = [0, 1, 2, 3, 86_404, 5, 6, 7, 52, 9, 10, 3_600, 3_601, 3_602, 7_200, 3, 4, 7_201, 9_000];
        var warnings = new List<string>();
        using var source = new StrayTicks(new ListedInputs([.. seconds.Select(QuoteAt)], batch), warnings.Add);

        var read = source.ReadAll().ToArray();

        Assert.Equal([4, 8], read.Index().Where(each => each.Item.Kind == InputKind.Gap).Select(each => each.Index));
        Assert.Equal(seconds.Length, read.Length);
        Assert.Equal(["input 4", "input 8"], warnings.Select(warning => warning.Split(':')[0]));
    }

    [Fact]
    public void One_row_a_day_ahead_in_a_tick_file_settles_nothing_early()
    {
        using var scratch = new Scratch();
        var rows = Run.Quotes.Csv(seconds: 60).Split('\n');
        rows[100] = rows[100].Replace("2024-03-05", "2024-03-06");

        var replay = Child.RunTouchline("replay", scratch.Write("ticks.csv", string.Join('\n', rows)), "--emit", "index").Succeeded();

        Assert.Contains("line 101: this tick is stamped 2024-03-06", replay.Error);
        Assert.InRange(replay.Lines.Length, 55, 60);
        Assert.Contains(replay.Lines, line => line.Contains("\"gap\""));
    }

    private static Input QuoteAt(int second) => new(Tick.Quote(Run.Quotes.Start.AddNanos(second * Timestamp.NanosPerSecond), 0, new(1), new(2)));
}
