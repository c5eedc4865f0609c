using System.Runtime.CompilerServices;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>
/// Writes a folder of checksummed records and snapshots that survives a kill. One thread writes; any may call
/// <see cref="Maintain"/>. Nothing allocates once it is open, and <see cref="Append"/> makes no system call while it is maintained.
/// </summary>
internal sealed class RecordLog : IDisposable
{
    /// <summary>Snapshots take at most a quarter of the log.</summary>
    private const int RecordBytesPerSnapshotByte = 3;

    private readonly JournalSettings _settings;
    private readonly LogContent _content;
    private readonly WriterLock _lock;
    private readonly SegmentSupply _segments;
    private readonly BinaryWriter _snapshot;
    private SegmentHeader _header;
    private long _snapshotBytes;
    private long _bytesSinceSnapshot;

    private RecordLog(JournalSettings settings, LogContent content, WriterLock writerLock, Action<string> notify)
    {
        (_settings, _content, _lock) = (settings, content, writerLock);
        using var reader = new LogReader(settings.Folder, content);
        var found = LogSurvey.Of(reader);
        _header = (found.Header ?? reader.Folder.NewHeader()) with { Base = found.Base, Boot = SegmentHeader.ThisBoot, Sync = settings.Sync };
        (_snapshotBytes, _bytesSinceSnapshot) = (found.SnapshotBytes, found.BytesSinceSnapshot);
        _snapshot = new BinaryWriter(new SnapshotStream(Math.Min(64 << 10, settings.SegmentBytes / 4), part => Store(LogRecord.SnapshotPart, part)));
        if (found.TornBytes > 0)
        {
            notify($"{reader.Folder.PlaceOf(found.End)}: trimmed a torn tail of {found.TornBytes:N0} bytes from the journal.");
        }

        _segments = new SegmentSupply(reader.Folder, settings, found.End);
        Resume(_segments.Current);
    }

    /// <summary>Tells this log from every other.</summary>
    public ulong Id => _header.LogId;

    /// <summary>A rising number of the owner's that each new segment notes, for <see cref="LogReader.FindSegment"/>.</summary>
    public long Mark { get; set; }

    /// <summary>Whether there is a snapshot, and no record after it.</summary>
    public bool EndsWithSnapshot => _header.Base > 0 && _bytesSinceSnapshot == 0;

    /// <summary>Whether the owner should call <see cref="WriteSnapshot"/> when it next can.</summary>
    public bool IsSnapshotDue =>
        _bytesSinceSnapshot - (RecordBytesPerSnapshotByte * _snapshotBytes) is >= 0 and var surplus
        && (_segments.Current.Used > _settings.SegmentBytes / 8 * 7 || surplus > _settings.SegmentBytes);

    /// <summary>Takes the folder's lock, checks the newest records, and trims a torn tail with a notice.</summary>
    /// <exception cref="Market.InputException">The log is damaged, holds other content, or has a writer.</exception>
    /// <exception cref="IOException">The disk is full, or the folder cannot be written.</exception>
    public static RecordLog Open(JournalSettings settings, LogContent content, Action<string> notify)
    {
        if (File.Exists(settings.Folder))
        {
            throw new Market.InputException(settings.Folder, "this is a file, and a journal is a folder", "Give a folder, or a name that is free.");
        }

        Directory.CreateDirectory(settings.Folder);
        var writerLock = new WriterLock(settings.Folder);
        try
        {
            return new RecordLog(settings, content, writerLock, notify);
        }
        catch
        {
            writerLock.Dispose();
            throw;
        }
    }

    /// <summary>Gives the newest snapshot, if there is one, to <paramref name="load"/>, and returns a reader of the records after it.</summary>
    public LogReader Recover(Action<BinaryReader> load)
    {
        var reader = new LogReader(_settings.Folder, _content);
        try
        {
            if (_header.Base > 0)
            {
                reader.Seek(new(_header.Base));
                load(reader.ReadSnapshot() ?? throw reader.Folder.Missing(_header.Base));
            }

            return reader;
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    /// <summary>Stores a record, which from now on outlives the process and is seen by followers.</summary>
    /// <param name="kind">From 1 to <see cref="LogRecord.MaxOwnerKind"/>.</param>
    /// <param name="payload">Up to <see cref="LogRecord.MaxPayload"/> bytes.</param>
    public void Append(byte kind, ReadOnlySpan<byte> payload)
    {
        ArgumentOutOfRangeException.ThrowIfZero(kind);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(kind, LogRecord.MaxOwnerKind);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(payload.Length, LogRecord.MaxPayload);
        Store(kind, payload);
    }

    /// <summary>Call before publishing what was appended. Under <see cref="JournalSync.Always"/> it waits for the disk.</summary>
    public void Commit()
    {
        if (_settings.Sync == JournalSync.Always)
        {
            _segments.Sync();
        }
    }

    /// <summary>Starts a segment with the owner's whole state, as it stands after every record so far.</summary>
    public void WriteSnapshot(Action<BinaryWriter> save)
    {
        if (_segments.Current.Used > SegmentHeader.Size)
        {
            _segments.Advance(NextHeader());
        }

        var (first, before) = (_segments.Current.Number, _bytesSinceSnapshot);
        Store(LogRecord.SnapshotStart, []);
        save(_snapshot);
        _snapshot.Flush();
        Store(LogRecord.SnapshotEnd, []);
        (_header.Base, _snapshotBytes, _bytesSinceSnapshot) = (first, _bytesSinceSnapshot - before, 0);
    }

    /// <summary>Does the slow work: syncing, the next segment and its pages, retention. Call it about ten times a second.</summary>
    /// <param name="pauseNanos">How long to give up the core between short steps.</param>
    /// <exception cref="IOException">The disk is full or has failed. What was appended is safe.</exception>
    public void Maintain(long pauseNanos = 0) => _segments.Maintain(_snapshotBytes, pauseNanos);

    /// <summary>Syncs and closes the log. The writing thread must have stopped.</summary>
    public void Dispose()
    {
        using (_lock)
        {
            _segments.Dispose();
            _snapshot.Dispose();
        }
    }

    private void Resume(MappedSegment segment)
    {
        if (segment.Used > 0)
        {
            // The trimmed tail must be on disk before the header says that no power cut came after it.
            segment.Sync();
            segment.NoteSynced();
            (segment.Header.Boot, segment.Header.Sync) = (_header.Boot, _header.Sync);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(byte kind, ReadOnlySpan<byte> payload)
    {
        if (!_segments.Current.Fits(payload.Length))
        {
            MakeRoom(payload.Length);
        }

        _segments.Current.Append(kind, payload);
        _bytesSinceSnapshot += LogRecord.SizeOf(payload.Length);
    }

    private void MakeRoom(int payloadLength)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(
            SegmentHeader.Size + LogRecord.SizeOf(payloadLength) + LogRecord.PrefixSize, _settings.SegmentBytes, nameof(payloadLength));
        if (_segments.Current.Used == 0)
        {
            _segments.Current.Start(NextHeader());
        }
        else
        {
            _segments.Advance(NextHeader());
        }
    }

    private SegmentHeader NextHeader() => _header with { Mark = Mark, Started = WallClock.Now };
}
