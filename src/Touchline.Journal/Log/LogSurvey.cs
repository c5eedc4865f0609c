namespace Touchline.Journal.Log;

/// <summary>What a writer finds when it opens a log. It checks every record since the last snapshot but one, and changes nothing.</summary>
internal sealed record LogSurvey
{
    /// <summary>Where the next record goes.</summary>
    public LogPosition End { get; private set; } = new(1);

    /// <summary>The header of the last segment that has one.</summary>
    public SegmentHeader? Header { get; private set; }

    public long TornBytes { get; private set; }

    /// <summary>The segment that begins the newest whole snapshot; zero for none.</summary>
    public long Base { get; private set; }

    /// <inheritdoc cref="RecordLog.Mark"/>
    public long Mark { get; private set; }

    public long SnapshotBytes { get; private set; }

    public long BytesSinceSnapshot { get; private set; }

    public static LogSurvey Of(LogReader reader)
    {
        var survey = new LogSurvey();
        var (oldest, newest, count) = reader.Folder.List();
        if (count == 0)
        {
            return SyncMarker.Read(reader.Folder) is { } marker
                ? throw new Market.InputException(
                    reader.Folder.PathOf(marker.Position.Segment),
                    "this segment of the journal is missing, with all before it",
                    $"Restore them from a copy, or delete the file '{SyncMarker.FileName}' to start a new journal here.")
                : survey;
        }

        for (var segment = oldest; count <= newest - oldest; segment++)
        {
            if (!File.Exists(reader.Folder.PathOf(segment)))
            {
                throw reader.Folder.Missing(segment);
            }
        }

        var last = reader.Folder.ReadHeader(newest) ?? reader.Folder.ReadHeader(newest - 1);
        reader.Seek(new(Math.Max(oldest, last?.Base ?? 0)));
        survey.Read(reader);
        return survey;
    }

    private void Read(LogReader reader)
    {
        var (started, bytes) = (0L, 0L);
        while (reader.TryReadAny(out var record))
        {
            (started, bytes) = record.Kind == LogRecord.SnapshotStart ? (record.Position.Segment, 0) : (started, bytes + record.Payload.Length);
            Mark = reader.Folder.Content.MarkAfter(Mark, record.Kind, record.Payload);
            BytesSinceSnapshot += LogRecord.SizeOf(record.Payload.Length);
            if (record.Kind == LogRecord.SnapshotEnd && started > 0)
            {
                (Base, SnapshotBytes, BytesSinceSnapshot) = (started, bytes, 0);
            }
        }

        (TornBytes, End, Header) = (reader.CheckEnd(), reader.Position, reader.Header);
        Mark = Math.Max(Mark, Header?.Mark ?? 0);
        if (Base == 0 && (Header?.Base > 0 || reader.Folder.List().Oldest > 1))
        {
            throw reader.Folder.Missing(Header?.Base is > 0 and var segment ? segment : reader.Folder.List().Oldest - 1);
        }
    }
}
