using System.Buffers.Binary;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Operations.Cluster.Log;

namespace Touchline.Operations.Cluster.Leading;

/// <summary>A snapshot in the leader's journal, which the log needs so that a new node can start from it.</summary>
/// <param name="Bytes">The snapshot.</param>
/// <param name="NextSeq">The first event after it.</param>
/// <param name="After">Where the first record after it stands.</param>
internal sealed record JournalSnapshot(byte[] Bytes, long NextSeq, LogPosition After)
{
    /// <summary>The newest whole snapshot that starts in a range of segments; null for none.</summary>
    public static JournalSnapshot? FindNewest(string folder, long oldestSegment, long newestSegment)
    {
        using var journal = new LogReader(folder, EngineRecords.Content);
        var (oldest, newest, _) = journal.Folder.List();
        for (var segment = Math.Min(newest, newestSegment); segment >= Math.Max(oldest, oldestSegment); segment--)
        {
            journal.Seek(new(segment));
            if (journal.TryReadAny(out var first) && first.Kind == LogRecord.SnapshotStart && journal.Header is { Mark: var nextSeq })
            {
                journal.Seek(new(segment));
                using var bytes = journal.ReadSnapshot();
                if (bytes is not null && journal.Position.Segment <= newestSegment)
                {
                    return new JournalSnapshot(bytes.ReadBytes((int)bytes.BaseStream.Length), Math.Max(1, nextSeq), journal.Position);
                }
            }
        }

        return null;
    }

    /// <summary>The payloads that carry it, and then the records from it to <paramref name="end"/>, which the segments must have reached.</summary>
    public IEnumerable<(EntryKind Kind, ReadOnlyMemory<byte> Payload)> Entries(string folder, LogPosition end)
    {
        var whole = new byte[(2 * sizeof(long)) + Bytes.Length];
        BinaryPrimitives.WriteInt64LittleEndian(whole, Bytes.Length);
        BinaryPrimitives.WriteInt64LittleEndian(whole.AsSpan(sizeof(long)), NextSeq);
        Bytes.CopyTo(whole, 2 * sizeof(long));
        foreach (var part in whole.Chunk(RecordBatch.UsualBytes))
        {
            yield return (EntryKind.Snapshot, part);
        }

        using var journal = new LogReader(folder, EngineRecords.Content);
        var left = CountRecords(journal, end);
        for (journal.Seek(After); left > 0;)
        {
            var batch = RecordBatch.Read(journal, left);
            left -= RecordBatch.Split(batch.Bytes).Count();
            yield return (EntryKind.Backfill, batch.Bytes);
        }
    }

    private long CountRecords(LogReader journal, LogPosition end)
    {
        var count = 0L;
        for (journal.Seek(After); journal.TryReadAny(out var record) && record.Position.IsBefore(end);)
        {
            count += record.Kind <= LogRecord.MaxOwnerKind ? 1 : 0;
        }

        return count;
    }
}
