using Touchline.Feeds.Mdp;
using Touchline.Market;
using Touchline.Operations.Cluster.Following;

namespace Touchline.Cli.Tests.Cluster;

public sealed class HeldPacketsTests
{
    private readonly HeldPackets _held = new(mostBytes: 1 << 20);
    private long _arrived;

    [Fact]
    public void Whatever_the_lines_lose_or_reorder_exactly_the_covered_packets_are_released()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var (random, held, waiting, covered) = (new Random(seed), new HeldPackets(1 << 20), new List<HeldDatagram>(), 0u);
            for (var sequence = 1u; sequence < 60; sequence++)
            {
                foreach (var line in new[] { FeedLine.A, FeedLine.B }.Where(_ => random.Next(5) > 0))
                {
                    var number = sequence + (uint)random.Next(3);
                    waiting.Add(Datagram(line, number, sent: number / 2));
                    held.Add(waiting[^1]);
                }

                covered = Math.Max(covered, sequence - (uint)random.Next((int)Math.Min(sequence, 6)));
                held.Cover(Input.PacketEnd(new(covered / 2), 1, covered));
                Assert.Equal(waiting.Where(each => each.Sequence <= covered), Released(held));
                waiting.RemoveAll(each => each.Sequence <= covered);
            }
        }
    }

    [Fact]
    public void A_new_sequence_waits_until_the_log_reaches_it_and_then_takes_the_end_of_the_old_one_with_it()
    {
        HeldDatagram[] heard =
            [Datagram(FeedLine.A, 900, sent: 10), Datagram(FeedLine.A, 901, sent: 11), Datagram(FeedLine.A, 1, sent: 20), Datagram(FeedLine.A, 2, sent: 20)];
        Array.ForEach(heard, _held.Add);
        _held.Cover(Input.PacketEnd(new(10), 1, 900));
        Assert.Equal(heard[..1], Released(_held));
        _held.Cover(Input.PacketEnd(new(20), 1, 1));
        Assert.Equal(heard[1..3], Released(_held));
        Assert.Equal(heard[3].Arrived, _held.NextPacketHeardAt());
    }

    [Fact]
    public void A_snapshot_waits_for_the_packets_that_came_before_it()
    {
        HeldDatagram[] heard = [Datagram(FeedLine.A, 5, sent: 5), Datagram(FeedLine.Snapshot, 1, sent: 5)];
        Array.ForEach(heard, _held.Add);
        Assert.Empty(Released(_held));
        _held.Cover(Input.PacketEnd(new(5), 1, 5));
        Assert.Equal(heard, Released(_held));
    }

    [Fact]
    public void A_range_is_held_only_if_the_two_lines_together_have_all_of_it_and_the_oldest_packets_make_room()
    {
        var held = new HeldPackets(mostBytes: 500);
        Array.ForEach([Datagram(FeedLine.A, 4, 4), Datagram(FeedLine.B, 4, 4), Datagram(FeedLine.B, 5, 5)], held.Add);
        Assert.Equal((true, false), (held.Holds(1, first: 4, count: 2), held.Holds(1, first: 4, count: 3)));
        Array.ForEach([Datagram(FeedLine.A, 6, 6), Datagram(FeedLine.A, 7, 7)], held.Add);
        Assert.Equal((2, false, true), (held.Dropped, held.Holds(1, first: 4, count: 1), held.Holds(1, first: 5, count: 3)));
    }

    private static List<HeldDatagram> Released(HeldPackets held) =>
        [.. Enumerable.Range(0, int.MaxValue).Select(_ => held.TakeCovered()).TakeWhile(each => each is not null).OfType<HeldDatagram>()];

    private HeldDatagram Datagram(FeedLine line, uint sequence, long sent) =>
        new(1, line, [.. BitConverter.GetBytes(sequence), .. BitConverter.GetBytes(sent), .. new byte[20]], new Timestamp(++_arrived));
}
