using Touchline.Simulation.Exchange;

namespace Touchline.Feeds.Tests.Simulation;

public sealed class FaultyLineTests
{
    private const int Sent = 10_000;

    [Fact]
    public void A_line_without_faults_changes_nothing() => Assert.Equal(Enumerable.Range(0, Sent), Pass(new LineFaults()));

    [Fact]
    public void Packets_are_dropped_and_duplicated_in_the_shares_asked_for()
    {
        Assert.InRange(Pass(new LineFaults { Drop = 0.1 }).Count, 8800, 9200);
        Assert.InRange(Pass(new LineFaults { Duplicate = 0.1 }).Count, 10_800, 11_200);
    }

    [Fact]
    public void Reordering_loses_nothing_and_keeps_within_its_bound()
    {
        var arrived = Pass(new LineFaults { Reorder = 0.2, ReorderNanos = 5 });

        Assert.Equal(Enumerable.Range(0, Sent), arrived.Order());
        Assert.InRange(arrived.Select((packet, place) => place - packet).Max(), 1, 5);
    }

    [Fact]
    public void A_seed_drops_the_same_packets_at_any_pace()
    {
        var faults = new LineFaults { Drop = 0.3, Reorder = 0.3 };

        Assert.Equal(Pass(faults).Order(), Pass(faults, nanosApart: 1_000_000).Order());
        Assert.NotEqual(Pass(faults).Order(), Pass(faults, seed: 2).Order());
    }

    [Fact]
    public void A_delayed_packet_comes_out_when_it_is_due_and_not_before()
    {
        var arrived = 0;
        var line = new FaultyLine(new LineFaults { DelayNanos = 100 }, seed: 1, _ => arrived++);
        line.Send([1], now: 50);

        line.Release(149);
        Assert.Equal((0, 150), (arrived, line.NextDue));
        line.Release(150);
        Assert.Equal((1, long.MaxValue), (arrived, line.NextDue));
    }

    private static List<int> Pass(LineFaults faults, int seed = 1, long nanosApart = 1)
    {
        List<int> arrived = [];
        var line = new FaultyLine(faults, seed, packet => arrived.Add(BitConverter.ToInt32(packet)));
        for (var packet = 0; packet < Sent; packet++)
        {
            line.Send(BitConverter.GetBytes(packet), packet * nanosApart);
        }

        line.Release(long.MaxValue);
        return arrived;
    }
}
