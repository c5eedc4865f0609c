using Touchline.Feeds.Mdp;
using Touchline.Market;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp;

public class ClockTests
{
    private readonly Listener _feed = new();
    private readonly Listener _live = new(Listener.Usual with { Clock = FeedClock.System });

    [Fact]
    public void The_feeds_clock_closes_each_second_once_after_the_grace()
    {
        _feed.A(Trade(1, time: 500), Trade(2, time: 1099), Trade(3, time: 1100), Trade(4, time: 1900)).Wait(60_000);

        Assert.Equal("1, clock 0, 2, 3, clock 1000, 4", _feed.News(clocks: true));
    }

    [Fact]
    public void A_heartbeat_needs_no_grace() =>
        Assert.Equal("1, clock 0, clock 7000", _feed.A(Trade(1, time: 500)).Wait(6500).A(Heartbeat(2, time: 7000)).News(clocks: true));

    [Fact]
    public void A_packet_sent_long_after_its_event_does_not_make_the_rest_of_the_event_late()
    {
        var delayed = Trade(2, time: 900).SentAt(1500);

        Assert.Equal("1, clock 0, 2", _feed.A(Trade(1, time: 500), delayed).News(clocks: true));
    }

    [Fact]
    public void The_system_clock_closes_a_quiet_second_after_the_grace()
    {
        Assert.Equal("1, clock 0", _live.Wait(500).A(Trade(1, time: 500)).Wait(599).News(clocks: true));
        Assert.Equal(At(1100), _live.Handler.NextDeadline);
        Assert.Equal("clock 1000", _live.Wait(1).Wait(1).News(clocks: true));
        Assert.All(_live.Inputs, input => Assert.Equal(Channel, input.Channel));
    }

    [Fact]
    public void A_second_that_the_system_clock_closed_is_confirmed_by_a_later_event_or_heartbeat()
    {
        _live.Wait(500).A(Trade(1, time: 500)).Wait(600).Wait(1000).Wait(1000);
        Assert.Equal([(1000, 1), (2000, 2), (3000, 3)], Clocks(_live)[^3..]);

        Assert.Equal((3000, 1), Clocks(_live.A(Trade(2, time: 2999).SentAt(3100)).Wait(0))[^1]);
        Assert.Equal((3000, 0), Clocks(_live.A(Heartbeat(3, time: 3100)).Wait(0))[^1]);
        Assert.Equal((4000, 0), Clocks(_live.Wait(950).A(Trade(4, time: 4050)).Wait(50))[^1]);
    }

    [Fact]
    public void A_packet_behind_a_hole_confirms_nothing_until_the_loss_has_been_flagged()
    {
        _live.Wait(500).A(Trade(1, time: 500)).Wait(600).News();

        Assert.Equal("", _live.A(Trade(3, time: 1100)).Wait(49).News(clocks: true));
        Assert.Equal("gap 2+1, flag 500-1100, 3, clock 1000", _live.Wait(1).News(clocks: true));
        Assert.Equal((1000, 0), Clocks(_live)[^1]);
    }

    [Fact]
    public void Seconds_that_close_flagged_and_those_of_the_feeds_clock_need_no_confirming()
    {
        Assert.Equal((35_000, 0), Clocks(_live.A(Trade(1)).Wait(34_100).Wait(1000))[^1]);
        Assert.Equal([(0, 0), (7000, 0)], Clocks(_feed.A(Trade(1, time: 500)).Wait(6500).A(Heartbeat(2, time: 7000)).Wait(0)));
    }

    [Fact]
    public void A_second_does_not_close_over_a_hole()
    {
        _live.A(Trade(1)).Wait(1090).A(Trade(3, time: 1090)).News();

        Assert.Equal("", _live.Wait(49).News(clocks: true));
        Assert.Equal(At(1140), _live.Handler.NextDeadline);
        Assert.Equal("2, 3, clock 1000", _live.B(Trade(2, time: 999)).Wait(0).News(clocks: true));
    }

    [Fact]
    public void A_hole_in_one_channel_does_not_hold_another_back()
    {
        _live.A(Trade(1)).Hear(386, FeedLine.A, Trade(1)).Wait(1090).A(Trade(3, time: 1090)).Wait(10);

        Assert.Equal((InputKind.Clock, 386, At(1000)), (_live.Inputs[^1].Kind, (int)_live.Inputs[^1].Channel, _live.Inputs[^1].Time));
        Assert.DoesNotContain(_live.Inputs, input => input is { Kind: InputKind.Clock, Channel: Channel } && input.Time == At(1000));
    }

    [Fact]
    public void Ticks_that_come_after_the_system_clock_has_closed_their_second_are_flagged()
    {
        _live.A(Trade(1)).Wait(1100).News();

        Assert.Equal("flag 990-1000, 2, 3, 4", _live.B(Trade(2, time: 990), Trade(3, time: 999), Trade(4, time: 1000)).News());
    }

    [Fact]
    public void With_both_lines_silent_seconds_close_flagged()
    {
        _live.A(Trade(1)).B(Trade(1)).Wait(34_100).News();

        Assert.Equal("line-a-down, line-b-down, flag 1-35000, clock 35000", _live.Wait(1000).News(clocks: true));
        Assert.Equal("flag 1-36000, clock 36000", _live.Wait(1000).News(clocks: true));
        Assert.Equal("line-b-up, 2, clock 37000", _live.B(Trade(2, time: 36_100)).Wait(1000).News(clocks: true));
    }

    [Fact]
    public void A_channel_that_is_never_heard_is_reported_and_closes_nothing()
    {
        var live = new Listener(Listener.Usual with { Clock = FeedClock.System, Channels = [new(Channel)] });

        Assert.Equal("line-a-down", live.Wait(0).Wait(35_000).Wait(1000).News(clocks: true));
        Assert.True(live.Handler.NextDeadline > live.Now);
    }

    [Fact]
    public void A_restored_channel_closes_no_second_until_it_knows_what_it_missed()
    {
        var next = _live.A(Trade(1)).Restarted();

        Assert.Equal("", next.Wait(10_100).News(clocks: true));
        Assert.Equal("2, clock 11000", next.A(Trade(2, time: 10_100)).Wait(1000).News(clocks: true));
    }

    [Fact]
    public void A_restored_channel_that_stays_silent_closes_its_seconds_flagged() =>
        Assert.Equal("line-a-down, flag -99-35000, clock 35000", _live.A(Trade(1)).Restarted().Wait(100).Wait(35_000).News(clocks: true));

    [Fact]
    public void A_packet_more_than_ten_days_ahead_is_dropped()
    {
        const double ElevenDays = 11 * 86_400e3;

        Assert.Equal("1, 2", _feed.A(Trade(1), Trade(2, ElevenDays, price: 9), Trade(2)).News());
        Assert.Equal("1", _live.A(Trade(1, ElevenDays, price: 9), Trade(1)).News());
        Assert.Equal((1, 1), (_feed[FeedCounter.FuturePackets], _live[FeedCounter.FuturePackets]));
    }

    [Fact]
    public void On_the_system_clock_a_channel_may_resume_after_weeks()
    {
        const double ThreeWeeks = 21 * 86_400e3;
        _live.A(Trade(1)).Now = At(ThreeWeeks);

        Assert.Equal("1, 2", _live.A(Trade(2, ThreeWeeks)).News());
    }

    private static (long Milliseconds, int Unconfirmed)[] Clocks(Listener listener) =>
    [
        .. from input in listener.Inputs
           where input.Kind == InputKind.Clock
           select ((input.Time - Start) / Timestamp.NanosPerMillisecond, input.UnconfirmedSeconds),
    ];
}
