using System.Net;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Pipeline.Mold;
using Touchline.Pipeline.Tests.Mold;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Tests.Journaling;

/// <summary>These run alone, since a collection caused by another test adds to a thread's count of bytes.</summary>
[CollectionDefinition(nameof(JournalAllocationTests), DisableParallelization = true)]
[Collection(nameof(JournalAllocationTests))]
public sealed class JournalAllocationTests : IDisposable
{
    private static readonly List<Market.Input[]> Packets = Session.Packets(12_000);

    private readonly Scratch _scratch = new();

    [Fact]
    public void Recording_following_snapshots_new_segments_syncs_and_retention_allocate_nothing()
    {
        var (turns, onItsThread) = (0L, 0L);
        using var journal = Open(keepBytes: 1, () => (onItsThread, turns) = (Heap.AllocatedByThisThread(), turns + 1));
        using var follower = new EventFollower(_scratch.Folder);
        var before = 0L;
        Assert.Equal(0, Allocated(Packets.Count, step =>
        {
            Session.Feed(journal, Packets[step]);
            while (follower.TryRead(out _))
            {
            }

            for (var turn = Volatile.Read(ref turns); step % 200 == 0 && Volatile.Read(ref turns) < turn + 2;)
            {
                Thread.Sleep(1);
            }

            before = step == Packets.Count / 3 ? onItsThread : before;
        }));
        Assert.Equal(before, onItsThread);
        Assert.InRange(new LogFolder(_scratch.Folder, EngineRecords.Content).List().Oldest, 10, 100);
    }

    [Fact]
    public void Finding_stored_events_allocates_nothing()
    {
        using var journal = Open(keepBytes: null);
        Session.FeedRest(journal, Packets);
        using var finder = new EventFinder(_scratch.Folder);
        Assert.Equal(0, Allocated(200, step =>
        {
            var seq = 1 + (step * 7919 % journal.Engine.LastSeq);
            Assert.True(finder.TryFind(seq, out var found) && found.Seq == seq);
        }));
    }

    [Fact]
    public void Publishing_and_subscribing_allocate_nothing()
    {
        using var subscriber = new MoldSubscriber(new(new IPEndPoint(IPAddress.Loopback, 0)));
        using var output = new MoldOutput(new(subscriber.Address), journal: null, _ => { });
        var events = Enumerable.Range(1, 300).Select(seq => Samples.Event(seq)).ToArray();
        Assert.Equal(0, Allocated(events.Length, step =>
        {
            output.Publisher.Accept(events[step]);
            output.Publisher.Flush();
            output.Publisher.Poll(WallClock.Now);
            Assert.True(subscriber.TryReceive(out var heard, TimeSpan.FromMinutes(1)) && heard.Seq == step + 1);
        }));
    }

    public void Dispose() => _scratch.Dispose();

    /// <summary>The bytes that the steps after the first third allocate.</summary>
    private static long Allocated(int steps, Action<int> step)
    {
        GC.Collect();
        var before = 0L;
        for (var i = 0; i < steps; i++)
        {
            before = i == steps / 3 ? Heap.AllocatedByThisThread() : before;
            step(i);
        }

        return Heap.AllocatedByThisThread() - before;
    }

    private EngineJournal Open(long? keepBytes, Action? eachTurn = null) => EngineJournal.Open(
        new(_scratch.Folder) { SegmentBytes = 128 << 10, KeepBytes = keepBytes, SyncInterval = TimeSpan.FromMilliseconds(20), BeforeMaintenance = eachTurn },
        Session.Setup,
        _ => { });
}
