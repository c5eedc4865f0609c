using Touchline.Journal.Log;
using Touchline.Market;
using static Touchline.Pipeline.Tests.Journaling.TestLog;

namespace Touchline.Pipeline.Tests.Journaling;

public sealed class LogDamageTests : IDisposable
{
    private const int BootAt = 88;

    private readonly TestLog _log = new();

    [Fact]
    public void A_record_that_a_kill_left_without_its_prefix_is_trimmed_with_a_notice()
    {
        _log.WriteAndKill(log => Append(log, 0, 10));
        var last = Positions()[^1];
        Patch(_log.Segments[0], last, new byte[8]);

        using (var log = _log.Open())
        {
            Assert.Equal(9, Recover(log));
            Append(log, 9, 3);
        }

        Assert.Contains($"0000000001.journal, byte {last}: trimmed a torn tail", Assert.Single(_log.Notices));
        Assert.Equal(Lines(0, 12), _log.ReadAll());
    }

    [Fact]
    public void A_follower_waits_at_a_torn_tail_and_goes_on_once_it_is_trimmed()
    {
        _log.WriteAndKill(log => Append(log, 0, 10));
        Cut(_log.Segments[0], Positions()[^1] + 11);
        using var reader = _log.Reader();
        var lines = Drain(reader);
        Assert.Contains("torn tail of 11 bytes", reader.DescribeEnd());

        using var log = _log.Open();
        Append(log, 9, 200);
        Assert.Equal(Lines(0, 209), Drain(reader, lines));
    }

    [Fact]
    public void A_hole_before_sound_records_is_damage_and_nothing_is_changed()
    {
        _log.WriteAndKill(log => Append(log, 0, 30));
        var hole = Positions()[10];
        Patch(_log.Segments[0], hole, new byte[100]);
        var before = File.ReadAllBytes(_log.Segments[0]);

        Assert.Contains($"byte {hole}: the journal is damaged", Assert.Throws<InputException>(_log.Open).Message);
        Assert.Throws<InputException>(_log.ReadAll);
        Assert.Equal(before, File.ReadAllBytes(_log.Segments[0]));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(100)]
    public void After_a_power_cut_a_hole_beyond_the_last_sync_is_a_torn_tail(int written)
    {
        _log.WriteAndKill(log => Append(log, 0, 5));
        _log.WriteAndKill(log => Append(log, 5, written));
        Unsync(_log.Segments[0], Positions()[5]);
        Patch(_log.Segments[0], Positions()[10], new byte[100]);
        Patch(_log.Segments[0], BootAt, Guid.NewGuid().ToByteArray());

        using var log = _log.Open();
        Assert.Equal(10, Recover(log));
        Assert.Contains("torn tail", Assert.Single(_log.Notices));
        Append(log, 10, 200);
        log.Commit();
        Assert.Equal(Lines(0, 210), _log.ReadAll());
    }

    [Fact]
    public void After_a_power_cut_a_hole_before_the_last_sync_is_still_damage()
    {
        _log.WriteAndKill(log => Append(log, 0, 20));
        _log.WriteAndKill(log => Append(log, 20, 5));
        Patch(_log.Segments[0], Positions()[10], new byte[100]);
        Patch(_log.Segments[0], BootAt, Guid.NewGuid().ToByteArray());
        Assert.Throws<InputException>(_log.Open);
    }

    [Fact]
    public void A_last_record_that_was_synced_and_has_changed_is_damage()
    {
        using (var log = _log.Open())
        {
            Append(log, 0, 10);
        }

        Patch(_log.Segments[0], Positions()[^1] + 9, 0xFF);
        Assert.Throws<InputException>(_log.Open);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(5)]
    public void A_missing_segment_is_named(int number)
    {
        using (var log = _log.Open())
        {
            Append(log, 0, 330, snapshots: number > 1);
        }

        Assert.Equal(5, _log.Segments.Length);
        File.Delete(_log.Segments[number - 1]);
        Assert.Contains($"000000000{number}.journal: this segment of the journal is missing", Assert.Throws<InputException>(_log.Open).Message);
    }

