using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;
using static Touchline.Feeds.Tests.Captures.CaptureWriter;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Captures;

public class CaptureFlowTests
{
    private const int LineB = 15382;

    [Fact]
    public void Lines_A_and_B_are_paired_by_port_even_in_separate_files()
    {
        var reading = CaptureReading.Of(Pcap(Frame(Trade(1)), Frame(Trade(3))), Pcap(Frame(Trade(1), LineB, 2), Frame(Trade(2), LineB, 2)));

        Assert.Equal("382:1 382:2 382:3", Trades(reading));
        Assert.Empty(reading.Notices);
    }

    [Fact]
    public void The_parts_of_a_rotated_capture_are_one_recording_in_any_order()
    {
        var later = new CaptureWriter().PcapHeader().Record(Frame(Trade(2)), fraction: 900_000).Bytes;

        var reading = CaptureReading.Of(later, Pcap(Frame(Trade(1))));

        Assert.Equal(("382:1 382:2", "a.pcap, frame 1"), (Trades(reading), reading.LastPlace));
        Assert.DoesNotContain(reading.Inputs, input => input.Kind == InputKind.Gap);
    }

    [Fact]
    public void Recovery_feeds_on_the_same_port_are_told_by_their_messages()
    {
        var reading = CaptureReading.Of(new CaptureWriter().PcapHeader()
            .Record(Frame(Heartbeat(10, 10)))
            .Record(Frame(Heartbeat(77, 10), group: 22))
            .Record(Frame(Definition(1, "CLM0", 0.01m, loop: 1), group: 43))
            .Record(Frame(Snapshot(1, lastPacket: 10, books: 1, Bid(1, 10), Bid(2, 9), Offer(1, 12)), group: 22), fraction: 100_000)
            .Record(Frame(Heartbeat(2, 11), group: 43), fraction: 100_000)
            .Record(Frame(Book(11, Bid(1, 10, EntryAction.Delete))), fraction: 100_000).Bytes);

        Assert.Equal(["2020-05-04T14:00:00.011Z,CLM0,0.09,0.12"], reading.Rows(TickKind.Quote));
        Assert.Equal((2, 0), (reading.Counters[FeedCounter.Packets], reading.Counters[FeedCounter.LostPackets]));
    }

    [Theory]
    [InlineData(14382, 6382)]
    [InlineData(14382, 9001)]
    [InlineData(9000, 9001)]
    public void Recovery_feeds_on_any_port_serve_the_channel_that_carries_their_securities(int incremental, int recovery)
    {
        var reading = CaptureReading.Of(new CaptureWriter().PcapHeader()
            .Record(Frame(Definition(1, "CLM0", 0.01m, loop: 1), recovery, group: 43))
            .Record(Frame(Trade(1, security: 99), 14386))
            .Record(Frame(Trade(10), incremental))
            .Record(Frame(Snapshot(1, lastPacket: 10, books: 1, Bid(1, 10), Bid(2, 9), Offer(1, 12)), recovery, group: 22), fraction: 100_000)
            .Record(Frame(Book(11, Bid(1, 10, EntryAction.Delete)), incremental), fraction: 100_000).Bytes);

        Assert.Equal("2020-05-04T14:00:00.010Z,CLM0,0.1,1", reading.Rows(TickKind.Trade)[1]);
        Assert.Equal(["2020-05-04T14:00:00.011Z,CLM0,0.09,0.12"], reading.Rows(TickKind.Quote));
    }

    [Fact]
    public void A_recovery_groups_heartbeats_are_never_taken_for_line_A()
    {
        var reading = CaptureReading.Of(Pcap(
            Frame(Heartbeat(1, 0), group: 43), Frame(Heartbeat(1, 1)), Frame(Heartbeat(2, 2), group: 43), Frame(Heartbeat(2, 3)), Frame(Trade(3, time: 4))));

        Assert.Equal(("382:3", 3), (Trades(reading), reading.Counters[FeedCounter.Packets]));
        Assert.DoesNotContain(reading.Inputs, input => input.Kind is InputKind.Gap or InputKind.Health);
    }

    [Fact]
    public void Line_B_makes_up_for_a_heartbeat_that_line_A_lost_before_either_had_data()
    {
        var reading = CaptureReading.Of(new CaptureWriter().PcapHeader()
            .Record(Frame(Heartbeat(1, 1))).Record(Frame(Heartbeat(1, 1), LineB, 2)).Record(Frame(Heartbeat(2, 2), LineB, 2))
            .Record(Frame(Heartbeat(3, 3))).Record(Frame(Trade(4)), fraction: 900_000).Bytes);

        Assert.Equal((4, 0), (reading.Counters[FeedCounter.Packets], reading.Counters[FeedCounter.LostPackets]));
    }

    [Fact]
    public void Two_snapshot_groups_are_two_sides_whose_loops_need_not_be_in_step()
    {
        byte[] Part(uint sequence, byte group) => Frame(Snapshot(sequence, 10, books: 2, Bid(1, 20, security: (int)sequence)), group: group);
        var writer = new CaptureWriter().PcapHeader().Record(Frame(Trade(10)));
        Array.ForEach([Part(1, 22), Frame(Snapshot(1, 9, books: 2, Bid(1, 5)), group: 23), Part(2, 22)], frame => writer.Record(frame, fraction: 100_000));

        Assert.Contains(CaptureReading.Of(writer.Bytes).Inputs, input => input.Health == FeedHealth.BooksRebuilt);
    }

    [Fact]
    public void On_other_ports_each_group_is_a_channel_and_other_traffic_is_ignored()
    {
        byte[] chatter = [.. "a name server's answer, or anything else"u8];

        var reading = CaptureReading.Of(Pcap(Frame(chatter, 53), Frame(Trade(1), 9000), Frame(Trade(1, price: 5), 9000, 2), Frame(Trade(2), 9000)));

        Assert.Equal("1000:1 1001:5 1000:2", Trades(reading));
        Assert.Empty(reading.Notices);
    }

    [Fact]
    public void Losses_are_reported_at_the_end()
    {
        var reading = CaptureReading.Of(Pcap(Frame(Trade(1)), Frame(Trade(2)[..30]), Frame(Trade(3))));

        Assert.Equal("382:1 382:3", Trades(reading));
        Assert.Equal(
            [
                "a.pcap: packets are missing on every line (1). Values that they may belong in are flagged gap.",
                "a.pcap: datagrams on a feed's port are not sound MDP 3.0 (skipped: 1).",
            ],
            reading.Notices);
    }

    [Fact]
    public void A_packet_more_than_ten_days_ahead_is_an_error()
    {
        var reading = CaptureReading.Of(Pcap(Frame(Trade(1)), Frame(Trade(2, time: 11 * 86_400e3))));

        Assert.Equal("382:1", Trades(reading));
        Assert.StartsWith("a.pcap, frame 2: the packet was sent at 2020-05-15T14:00:00Z, more", reading.Error, StringComparison.Ordinal);
    }

    private static string Trades(CaptureReading reading) =>
        string.Join(' ', reading.Inputs.Where(input => input.Kind == InputKind.Tick).Select(input => $"{input.Channel}:{input.Tick.Price}"));
}
