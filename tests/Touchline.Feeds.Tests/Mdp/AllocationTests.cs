using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Feeds.Tests.Mdp.Trials;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Mdp;

public class AllocationTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_new_handler_allocates_nothing_through_losses_recovery_and_restarts(bool isLive)
    {
        var sent = Enumerable.Range(0, 99).Select(seed => new TrialExchange(new Random(seed)).Packets)
            .First(packets => packets.Count(packet => packet is { Feed: FeedLine.A, Bytes: [1, 0, 0, 0, ..] }) > 2);
        var settings = Listener.Usual with
        {
            Clock = isLive ? FeedClock.System : FeedClock.Feed,
            CountFills = isLive,
            Channels = [new(Packets.Channel, HasBothLines: true, HasReplay: true)],
        };

        // The first handler lets the runtime load its types.
        Play(new FeedHandler(settings), sent);
        var handler = new FeedHandler(settings);

        Assert.Equal(0, Play(handler, sent));
        FeedCounter[] met =
            [FeedCounter.Gaps, FeedCounter.RecoveredPackets, FeedCounter.Restarts, FeedCounter.RebuiltBooks, FeedCounter.ShortDatagrams];
        Assert.All(met, counter => Assert.True(handler.Counters[counter] > 0, $"{counter}"));
    }

    /// <summary>Loses every 50th packet, supplies half of those by replay, and returns the bytes allocated.</summary>
    private static long Play(FeedHandler handler, List<Sent> sent)
    {
        var (sink, lost) = (default(Discard), sent[0]);
        var before = Heap.AllocatedByThisThread();
        for (var i = 0; i < sent.Count; i++)
        {
            lost = i % 50 == 0 ? sent[i] : lost;
            handler.OnDatagram(Packets.Channel, sent[i].Feed, i % 50 == 0 ? [] : sent[i].Bytes, sent[i].Time, ref sink);
            handler.Poll(Timestamp.Min(handler.NextDeadline, sent[i].Time), ref sink);
            if (handler.TryTakeReplayRequest(out var request))
            {
                handler.OnDatagram(Packets.Channel, FeedLine.Replay, i % 100 < 50 ? lost.Bytes : [], sent[i].Time, ref sink);
                handler.OnReplayEnded(request);
            }
        }

        handler.Drain(ref sink);
        return Heap.AllocatedByThisThread() - before;
    }

    private readonly struct Discard : IInputSink
    {
        public void Accept(in Input input)
        {
        }
    }
}
