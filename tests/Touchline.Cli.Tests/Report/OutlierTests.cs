using Touchline.Market;
using Touchline.Operations.Reports.Logs;
using Touchline.Operations.Reports.Outliers;

namespace Touchline.Cli.Tests.Report;

public sealed class OutlierTests
{
    private const string Waited = "#Slow arrived=5000 total=1000 socket=900 engine=100";

    [Theory]
    [InlineData("#Slow arrived=5000 total=1000 socket=10 feed=20 engine=900", "", "Ours: the engine was slow")]
    [InlineData("#Slow arrived=5000 total=1000 socket=10 engine=90", "", "Ours: it waited between two stages")]
    [InlineData("#Slow arrived=5000 total=1000 engine=900 major_faults=1", "", "Ours: the thread touched memory")]
    [InlineData("#Slow arrived=5000 total=1000 output=900 voluntary=1", "", "Ours: the thread blocked")]
    [InlineData("#Slow arrived=5000 total=1000 engine=900 involuntary=1", "", "Kernel: the scheduler")]
    [InlineData("#Slow arrived=5000 total=1000 engine=900 involuntary=1 faults=2000", "", "Ours: the thread touched memory")]
    [InlineData(Waited, "#Stall at=4000 length=1800", "Host: the core stalled")]
    [InlineData(Waited, "#Stall at=4000 length=1800 involuntary=1", "Kernel: the scheduler")]
    [InlineData(Waited, "#Busy at=4900 length=950", "Ours: it waited for timed work")]
    [InlineData(Waited, "#Slow arrived=4990 total=900 engine=900", "Ours: it waited for a slow packet")]
    [InlineData(Waited, "#Stall at=3000 length=2100", "Kernel: the network stack")]
    [InlineData(Waited + " voluntary=1", "", "Kernel: the sleeping thread")]
    [InlineData(Waited + " ahead=30", "", "Ours: it queued behind 30 packets")]
    public void The_cause_follows_from_the_stages_the_counters_and_the_pause_whichever_line_comes_first(string slow, string other, string expected)
    {
        foreach (var lines in (string[][])[[slow, other], [other, slow]])
        {
            var worst = new WorstPackets();
            Array.ForEach(lines, line => OutlierLine.Read(line, worst));

            var (packet, cause) = Assert.Single(worst.All);
            Assert.Equal(1000, packet.Total);
            Assert.StartsWith(expected, $"{cause.Culprit}: {cause.Reason}");
        }
    }

    [Fact]
    public void The_slowest_of_a_long_run_are_kept_in_order()
    {
        var (worst, totals) = (new WorstPackets(), Enumerable.Range(1, 5000).Select(total => (long)total).ToArray());
        new Random(1).Shuffle(totals);
        foreach (var (second, total) in totals.Index())
        {
            worst.Add(new SlowPacket(Timestamp.FromUnixSeconds(second), total, 0, 0, total, 0, default));
        }

        Assert.Equal(totals.OrderDescending().Take(WorstPackets.Kept), worst.All.Select(each => each.Packet.Total));
    }
}
