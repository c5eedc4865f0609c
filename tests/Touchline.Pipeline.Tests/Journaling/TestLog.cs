using System.Text;
using Touchline.Journal.Log;

namespace Touchline.Pipeline.Tests.Journaling;

/// <summary>A log of numbered lines with small segments, whose state is the count of its lines.</summary>
internal sealed class TestLog : IDisposable
{
    public static readonly LogContent Content = new("test", 1);

    private readonly Scratch _scratch = new();

    public TestLog() => Settings = new JournalSettings(_scratch.PathOf("log")) { SegmentBytes = 4096, Sync = JournalSync.Never };

    public JournalSettings Settings { get; set; }

    public List<string> Notices { get; } = [];

    public string Folder => Settings.Folder;

    public string[] Segments => SegmentsOf(Folder);

    public static string[] SegmentsOf(string folder) => [.. Directory.GetFiles(folder, "*.journal").Order(StringComparer.Ordinal)];

    public static string Line(int number) => $"line {number} {new string('x', number * 7 % 61)}";

    public static string[] Lines(int first, int count) => [.. Enumerable.Range(first, count).Select(Line)];

    public static void Append(RecordLog log, int first, int count, bool snapshots = true)
    {
        for (var number = first; number < first + count; number++)
        {
            log.Mark = number;
            log.Append(1, Encoding.UTF8.GetBytes(Line(number)));
            log.Mark = number + 1;
            if (snapshots && log.IsSnapshotDue)
            {
                log.WriteSnapshot(state => state.Write(number + 1));
            }
        }
    }

    public static void Append(BufferedLog log, int first, int count) =>
        Array.ForEach(Lines(first, count), line => log.Append(1, Encoding.UTF8.GetBytes(line)));

    public static List<string> Drain(LogReader reader, List<string>? lines = null)
    {
        lines ??= [];
        while (reader.TryRead(out var record))
        {
            lines.Add(Encoding.UTF8.GetString(record.Payload));
        }

        return lines;
    }

    /// <summary>The count of lines, from the snapshot and the lines after it, which must be the right ones.</summary>
    public static int Recover(RecordLog log)
    {
        var count = 0;
        using var reader = log.Recover(state => count = state.ReadInt32());
        var lines = Drain(reader);
        Assert.Equal(Lines(count, lines.Count), lines);
        return count + lines.Count;
    }

    public static void Patch(string path, long offset, params byte[] bytes)
    {
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.Write(file, bytes, offset);
    }

    public static void Cut(string path, long length)
    {
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.SetLength(file, length);
    }

    /// <summary>Makes a folder look as if a segment had been synced only up to an offset.</summary>
    public static void Unsync(string segment, int offset)
    {
        const int syncedAt = 104;
        Patch(segment, syncedAt, BitConverter.GetBytes(offset));
        File.Delete(Path.Combine(Path.GetDirectoryName(segment)!, SyncMarker.FileName));
    }

    public RecordLog Open() => RecordLog.Open(Settings, Content, Notices.Add);

    /// <param name="linesSoFar">What the log must hold already; null to leave its thread unstarted.</param>
    public BufferedLog OpenBuffered(int? linesSoFar)
    {
        var log = RecordLog.Open(Settings, Content, Notices.Add, direct: true);
        Assert.Equal(linesSoFar ?? 0, Recover(log));
        var buffered = new BufferedLog(log, Settings, Notices.Add);
        buffered.WriteSnapshot(state => state.Write(linesSoFar ?? 0));
        if (linesSoFar is { } count)
        {
            buffered.Start(new LineCount(count));
        }

        return buffered;
    }

    public LogReader Reader() => new(Folder, Content);

    public List<string> ReadAll()
    {
        using var reader = Reader();
        var lines = Drain(reader);
        _ = reader.CheckEnd();
        return lines;
    }

    /// <summary>Writes lines, and leaves the files as a kill would.</summary>
    public void WriteAndKill(Action<RecordLog> write)
    {
        var log = Open();
        write(log);
        log.Flush();
        log.Abort();
    }

    public void Dispose() => _scratch.Dispose();

    private sealed class LineCount(int count) : ILogReplica
    {
        public bool Apply(in LogRecord record) => ++count > 0;

        public void Save(BinaryWriter writer) => writer.Write(count);
    }
}
