using Touchline.Journal.Log;
using Touchline.Market;
using static Touchline.Pipeline.Tests.Journaling.TestLog;

namespace Touchline.Pipeline.Tests.Journaling;

public sealed class RecordLogTests : IDisposable
{
    private readonly TestLog _log = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Records_carry_on_across_segments_stops_and_kills(bool snapshots)
    {
        for (var run = 0; run < 6; run++)
        {
            _log.WriteAndKill(log =>
            {
                Assert.Equal(run * 100, Recover(log));
                Append(log, run * 100, 70, snapshots);
                log.Maintain();
            });
            using var log = _log.Open();
            Append(log, Recover(log), 30, snapshots);
        }

        Assert.Equal(Lines(0, 600), _log.ReadAll());
        Assert.True(_log.Segments.Length > 5);
        Assert.Empty(_log.Notices);
    }

    [Fact]
    public void A_snapshot_may_span_segments()
    {
        var state = new byte[20_000];
        new Random(1).NextBytes(state);
        _log.WriteAndKill(log =>
        {
            Append(log, 0, 10);
            log.WriteSnapshot(writer => writer.Write(state));
            Append(log, 10, 150);
        });

        using var log = _log.Open();
        byte[]? loaded = null;
        using var reader = log.Recover(bytes => loaded = bytes.ReadBytes(30_000));
        Assert.Equal(state, loaded);
        Assert.Equal(Lines(10, 150), Drain(reader));
    }

    [Fact]
    public void A_snapshot_that_a_kill_interrupts_is_passed_over()
    {
        _log.WriteAndKill(log =>
        {
            Append(log, 0, 100);
            Assert.Throws<TimeoutException>(() => log.WriteSnapshot(writer =>
            {
                writer.Write(new byte[10_000]);
                throw new TimeoutException();
            }));
        });
        _log.WriteAndKill(log => Append(log, Recover(log), 5, snapshots: false));

        using var log = _log.Open();
        Assert.Equal(105, Recover(log));
    }

    [Fact]
    public void A_second_writer_is_refused_and_readers_can_tell_that_the_first_lives()
    {
        using var reader = _log.Reader();
        using (var first = _log.Open())
        {
            Append(first, 0, 3);
            var refusal = Assert.Throws<InputException>(_log.Open);
            Assert.Contains($"another process (id {Environment.ProcessId}) is writing this journal", refusal.Message);
            Append(first, 3, 3);
            Assert.True(reader.WriterIsAlive);
        }

        Assert.False(reader.WriterIsAlive);
        Assert.Equal(Lines(0, 6), _log.ReadAll());
    }

    [Theory]
    [InlineData("venue", 1, "this is the test's journal, not the venue's")]
    [InlineData("test", 2, "its format is version 1, and this release reads version 2")]
    public void Other_content_is_refused(string name, int version, string message)
    {
        _log.WriteAndKill(log => Append(log, 0, 1));
        Assert.Contains(message, Assert.Throws<InputException>(() => RecordLog.Open(_log.Settings, new(name, version), _ => { })).Message);
    }

    [Fact]
    public void Retention_by_size_leaves_a_log_that_begins_with_a_snapshot()
    {
        _log.Settings = _log.Settings with { KeepBytes = 12_000 };
        using var slow = _log.Reader();
        for (var first = 0; first < 1500; first += 500)
        {
            using var log = _log.Open();
            Append(log, Recover(log), 500);
            Assert.True(first > 0 || slow.TryRead(out _));
            log.Maintain();
        }

        Assert.InRange(_log.Segments[..^1].Sum(segment => new FileInfo(segment).Length), 8_000, 12_000);
        using var reader = _log.Reader();
        var start = reader.ReadSnapshot()!.ReadInt32();
        Assert.Equal(Lines(start, 1500 - start), _log.ReadAll());
        Assert.Contains("retention removed this segment", Assert.Throws<InputException>(() => Drain(slow)).Message);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(TimeSpan.TicksPerHour, false)]
    public void Retention_by_age_never_takes_what_a_restart_needs(long ticks, bool removes)
    {
        _log.Settings = _log.Settings with { KeepFor = new TimeSpan(ticks) };
        _log.WriteAndKill(log =>
        {
            Append(log, 0, 500);
            log.Maintain();
        });

        Assert.Equal(removes, _log.ReadAll().Count < 200);
        using var log = _log.Open();
        Assert.Equal(500, Recover(log));
    }

    [Fact]
    public void A_mark_is_found_in_its_segment()
    {
        _log.WriteAndKill(log => Append(log, 0, 600));
        using var reader = _log.Reader();
        for (var mark = 0; mark < 600; mark += 7)
        {
            reader.Seek(new(reader.FindSegment(mark)));
            Assert.InRange(Drain(reader).IndexOf(Line(mark)), 0, 100);
        }
    }

    [Fact]
    public void The_longest_record_fits_the_smallest_segment_and_a_longer_is_refused()
    {
        _log.Settings = _log.Settings with { SegmentBytes = JournalSettings.MinSegmentBytes, Sync = JournalSync.Always };
        using var log = _log.Open();
        for (var i = 0; i < 3; i++)
        {
            log.Append(1, new byte[LogRecord.MaxPayload]);
            log.Commit();
        }

        Assert.Throws<ArgumentOutOfRangeException>(() => log.Append(1, new byte[LogRecord.MaxPayload + 1]));
        Assert.Equal(Enumerable.Repeat(LogRecord.MaxPayload, 3), _log.ReadAll().Select(line => line.Length));
    }

    public void Dispose() => _log.Dispose();
}