    [Theory]
    [InlineData(10, true)]
    [InlineData(330, true)]
    [InlineData(330, false)]
    public void An_emptied_newest_segment_is_refused(int lines, bool hasMarker)
    {
        using (var log = _log.Open())
        {
            Append(log, 0, lines);
        }

        if (!hasMarker)
        {
            Unsync(_log.Segments[^1], 0);
        }

        Cut(_log.Segments[^1], 0);
        Assert.Contains($"{_log.Segments[^1]}, byte 0: the journal is damaged: the segment is empty", Assert.Throws<InputException>(_log.Open).Message);
        Assert.Throws<InputException>(_log.ReadAll);
        Assert.Empty(File.ReadAllBytes(_log.Segments[^1]));
    }

    [Fact]
    public void A_newest_segment_of_zeros_and_a_folder_without_its_segments_are_refused()
    {
        using (var log = _log.Open())
        {
            Append(log, 0, 330);
        }

        File.WriteAllBytes(_log.Segments[^1], new byte[4096]);
        Assert.Contains("the segment is empty", Assert.Throws<InputException>(_log.Open).Message);
        Array.ForEach(_log.Segments, File.Delete);
        Assert.Contains("is missing, with all before it", Assert.Throws<InputException>(_log.Open).Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Salvage_keeps_what_precedes_the_damage_and_sets_the_rest_aside(bool isMissing)
    {
        using (var log = _log.Open())
        {
            Append(log, 0, 330);
        }

        Assert.Empty(LogRepair.Salvage(_log.Folder, Content));
        var (damaged, last) = (_log.Segments[^2], File.ReadAllBytes(_log.Segments[^1]));
        Patch(damaged, 2000, 0xFF);
        if (isMissing)
        {
            File.Delete(damaged);
        }

        var (fault, aside) = Assert.Single(LogRepair.Salvage(_log.Folder, new("engine", 1)));
        Assert.StartsWith(damaged, fault);
        Assert.Equal(last, File.ReadAllBytes(SegmentsOf(aside)[^1]));
        using (var resumed = _log.Open())
        {
            var kept = Recover(resumed);
            Assert.InRange(kept, 150, 300);
            Append(resumed, kept, 400 - kept);
        }

        Assert.Equal(Lines(0, 400), _log.ReadAll());
    }

    [Fact]
    public void A_segment_of_another_journal_is_refused()
    {
        using var other = new TestLog();
        _log.WriteAndKill(log => Append(log, 0, 200));
        other.WriteAndKill(log => Append(log, 0, 200));
        File.Copy(other.Segments[1], _log.Segments[1], overwrite: true);
        Assert.Contains("belongs to another journal", Assert.Throws<InputException>(_log.ReadAll).Message);
    }

    [Fact]
    public void A_follower_does_not_wait_for_ever_on_a_journal_that_was_replaced()
    {
        _log.WriteAndKill(log => Append(log, 0, 10));
        using var reader = _log.Reader();
        Assert.Equal(10, Drain(reader).Count);
        Directory.Delete(_log.Folder, recursive: true);
        _log.WriteAndKill(log => Append(log, 0, 20));
        Assert.Contains("removed or replaced", Assert.Throws<InputException>(() => Drain(reader)).Message);
    }

    [Fact]
    public void Megabytes_of_rubbish_after_the_end_are_judged_without_a_long_search()
    {
        _log.WriteAndKill(log => Append(log, 0, 10));
        var rubbish = new byte[8 << 20];
        new Random(2).NextBytes(rubbish);
        File.AppendAllBytes(_log.Segments[0], rubbish);
        Assert.Contains("damaged", Assert.Throws<InputException>(_log.Open).Message);
    }

    public void Dispose() => _log.Dispose();

    private List<int> Positions()
    {
        using var reader = _log.Reader();
        List<int> offsets = [];
        while (reader.TryRead(out var record))
        {
            offsets.Add(record.Position.Offset);
        }

        return offsets;
    }
}
