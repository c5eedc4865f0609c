using Touchline.Engine;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Pipeline.Tests.Mold;

namespace Touchline.Pipeline.Tests.Journaling;

public sealed class EngineJournalTests : IDisposable
{
    private static readonly List<Input[]> Packets = Session.Packets(3_000);

    private readonly Scratch _scratch = new();
    private readonly List<string> _notices = [];
    private JournalSettings _settings;

    public EngineJournalTests() =>
        _settings = new(_scratch.Folder) { SegmentBytes = 128 << 10, Sync = JournalSync.Never, BufferBytes = JournalSettings.MinBufferBytes };

    [Fact]
    public void Kills_and_stops_with_and_without_a_last_snapshot_leave_the_events_of_an_unbroken_run()
    {
        var random = new Random(4);
        for (var end = 0; end < Packets.Count;)
        {
            using var journal = Open();
            Session.FeedRest(journal, Packets.Take(end += random.Next(400)));
            if (random.Next(4) == 0)
            {
                journal.Snapshot();
            }
            else if (random.Next(2) == 0)
            {
                journal.Abort();
            }
        }

        var expected = Session.Unbroken(Packets.SelectMany(packet => packet));
        Assert.Contains(expected, line => line.Contains("\"touched\""));
        Assert.Equal(expected, Session.Stored(_scratch.Folder));
        Assert.Equal(expected, Session.Replayed(_scratch.Folder));
        Assert.Equal(expected.Count, EventFollower.FindLastSeq(_scratch.Folder));
    }

    [Fact]
    public void Events_that_a_kill_cut_off_from_their_inputs_are_completed()
    {
        Input[] leap = [Input.Clock(Packets[49][^1].Time.AddNanos(3 * 3600 * Timestamp.NanosPerSecond))];
        using (var journal = Open())
        {
            Session.FeedRest(journal, Packets.Take(50));
            journal.Record(leap[0]);
            journal.Commit();
        }

        Open().Dispose();
        var expected = Session.Unbroken([.. Packets.Take(50).SelectMany(packet => packet), .. leap]);
        Assert.Equal(expected, Session.Stored(_scratch.Folder));
        Assert.Contains("were cut off by the stop", _notices[^1]);

        using var follower = new EventFollower(_scratch.Folder, from: 7_000);
        Assert.True(follower.TryRead(out var found));
        Assert.Equal(expected[6_999], Samples.Json(found));
    }

    [Fact]
    public void After_retention_a_replay_still_makes_the_stored_events()
    {
        _settings = _settings with { KeepBytes = 200 << 10 };
        using (var journal = Open())
        {
            Session.FeedRest(journal, Packets);
        }

        Open().Dispose();
        var (stored, expected) = (Session.Stored(_scratch.Folder), Session.Unbroken(Packets.SelectMany(packet => packet)));
        Assert.InRange(stored.Count, 100, expected.Count - 100);
        Assert.Equal(expected[^stored.Count..], stored);
        Assert.Equal(stored, Session.Replayed(_scratch.Folder));

        using var source = JournalSource.Open(_scratch.Folder, _notices.Add)!;
        Assert.Equal("EUR/USD", Session.Read(source).First().Definition.Symbol.ToString());
    }

    [Fact]
    public void Each_snapshot_of_the_replica_carries_on_as_an_unbroken_run()
    {
        using (var journal = Open())
        {
            Session.FeedRest(journal, Packets);
        }

        using var reader = new LogReader(_scratch.Folder, EngineRecords.Content);
        var snapshots = 0;
        for (; reader.ReadSnapshot() is { } stored; snapshots++)
        {
            var feed = new FeedMemory();
            var restored = new EngineSnapshot(_scratch.Folder, stored, feed).Restore(Session.Setup.Build());
            var packets = (int)feed.Progress.FirstOrDefault().Sequence;
            var expected = Session.Unbroken(Packets.SelectMany(packet => packet)).Skip((int)restored.LastSeq);
            Assert.Equal(reader.Header?.Mark, restored.LastSeq + 1);
            Assert.Equal(expected, Session.Unbroken(Packets.Skip(packets).SelectMany(packet => packet), restored));
        }

        Assert.True(snapshots > 2);
    }

