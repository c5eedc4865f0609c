using Touchline.Feeds.Mdp;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp;

public class ReplayRequestTests
{
    private static readonly FeedSettings WithReplay = Listener.Usual with { Channels = [new(Channel, HasReplay: true)] };

    private readonly Listener _feed = new(WithReplay);

    [Fact]
    public void A_hole_is_asked_for_once_after_the_wait_and_flags_nothing_when_filled()
    {
        _feed.A(Trade(1), Trade(4)).Wait(49);
        Assert.Null(Request());

        Assert.Equal("1, recovering 2+2", _feed.Wait(1).News());
        Assert.Equal(new ReplayRequest(Channel, 2, 3), Request());
        Assert.Null(Request());
        Assert.Equal(At(2050), _feed.Handler.NextDeadline);

        Assert.Equal("2, 3, recovered, 4", _feed.Wait(100).Hear(FeedLine.Replay, Trade(2), Trade(3)).News());
        Assert.Equal((2, 0), (_feed[FeedCounter.RecoveredPackets], _feed[FeedCounter.LostPackets]));
    }

    [Fact]
    public void One_request_covers_several_holes()
    {
        _feed.A(Trade(1), Trade(3), Trade(5), Trade(6)).Wait(50).News();

        Assert.Equal(new ReplayRequest(Channel, 2, 4), Request());
        Assert.Equal("2, 3, 4, recovered, 5, 6", _feed.Hear(FeedLine.Replay, Trade(2), Trade(3), Trade(4)).News());
    }

    [Fact]
    public void What_a_replay_leaves_out_is_a_gap()
    {
        _feed.A(Trade(1), Trade(4)).Wait(50).Hear(FeedLine.Replay, Trade(2)).Handler.OnReplayEnded(Request()!.Value);

        Assert.Equal("1, recovering 2+2, 2, gap 3+1, flag 2-4, 4", _feed.Wait(0).News());
        Assert.Null(Request());
    }

    [Fact]
    public void A_replay_that_never_answers_is_given_up_and_the_next_hole_is_asked_for()
    {
        _feed.A(Trade(1), Trade(3)).Wait(50).News();
        var unanswered = Request()!.Value;

        Assert.Equal("", _feed.Wait(1999).News());
        Assert.Equal("gap 2+1, flag 1-3, 3, recovering 4+1", _feed.Wait(1).A(Trade(5)).Wait(50).News());
        _feed.Handler.OnReplayEnded(unanswered);
        Assert.Equal("4, recovered, 5", _feed.Wait(1).Hear(FeedLine.Replay, Trade(2), Trade(4)).News());
    }

    [Fact]
    public void A_wide_hole_is_asked_for_two_thousand_packets_at_a_time()
    {
        var requests = new List<(uint, uint)>();
        _feed.A(Heartbeat(1, 1), Trade(4502)).Wait(50);
        for (; Request() is { } request; _feed.Wait(1))
        {
            requests.Add((request.First, request.Last));
            for (var sequence = request.First; sequence <= request.Last; sequence++)
            {
                _feed.Hear(FeedLine.Replay, Heartbeat(sequence, sequence));
            }

            _feed.Handler.OnReplayEnded(request);
        }

        Assert.Equal([(2, 2001), (2002, 4001), (4002, 4501)], requests);
        Assert.Equal("recovering 2+4500, recovered, 4502", _feed.News());
    }

    [Theory]
    [InlineData(20_003, 5)]
    [InlineData(3, 25 * 3_600_000)]
    public void A_hole_too_wide_or_too_old_is_not_asked_for(uint sequence, double time)
    {
        _feed.A(Trade(1)).Wait(time).A(Trade(sequence, time)).Wait(50);

        Assert.Null(Request());
        Assert.Equal(1, _feed[FeedCounter.Gaps]);
    }

    [Fact]
    public void A_full_backlog_ends_the_wait()
    {
        var feed = new Listener(WithReplay with { GapDistance = 2, ReplayBacklog = 2 });

        Assert.Equal("1, recovering 2+1", feed.A(Trade(1), Trade(3), Trade(4), Trade(5)).News());
        Assert.Equal("gap 2+1, flag 1-3, 3, 4, 5, 6", feed.A(Trade(6)).News());
    }

    [Fact]
    public void A_join_early_in_the_week_is_recovered() =>
        Assert.Equal("recovering 1+2, 1, 2, recovered, 3", _feed.A(Trade(3)).Wait(50).Hear(FeedLine.Replay, Trade(1), Trade(2)).News());

    [Fact]
    public void A_replayed_packet_of_a_later_sequence_fills_no_hole()
    {
        _feed.A(Trade(1), Trade(3)).Wait(50).News();

        Assert.Equal("", _feed.Hear(FeedLine.Replay, Trade(2, time: 500)).News());
    }

    [Theory]
    [InlineData(2, "3, recovered, 4")]
    [InlineData(600, "gap 3+1, flag 2-900, 4")]
    public void After_an_outage_the_last_packet_is_asked_for_too_in_case_a_restart_was_missed(double timeAtServer, string news)
    {
        _feed.A(Trade(1), Trade(2)).Wait(900).A(Trade(4, time: 900)).Wait(50).News();

        Assert.Equal(new ReplayRequest(Channel, 2, 3), Request());
        Assert.Equal(news, _feed.Hear(FeedLine.Replay, Trade(2, timeAtServer), Trade(3, time: 700)).Wait(0).News());
    }

    [Fact]
    public void An_outage_across_a_restart_is_flagged_though_the_new_sequence_is_recovered()
    {
        _feed.A(Trade(1), Trade(2), Trade(3)).Wait(900).A(Trade(2, time: 900)).Wait(50).Hear(FeedLine.Replay, Trade(1, time: 800));

        Assert.Equal("1, 2, 3, restart, flag 3-900, recovering 1+1, 1, recovered, 2", _feed.News());
    }

    [Fact]
    public void A_server_may_stamp_replayed_packets_anew()
    {
        _feed.A(Trade(1), Trade(4)).Wait(50).News();

        _feed.Hear(FeedLine.Replay, Heartbeat(2, time: 9e9), Trade(3).With(4, BitConverter.GetBytes(At(9e9).UnixNanos)));

        Assert.Equal("3, recovered, 4", _feed.News(clocks: true).Replace("clock 0, ", "", StringComparison.Ordinal));
        Assert.Equal(At(4), _feed.Inputs[^1].Time);
    }

    private ReplayRequest? Request() => _feed.Handler.TryTakeReplayRequest(out var request) ? request : null;
}
