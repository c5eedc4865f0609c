using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Pipeline.Tests.Journaling;

/// <summary>Whatever is done to a journal's bytes, it gives the right events or an error.</summary>
public sealed class BrokenJournalTests : IDisposable
{
    /// <summary>Every byte is read; a writer resumes from each this many. <c>TOUCHLINE_RESUME_STRIDE=1</c> tries them all.</summary>
    private static readonly int Stride = int.Parse(Environment.GetEnvironmentVariable("TOUCHLINE_RESUME_STRIDE") ?? "151", null);

    private static readonly List<Input[]> Packets = Session.Packets(60);

    private readonly Scratch _scratch = new();
    private readonly List<string> _notices = [];
    private readonly List<string> _expected = Session.Unbroken(Packets.SelectMany(packet => packet));
    private readonly (string Path, byte[] Bytes)[] _segments;

    public BrokenJournalTests()
    {
        // The first events are in an older segment, and the last segment has a snapshot and then packets.
        using (var journal = Open())
        {
            Session.FeedRest(journal, Packets.Take(20));
            journal.Snapshot();
            Session.FeedRest(journal, Packets);
        }

        _segments = Array.ConvertAll(TestLog.SegmentsOf(_scratch.Folder), path => (path, File.ReadAllBytes(path)));
    }

    [Fact]
    public void The_last_segment_cut_inside_synced_data_is_refused_with_the_events_that_are_missing()
    {
        var (path, bytes) = _segments[^1];
        for (var length = bytes.Length - 1; length >= 0; length = length is > 0 and < 97 ? 0 : length - 97)
        {
            TestLog.Cut(path, length);
            List<string> stored = [];
            var refusal = Assert.Throws<InputException>(() => Session.Stored(_scratch.Folder, stored)).Message;
            Assert.Equal(_expected.Take(stored.Count), stored);
            Assert.Contains($"had been written up to byte {bytes.Length}", refusal);
            Assert.True(stored.Count == _expected.Count || refusal.Contains($"events {stored.Count + 1} to {_expected.Count} at least are missing"), refusal);
            Assert.Equal(refusal, Assert.Throws<InputException>(Open).Message);
        }

        Assert.Single(LogRepair.Salvage(_scratch.Folder, EngineRecords.Content));
        ResumeToTheEnd();
    }

    [Fact]
    public void The_last_segment_cut_at_any_unsynced_byte_gives_the_first_events_and_resumes_to_the_rest()
    {
        var (path, bytes) = _segments[^1];
        var previous = _expected.Count;
        TestLog.Unsync(path, SegmentHeader.Size);
        File.ReadAllBytes(path).CopyTo(bytes, 0);
        Assert.Equal(_expected, Session.Stored(_scratch.Folder));
        for (var length = bytes.Length - 1; length >= SegmentHeader.Size; length--)
        {
            TestLog.Cut(path, length);
            var stored = Session.Stored(_scratch.Folder);
            Assert.True(stored.Count <= previous && stored.SequenceEqual(_expected.Take(stored.Count)), $"Cut at {length}.");
            previous = stored.Count;
            if (length % Stride == 0)
            {
                ResumeToTheEnd();
                Restore();
            }
        }

        Assert.Contains(_notices, notice => notice.Contains("trimmed a torn tail"));
        Assert.InRange(previous, 1, _expected.Count - 10);
    }

    [Fact]
    public void A_changed_byte_anywhere_gives_an_error_after_the_first_events_or_changes_nothing()
    {
        var (random, harmless, turn) = (new Random(6), 0, 0);
        foreach (var (path, bytes) in _segments)
        {
            for (var at = 0; at < bytes.Length; at += at < 256 ? 1 : random.Next(1, 2 + (Stride / 10)))
            {
                TestLog.Patch(path, at, (byte)(bytes[at] ^ (random.Next(2) == 0 ? 1 << random.Next(8) : random.Next(1, 256))));
                List<string> stored = [];
                var failure = Record.Exception(() => Session.Stored(_scratch.Folder, stored));
                var allowed = failure is InputException ? _expected.Take(stored.Count) : _expected;
                Assert.True(stored.SequenceEqual(allowed), $"{path}, byte {at}: {failure}");
                harmless += failure is null ? 1 : 0;
                if (failure is null || turn++ % Stride == 0)
                {
                    var resumed = Record.Exception(ResumeToTheEnd);
                    Assert.True(failure?.Message == resumed?.Message, $"{path}, byte {at}: {resumed}");
                    Restore();
                }

                TestLog.Patch(path, at, bytes[at]);
            }
        }

        // Only the last 40 bytes of a header have no checksum.
        Assert.InRange(harmless, 0, 40 * _segments.Length);
    }

    public void Dispose() => _scratch.Dispose();

    private EngineJournal Open() => EngineJournal.Open(
        new(_scratch.Folder) { SegmentBytes = 256 << 10, Sync = JournalSync.Never, BufferBytes = JournalSettings.MinBufferBytes }, Session.Setup, _notices.Add);

    private void ResumeToTheEnd()
    {
        using (var journal = Open())
        {
            Session.FeedRest(journal, Packets);
        }

        Assert.Equal(_expected, Session.Stored(_scratch.Folder));
    }

    private void Restore()
    {
        Array.ForEach(TestLog.SegmentsOf(_scratch.Folder), File.Delete);
        File.Delete(_scratch.PathOf(SyncMarker.FileName));
        Array.ForEach(_segments, segment => File.WriteAllBytes(segment.Path, segment.Bytes));
    }
}
