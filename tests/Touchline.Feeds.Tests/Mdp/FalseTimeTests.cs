using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Tests.Captures;
using Touchline.Market;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp;

/// <summary>Times that are ahead of the truth, and where the gap after a loss starts.</summary>
public class FalseTimeTests
{
    private const double Hour = 3600e3, Day = 24 * Hour;

    private readonly Listener _feed = new();
    private readonly Listener _live = new(Listener.Usual with { Clock = FeedClock.System });

    [Theory]
    [InlineData(45_000)]
    [InlineData(Day)]
    public void A_trade_stamped_ahead_of_its_packet_is_dropped_counted_and_flagged(double lead) => Assert.All([_feed, _live], feed =>
    {
        Assert.Equal("1, flag 1-2, 3", feed.A(Trade(1), Trade(2, time: lead).SentAt(2), Trade(3)).News());
        Assert.Equal(1, feed[FeedCounter.FutureTicks]);
        Assert.All(feed.Inputs.Where(input => input.Kind != InputKind.Definition), input => Assert.True(input.Time <= At(3)));
    });

    [Fact]
    public void A_book_update_stamped_ahead_of_its_packet_changes_the_book_and_gives_no_quote()
    {
        var ahead = Build(2, Day, (packet, at) => packet.Book(Family, at, [Bid(1, 11)])).SentAt(2);

        Assert.Equal("10/, flag quotes 1-2, 11/12", _feed.A(Book(1, Bid(1, 10)), ahead, Book(3, Offer(1, 12))).News());
    }

    [Fact]
    public void A_tick_within_clock_error_of_its_packet_and_the_host_counts() =>
        Assert.Equal("1, 2", _live.A(Trade(1), Trade(2, time: 2500).SentAt(2000)).News());

    [Fact]
    public void A_packet_ahead_of_the_hosts_clock_is_dropped_and_seconds_close_flagged()
    {
        Assert.Equal("1, flag 1-1000, clock 1000", _live.A(Trade(1), Trade(2, time: 45_000)).Wait(1100).News(clocks: true));
        Assert.Equal("gap 2+1, flag 1-1100, 3", _live.A(Trade(3, time: 1100)).Wait(50).News());
        Assert.Equal("clock 2000", _live.Wait(1000).News(clocks: true));
        Assert.Equal(1, _live[FeedCounter.FuturePackets]);
    }

    [Fact]
    public void A_good_copy_makes_up_for_a_falsely_stamped_one() => Assert.All(
        [_feed, _live], feed => Assert.Equal("1, 2, 3", feed.A(Trade(1), Trade(2).SentAt(Hour)).B(Trade(1), Trade(2), Trade(3)).Wait(1100).News()));

    [Fact]
    public void On_the_feeds_clock_a_leap_that_the_next_packet_contradicts_is_dropped()
    {
        _feed.A(Trade(1), Heartbeat(2, Hour), Trade(3)).B(Trade(1), Heartbeat(2, Hour), Trade(3)).Wait(50).Drain();

        Assert.Equal("1, clock -1000, gap 2+1, flag 1-3, 3", _feed.News(clocks: true));
    }

    [Fact]
    public void On_the_feeds_clock_a_leap_waits_for_the_next_packet_and_not_for_its_own_copy()
    {
        Assert.Equal("1", _feed.A(Trade(1), Trade(2, Hour)).B(Trade(1), Trade(2, Hour)).Wait(30_000).News());
        Assert.Equal("2, 3", _feed.A(Trade(3, Hour + 1)).News());
        Assert.Equal((3, 2), (_feed[FeedCounter.LineAPackets], _feed[FeedCounter.LineBPackets]));
    }

    [Fact]
    public void A_leap_at_the_end_of_a_recording_that_is_sent_again_waits_one_second()
    {
        _feed.Now = At(1000 * Day);

        Assert.Equal("1", _feed.A(Trade(1), Trade(2, Hour)).Wait(999).News());
        Assert.Equal(_feed.Now.AddNanos(Timestamp.NanosPerMillisecond), _feed.Handler.NextDeadline);
        Assert.Equal("2", _feed.Wait(1).News());
    }

    [Fact]
    public void A_leap_that_its_own_ticks_contradict_needs_no_next_packet()
    {
        Assert.Equal("1", _feed.A(Trade(1), Trade(2).SentAt(Hour)).Drain().News());
        Assert.Equal(1, _feed[FeedCounter.FuturePackets]);
    }

    [Fact]
    public void A_small_step_ahead_is_flagged_when_time_steps_back() =>
        Assert.Equal("1, 2, flag -99-4000, 3", _feed.A(Trade(1), Trade(2, time: 4000), Trade(3)).News());

    [Fact]
    public void A_restart_is_recognised_after_a_sending_time_an_hour_ahead() => Assert.All([_feed, _live], feed =>
    {
        feed.A(Trade(1), Trade(2).SentAt(Hour), Trade(3), Trade(4)).Wait(50).News();

        Assert.Equal("restart, flag 4-100, 11, 12", feed.A(Trade(1, time: 100, price: 11), Trade(2, time: 101, price: 12)).Wait(50).News());
    });

    [Fact]
    public void A_sequence_whose_last_packet_was_dropped_for_its_time_ends_with_a_gap() => Assert.All([_feed, _live], feed =>
        Assert.Equal("1, 2, restart, flag 2-100, 11", feed.A(Trade(1), Trade(2), Trade(3).SentAt(Hour), Trade(1, time: 100, price: 11)).Wait(50).News()));

    [Fact]
    public void A_restart_is_recognised_even_where_the_false_time_was_believed()
    {
        _feed.A(Trade(1), Trade(2), Heartbeat(3, Hour)).Wait(35_000).News();

        _feed.A(Trade(1, time: 40_000, price: 11), Trade(2, time: 40_001, price: 12)).Wait(50).A(Trade(3, time: 40_002, price: 13));

        Assert.Equal("restart, flag -98-3600000, 11, 12, 13", _feed.News());
    }

    [Fact]
    public void A_capture_drops_a_packet_a_day_ahead_and_says_so()
    {
        var reading = CaptureReading.Of(CaptureWriter.Pcap([.. new[] { Trade(1), Trade(2, Day), Trade(3) }.Select(packet => CaptureWriter.Frame(packet))]));

        Assert.Equal((2, null), (reading.Rows(TickKind.Trade).Count, reading.Error));
        Assert.Contains(reading.Notices, notice => notice.Contains("sending time far ahead", StringComparison.Ordinal));
    }

    [Fact]
    public void A_loss_before_a_silence_starts_at_the_last_thing_heard_and_not_at_the_clock()
    {
        _live.A(Trade(1)).Wait(2000).A(Heartbeat(2, time: 2000)).Wait(20_000).News();

        Assert.Equal("gap 3+1, flag 2000-22000, 4", _live.A(Trade(4, time: 22_000)).Wait(50).News());
    }
}
