using System.Text;
using Touchline.Journal.Log;
using static Touchline.Pipeline.Tests.Journaling.TestLog;

namespace Touchline.Pipeline.Tests.Journaling;

public sealed class BufferedLogTests : IDisposable
{
    private readonly TestLog _log = new();
    private readonly Scratch _memory = new();
    private readonly ManualResetEventSlim _isStalled = new(), _mayGoOn = new();

    public BufferedLogTests() => _log.Settings = _log.Settings with { BufferBytes = JournalSettings.MinBufferBytes, BufferFolder = _memory.Folder };

    private string[] Buffers => Directory.GetFiles(_memory.Folder);

    [Fact]
    public void Nothing_is_lost_when_the_writer_fills_segments_just_as_a_sync_begins()
    {
        StallTheDisk();
        using (var log = _log.OpenBuffered(linesSoFar: 0))
        using (var follower = _log.Reader())
        {
            Await(() => _isStalled.IsSet);
            Append(log, 0, 500);
            Assert.Single(_log.Segments);
            var lines = Drain(follower);
            Assert.Equal(Lines(0, 500), lines);

            _mayGoOn.Set();
            Await(() => log.UnwrittenBytes == 0);
            Append(log, 500, 10);
            Assert.Equal(Lines(0, 510), Drain(follower, lines));
            Assert.Equal(0, log.TimesFull);
        }

        Assert.True(_log.Segments.Length > 5);
        Assert.Equal(Lines(0, 510), _log.ReadAll());
        Assert.Empty(Buffers);
        Assert.False(Path.Exists(BufferFiles.LinkIn(_log.Folder)));
    }

    [Fact]
    public async Task A_full_buffer_makes_the_writer_wait_and_a_reader_that_it_overtakes_goes_back_to_the_segments()
    {
        const int count = 100_000;
        StallTheDisk();
        _log.Settings = _log.Settings with { SegmentBytes = 1 << 20 };
        using var log = _log.OpenBuffered(linesSoFar: 0);
        using var follower = _log.Reader();
        Await(() => _isStalled.IsSet);
        Append(log, 0, 10);
        var lines = Drain(follower);

        var writer = Task.Factory.StartNew(() => Append(log, 10, count), TaskCreationOptions.LongRunning);
        Await(() => log.TimesFull > 0);
        Assert.False(writer.IsCompleted);
        _mayGoOn.Set();
        await writer;
        Assert.Equal(Lines(0, count + 10), Drain(follower, lines));
    }