    [Fact]
    public void The_feed_gets_back_its_last_definitions_in_their_order_and_each_channels_last_packet_and_clock()
    {
        static Input Define(int number, string symbol) => new(new InstrumentDefinition(number, new(symbol)), channel: 9);
        Input[] kept =
        [
            Define(7, "B"), Define(2, "C"),
            Input.PacketEnd(new(5), 9, 41), Input.PacketEnd(new(6), 3, 8) with { IsMidEvent = true }, Input.Clock(new(3), 9),
        ];
        using (var journal = Open())
        {
            Session.Feed(journal, [Define(2, "A"), Input.Clock(new(2), 9), kept[4], Input.PacketEnd(new(4), 9, 40), kept[0], kept[3]]);
            journal.Snapshot();
            Session.Feed(journal, [kept[1], kept[2]]);
        }

        using var resumed = Open();
        Assert.Equal(kept.Select(Describe), Session.Remembered(resumed).Select(Describe));

        static string Describe(Input input) => $"{input.Kind} {input.Channel} {input.Sequence} {input.IsMidEvent} {input.Definition}";
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Changed_rules_are_named_and_journalled_and_the_past_replays_under_its_own(bool stopsCleanly)
    {
        using (var journal = Open())
        {
            Session.FeedRest(journal, Packets.Take(600));
            (stopsCleanly ? journal.Snapshot : (Action)journal.Abort)();
        }

        var (past, other) = (Session.Stored(_scratch.Folder), new EngineSetup(Rules.Parse("template.currency.index.cut-percent = 0"), Session.Setup.Options));
        using (var journal = EngineJournal.Open(_settings, other, _notices.Add))
        {
            Session.FeedRest(journal, Packets);
        }

        var stored = Session.Stored(_scratch.Folder);
        Assert.Contains("template.currency.index.cut-percent was 30 and is now 0", _notices[^1]);
        Assert.Equal(past, stored[..past.Count]);
        Assert.NotEqual(Session.Unbroken(Packets.SelectMany(packet => packet)), stored);
        Assert.Equal(stored, Session.Replayed(_scratch.Folder));

        using var resumed = EngineJournal.Open(_settings, Session.Setup, _notices.Add, keepStoredRules: true);
        Assert.Equal((stored.Count, 0), (resumed.Engine.LastSeq, resumed.Engine.Setup.ChangesSince(other).Count));
    }

    [Fact]
    public void A_stored_event_that_the_inputs_do_not_make_stops_a_restart()
    {
        using (var journal = Open())
        {
            Session.FeedRest(journal, Packets.Take(100));
            journal.Record(Samples.Event(journal.Engine.LastSeq + 1));
            journal.Commit();
            Assert.True(SpinWait.SpinUntil(() => Record.Exception(journal.ThrowIfFailed) is not null, TimeSpan.FromMinutes(1)));
        }

        Assert.Contains("does not follow from the journal's inputs", Assert.Throws<InputException>(Open).Message);
    }

    [Fact]
    public void The_largest_packet_is_one_record_even_at_the_end_of_a_batch()
    {
        _settings = _settings with { SegmentBytes = JournalSettings.MinSegmentBytes };
        var full = new Input(Tick.Quote(new(-1), -1, new(-1), new(-1), -1, -1), channel: 1);
        var end = Input.PacketEnd(default, 1, 1);
        using (var journal = Open())
        {
            Session.Feed(journal, [.. Enumerable.Repeat(full, 563), end, .. Enumerable.Repeat(full, 4_095), end]);
        }

        using var reader = new LogReader(_scratch.Folder, EngineRecords.Content);
        Assert.True(reader.TryRead(out _));
        Assert.False(reader.TryRead(out _));
    }

    public void Dispose() => _scratch.Dispose();

    private EngineJournal Open() => EngineJournal.Open(_settings, Session.Setup, _notices.Add);
}
