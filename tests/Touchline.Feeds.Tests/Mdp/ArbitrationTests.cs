using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Market;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp;

public class ArbitrationTests
{
    private readonly Listener _feed = new();

    [Fact]
    public void Each_packet_is_taken_once_from_whichever_line_is_first()
    {
        _feed.A(Trade(1)).B(Trade(1), Trade(2)).A(Trade(2), Trade(3), Trade(3)).B(Trade(3));

        Assert.Equal("1, 2, 3", _feed.News());
        Assert.Equal((3, 4), (_feed[FeedCounter.Packets], _feed[FeedCounter.DuplicatePackets]));
        Assert.Equal((4, 3), (_feed[FeedCounter.LineAPackets], _feed[FeedCounter.LineBPackets]));
        Assert.Equal([1u, 2, 3], _feed.Inputs.Where(input => input.Kind == InputKind.PacketEnd).Select(input => input.Sequence));
    }

    [Fact]
    public void The_other_line_fills_a_hole_in_time()
    {
        Assert.Equal("1", _feed.A(Trade(1), Trade(4), Trade(3), Trade(3)).Wait(49).News());
        Assert.Equal(At(50), _feed.Handler.NextDeadline);

        Assert.Equal("2, 3, 4", _feed.B(Trade(2)).Wait(100).News());
        Assert.Equal(Timestamp.MaxValue, _feed.Handler.NextDeadline);
    }

    [Fact]
    public void A_gap_is_declared_by_time_and_its_packets_are_then_too_late()
    {
        _feed.A(Trade(1), Trade(4)).Wait(50).B(Trade(2), Trade(5));

        Assert.Equal("1, gap 2+2, flag 1-4, 4, 5", _feed.News());
        Assert.Equal((1, 2), (_feed[FeedCounter.Gaps], _feed[FeedCounter.LostPackets]));
    }

    [Fact]
    public void A_gap_is_declared_by_distance()
    {
        var feed = new Listener(Listener.Usual with { GapDistance = 3 });

        Assert.Equal("1", feed.A(Trade(1), Trade(3), Trade(4)).News());
        Assert.Equal("gap 2+1, flag 1-3, 3, 4, 5", feed.A(Trade(5)).News());
    }

    [Fact]
    public void Each_hole_has_its_own_wait()
    {
        _feed.A(Trade(1), Trade(3)).Wait(40).A(Trade(5)).Wait(10);

        Assert.Equal("1, gap 2+1, flag 1-3, 3", _feed.News());
        Assert.Equal("4, 5", _feed.Wait(39).B(Trade(4)).News());
    }

    [Fact]
    public void Draining_gives_up_every_hole() =>
        Assert.Equal("1, gap 2+1, flag 1-3, 3, gap 4+1, flag 3-5, 5", _feed.A(Trade(1), Trade(3), Trade(5)).Drain().News());

    [Fact]
    public void A_late_join_is_flagged_and_is_not_counted_as_a_loss()
    {
        Assert.Equal("late-join 1+499, flag 500-500, 500, 501", _feed.A(Trade(501)).B(Trade(500)).Wait(50).News());
        Assert.Equal(0, _feed[FeedCounter.LostPackets]);
    }

    [Fact]
    public void A_first_packet_that_is_overtaken_is_no_late_join() => Assert.Equal("1, 2", _feed.A(Trade(2), Trade(1)).Wait(50).News());

    [Fact]
    public void A_sender_may_count_from_zero() => Assert.Equal("0, 1", _feed.A(Trade(0), Trade(1)).B(Trade(0)).News());

    [Fact]
    public void Channels_do_not_mix()
    {
        _feed.A(Trade(1), Trade(3)).Hear(386, FeedLine.A, Trade(1, price: 10), Trade(2, price: 20));

        Assert.Equal("#0 is 7, 7 1, #1 is 7, 7 10, 7 20", _feed.News(names: true));
    }

    [Fact]
    public void Channels_past_the_limit_are_refused()
    {
        for (ushort channel = 0; channel <= FeedHandler.MaxChannels; channel++)
        {
            _feed.Hear(channel, FeedLine.A, Heartbeat(1, 0));
        }

        Assert.Equal((FeedHandler.MaxChannels, 1), (_feed[FeedCounter.Packets], _feed[FeedCounter.RefusedChannelPackets]));
    }

    [Fact]
    public void A_wild_sequence_number_on_a_busy_channel_is_dropped()
    {
        _feed.A(Trade(1), Trade(4_000_000_000, time: 1, price: 9), Trade(2), Trade(3)).Wait(50).A(Trade(4));

        Assert.Equal("1, 2, 3, 4", _feed.News());
        Assert.Equal(1, _feed[FeedCounter.StrayPackets]);
    }

    [Theory]
    [InlineData(4_000_000_000)]
    [InlineData(uint.MaxValue)]
    public void After_a_wild_sequence_number_on_a_quiet_channel_the_true_sequence_is_found_again(uint wild)
    {
        _feed.A(Trade(1), Trade(wild, time: 1, price: 9)).Wait(50).A(Trade(2)).Wait(50).News();

        Assert.Equal("3, 4", _feed.A(Trade(3), Trade(4)).News());
    }

    [Fact]
    public void A_sending_time_seconds_ahead_does_not_block_the_next_gap()
    {
        var stampedAhead = Trade(2).SentAt(4000);

        Assert.Equal("1, 2, gap 3+1, flag -99-4, 4", _feed.A(Trade(1), stampedAhead, Trade(4)).Wait(50).News());
    }

    [Fact]
    public void A_line_is_down_when_the_other_has_carried_the_channel_alone_for_five_seconds()
    {
        _feed.A(Trade(1)).B(Trade(1)).A(Trade(2)).Wait(4999).A(Trade(3)).Wait(1).A(Trade(4), Trade(5)).B(Trade(5));

        Assert.Equal("1, 2, 3, line-b-down, 4, 5, line-b-up", _feed.News());
    }

    [Fact]
    public void A_quiet_channel_has_no_line_down() =>
        Assert.Equal("1, 2", _feed.A(Trade(1)).B(Trade(1)).Wait(60_000).B(Trade(2)).A(Trade(2)).News());

    [Theory]
    [InlineData(true, "1, line-a-down, 2")]
    [InlineData(false, "1, 2")]
    public void A_line_that_is_never_heard_is_reported_if_it_was_joined(bool hasBothLines, string news)
    {
        var feed = new Listener(Listener.Usual with { Channels = [new(Channel, hasBothLines)] });

        Assert.Equal(news, feed.B(Trade(1)).Wait(5000).B(Trade(2)).News());
    }
}