    [Fact]
    public async Task A_follower_sees_every_record_once_while_the_writer_is_killed_stopped_and_restarted()
    {
        const int perRun = 20_000, runs = 6;
        _log.Settings = _log.Settings with { SegmentBytes = 256 << 10, Sync = JournalSync.Interval, SyncInterval = TimeSpan.FromMilliseconds(5) };
        using var reader = _log.Reader();
        var writer = Task.Factory.StartNew(() => Enumerable.Range(0, runs).ToList().ForEach(Run), TaskCreationOptions.LongRunning);
        List<string> lines = [];
        for (var done = false; !done; Thread.Yield())
        {
            done = writer.IsCompleted;
            Drain(reader, lines);
            _ = reader.CheckEnd();
        }

        await writer;
        Assert.Equal(Lines(0, runs * perRun), lines);
        Assert.Empty(_log.Notices);

        void Run(int run)
        {
            using var log = _log.OpenBuffered(run * perRun);
            for (var first = run * perRun; first < (run + 1) * perRun; first += 1000)
            {
                Thread.Sleep(2);
                Append(log, first, 1000);
            }

            if (run % 3 != 2)
            {
                log.Abort();
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Records_that_a_kill_left_in_the_buffer_are_read_at_once_and_stored_by_the_next_writer(bool isInFolder)
    {
        _log.Settings = _log.Settings with { BufferFolder = isInFolder ? _log.Folder : _memory.Folder };
        KillWithUnwritten(written: 100, unwritten: 200);
        Assert.Equal(Lines(0, 300), _log.ReadAll());

        using var log = _log.Open();
        Assert.Equal(300, Recover(log));
        Assert.Empty(Buffers);
        Assert.Empty(_log.Notices);
    }

    [Fact]
    public void A_position_from_the_buffer_leads_to_the_same_record_once_it_is_in_a_segment()
    {
        KillWithUnwritten(written: 10, unwritten: 200);
        using var reader = _log.Reader();
        List<LogPosition> positions = [];
        while (reader.TryRead(out var record))
        {
            positions.Add(record.Position);
        }

        _log.Open().Dispose();
        foreach (var (number, position) in positions.Index())
        {
            reader.Seek(position);
            Assert.True(reader.TryRead(out var record));
            Assert.Equal(Line(number), Encoding.UTF8.GetString(record.Payload));
        }

        LogRepair.SetAside(_log.Folder, Content, positions[150]);
        using var log = _log.Open();
        Assert.Equal(150, Recover(log));
    }

    [Fact]
    public void Under_always_a_record_is_in_its_segment_when_it_is_committed_and_no_follower_sees_it_sooner()
    {
        _log.Settings = _log.Settings with { Sync = JournalSync.Always };
        var log = _log.OpenBuffered(linesSoFar: null);
        Append(log, 0, 5);
        log.Commit();
        Append(log, 5, 5);
        Assert.Equal(Lines(0, 5), _log.ReadAll());

        log.Abort();
        File.Delete(Assert.Single(Buffers));
        using var resumed = _log.Open();
        Assert.Equal(5, Recover(resumed));
    }

    [Fact]
    public void A_buffer_that_did_not_outlive_its_writer_is_reported()
    {
        KillWithUnwritten(written: 10, unwritten: 5);
        File.Delete(Assert.Single(Buffers));
        using var log = _log.Open();
        Assert.Equal(10, Recover(log));
        Assert.Contains("its buffer is gone", Assert.Single(_log.Notices));
    }

    [Fact]
    public void Unsynced_records_that_were_cut_from_a_segment_come_back_from_the_buffer()
    {
        KillWithUnwritten(written: 30, unwritten: 5);
        Cut(_log.Segments[0], 500);
        using var log = _log.Open();
        Assert.Equal(35, Recover(log));
    }

    [Fact]
    public void A_copy_of_a_killed_writers_folder_resumes_whole_and_leaves_the_buffer_to_the_original()
    {
        KillWithUnwritten(written: 10, unwritten: 5);
        using var copy = new TestLog();
        Child.Run("cp", ["-r", _log.Folder, copy.Folder]).Succeeded();
        foreach (var each in new[] { copy, _log })
        {
            using var log = each.Open();
            Assert.Equal(15, Recover(log));
        }

        Assert.Empty(Buffers);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(5, 1)]
    public void The_buffer_of_a_folder_that_has_gone_is_removed_by_the_next_writer_unless_it_holds_unwritten_records(int unwritten, int left)
    {
        KillWithUnwritten(written: 10, unwritten);
        Directory.Delete(_log.Folder, recursive: true);
        _log.OpenBuffered(linesSoFar: 0).Dispose();
        Assert.Equal(left, Buffers.Length);
    }

    [Fact]
    public void A_buffer_that_a_kill_left_unstarted_is_removed_by_a_later_writer()
    {
        File.SetLastWriteTimeUtc(_memory.Write("touchline-0.buffer", new byte[100]), DateTime.UtcNow.AddMinutes(-2));
        _log.OpenBuffered(linesSoFar: 0).Dispose();
        Assert.Empty(Buffers);
    }

    [Theory]
    [InlineData("27 26 0:24 / /dev/shm rw,nosuid,nodev shared:4 - tmpfs tmpfs rw,inode64", false)]
    [InlineData("702 698 0:61 / /dev/shm rw,nosuid,nodev,noexec,relatime - tmpfs shm rw,size=65536k", true)]
    [InlineData("698 696 0:60 / /dev rw,nosuid - tmpfs tmpfs rw,size=65536k", true)]
    public void A_containers_own_shared_memory_is_recognised(string mount, bool isPrivate) =>
        Assert.Equal(isPrivate, BufferFiles.IsPrivateMount("/dev/shm", [mount]));

    [Fact]
    public void A_buffer_folder_that_is_absent_is_an_error_and_the_log_stays_usable()
    {
        var settings = _log.Settings with { BufferFolder = _memory.PathOf("absent") };
        using var log = _log.Open();
        Assert.Contains("absent", Assert.ThrowsAny<IOException>(() => new BufferedLog(log, settings, Assert.Fail)).Message);
    }

    public void Dispose()
    {
        _mayGoOn.Set();
        _log.Dispose();
        _memory.Dispose();
        _isStalled.Dispose();
        _mayGoOn.Dispose();
    }

    private static void Await(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromMinutes(1)));

    private void StallTheDisk() => _log.Settings = _log.Settings with
    {
        Sync = JournalSync.Interval,
        SyncInterval = TimeSpan.Zero,
        BeforeMaintenance = () =>
        {
            _isStalled.Set();
            _mayGoOn.Wait(TimeSpan.FromMinutes(1));
        },
    };

    private void KillWithUnwritten(int written, int unwritten)
    {
        var log = _log.OpenBuffered(linesSoFar: null);
        Append(log, 0, written);
        log.WriteNow();
        Append(log, written, unwritten);
        log.Abort();
    }
}
