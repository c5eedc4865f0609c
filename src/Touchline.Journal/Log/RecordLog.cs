using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>Takes the records of a log's owner.</summary>
internal interface IRecordWriter
{
    /// <param name="kind">From 1 to <see cref="LogRecord.MaxOwnerKind"/>.</param>
    /// <param name="payload">Up to <see cref="LogRecord.MaxPayload"/> bytes.</param>
    void Append(byte kind, ReadOnlySpan<byte> payload);

    /// <summary>Call before publishing what was appended. It then survives a kill, and under <see cref="JournalSync.Always"/> a power cut.</summary>
    void Commit();
}

/// <summary>
/// Writes a folder of checksummed records and snapshots. It is for one thread at a time, which waits for the disk: a thread that
/// must not wait writes through a <see cref="BufferedLog"/>. Nothing allocates once it is open.
/// </summary>
internal sealed class RecordLog : IRecordWriter, IDisposable
{
    /// <summary>Snapshots take at most a quarter of the log.</summary>
    private const int RecordBytesPerSnapshotByte = 3;

    private readonly JournalSettings _settings;
    private readonly LogContent _content;
    private readonly LogFolder _folder;
    private readonly WriterLock _lock;
    private readonly SegmentFile _segment;
    private readonly Retention _retention;
    private readonly BinaryWriter _snapshot;
    private SegmentHeader _header;
    private long _snapshotBytes;
    private long _bytesSinceSnapshot;
    private long _reserved;
    private long _syncedAtMilliseconds = Environment.TickCount64;
    private bool _isDisposed;

    private RecordLog(JournalSettings settings, LogReader reader, WriterLock writerLock, SegmentFile segment, LogSurvey found, ulong? logId)
    {
        (_settings, _content, _folder, _lock, _segment) = (settings, reader.Folder.Content, reader.Folder, writerLock, segment);
        _header = (found.Header ?? _folder.NewHeader()) with { Base = found.Base, Boot = SegmentHeader.ThisBoot, Sync = settings.Sync };
        _header.LogId = found.Header?.LogId ?? logId ?? _header.LogId;
        (_snapshotBytes, _bytesSinceSnapshot, Mark) = (found.SnapshotBytes, found.BytesSinceSnapshot, found.Mark);
        _snapshot = new BinaryWriter(new SnapshotStream(Math.Min(64 << 10, settings.SegmentBytes / 4), part => Store(LogRecord.SnapshotPart, part)));
        for (var number = _folder.List().Newest; number > found.End.Segment; number--)
        {
            _folder.Remove(number);
        }

        // Retention comes first, so that a shorter one frees a full disk before more space is reserved.
        _retention = new Retention(_folder, settings, found.End.Segment);
        _retention.Apply(found.End.Segment, WallClock.Now);
        var capacity = Math.Max(settings.SegmentBytes, found.End.Offset + LogRecord.PrefixSize);
        _folder.Reserve(found.End, capacity);
        _segment.Open(found.End, capacity);

        // The trimmed tail must be on disk before the header says that no power cut came after it.
        Sync();
        if (_segment.Used > 0)
        {
            _segment.TakeOver(settings.Sync);
        }
    }

    /// <summary>Tells this log from every other.</summary>
    public ulong Id => _header.LogId;

    /// <summary>A rising number of the owner's that each new segment notes, for <see cref="LogReader.FindSegment"/>.</summary>
    public long Mark { get; set; }

    /// <summary>The bytes of the owner's records that were appended since the log was opened.</summary>
    public long Appended { get; private set; }

    /// <summary>How far the records have been handed to the kernel.</summary>
    public Checkpoint Written { get; private set; }

    /// <summary>How far the records have been forced to disk.</summary>
    public Checkpoint Synced { get; private set; }

    public bool IsDirect => _segment.IsDirect;

    /// <summary>Whether there is a snapshot, and no record after it.</summary>
    public bool EndsWithSnapshot => _header.Base > 0 && _bytesSinceSnapshot == 0;

    /// <summary>Whether the owner should call <see cref="WriteSnapshot"/> when it next can.</summary>
    public bool IsSnapshotDue =>
        _bytesSinceSnapshot - (RecordBytesPerSnapshotByte * _snapshotBytes) is >= 0 and var surplus
        && (_segment.Used > _settings.SegmentBytes / 8 * 7 || surplus > _settings.SegmentBytes);

    /// <summary>Takes the folder's lock, checks the newest records, trims a torn tail, and stores what a killed writer left in its buffer.</summary>
    /// <param name="settings">Where the log lies, and how it is kept.</param>
    /// <param name="content">What it holds.</param>
    /// <param name="notify">Takes notices for the user.</param>
    /// <param name="direct">Whether to bypass the page cache where possible. Each write then waits for the device.</param>
    /// <param name="logId">The <see cref="Id"/> to give a new log; by default a random one.</param>
    /// <exception cref="InputException">The log is damaged, holds other content, or has a writer.</exception>
    /// <exception cref="IOException">The disk is full, or the folder cannot be written.</exception>
    public static RecordLog Open(JournalSettings settings, LogContent content, Action<string> notify, bool direct = false, ulong? logId = null)
    {
        settings.Validate();
        if (File.Exists(settings.Folder))
        {
            throw new InputException(settings.Folder, "this is a file, and a journal is a folder", "Give a folder, or a name that is free.");
        }

        Directory.CreateDirectory(settings.Folder);
        using var reader = new LogReader(settings.Folder, content) { IsWriters = true };
        var (writerLock, segment) = (new WriterLock(settings.Folder), new SegmentFile(reader.Folder, direct));
        try
        {
            var found = LogSurvey.Of(reader);
            using var abandoned = AbandonedBuffer.Find(reader, notify);
            if (found.TornBytes > 0 && !abandoned.HasRecords)
            {
                notify($"{reader.Folder.PlaceOf(found.End)}: trimmed a torn tail of {found.TornBytes:N0} bytes from the journal.");
            }

            var log = new RecordLog(settings, reader, writerLock, segment, found, logId);
            abandoned.CopyTo(log);
            log.Sync();
            BufferFiles.Remove(settings.Folder);
            return log;
        }
        catch
        {
            segment.Close();
            writerLock.Dispose();
            throw;
        }
    }

    /// <summary>Gives the newest snapshot, if there is one, to <paramref name="load"/>, and returns a reader of the records after it.</summary>
    public LogReader Recover(Action<BinaryReader> load)
    {
        Flush();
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

    public void Append(byte kind, ReadOnlySpan<byte> payload)
    {
        LogRecord.Validate(kind, payload.Length);
        Store(kind, payload);
        Appended += LogRecord.SizeOf(payload.Length);
        Mark = _content.MarkAfter(Mark, kind, payload);
    }

    public void Commit()
    {
        Flush();
        if (_settings.Sync == JournalSync.Always)
        {
            _segment.Sync();
        }
    }

    /// <summary>Hands the records to the kernel.</summary>
    public void Flush()
    {
        _segment.Flush();
        Written = new(new(_segment.Number, _segment.Used), Appended);
    }

    /// <summary>Forces the records to disk, and notes how far they reach, so that a shorter log is known to have lost some.</summary>
    public void Sync()
    {
        Flush();
        _segment.Sync();
        (Synced, _syncedAtMilliseconds) = (Written, Environment.TickCount64);
        if (_segment.NoteSynced())
        {
            new SyncMarker(Id, Synced.Position, Mark).Write(_folder);
        }
    }

    /// <summary>Starts a segment with the owner's whole state, as it stands after every record so far.</summary>
    public void WriteSnapshot(Action<BinaryWriter> save)
    {
        if (_segment.Used > SegmentHeader.Size)
        {
            Roll();
        }

        var (first, before) = (_segment.Number, _bytesSinceSnapshot);
        Store(LogRecord.SnapshotStart, []);
        save(_snapshot);
        _snapshot.Flush();
        Store(LogRecord.SnapshotEnd, []);
        Flush();
        (_header.Base, _snapshotBytes, _bytesSinceSnapshot) = (first, _bytesSinceSnapshot - before, 0);
    }

    /// <summary>Syncs when that is due, applies retention, and reserves the next segment. Call it at least ten times a second.</summary>
    /// <exception cref="IOException">The disk is full or has failed. On a full disk, half a segment can still be appended.</exception>
    public void Maintain()
    {
        _settings.BeforeMaintenance?.Invoke();
        Flush();
        if (_settings.Sync != JournalSync.Never && Environment.TickCount64 - _syncedAtMilliseconds >= _settings.SyncInterval.TotalMilliseconds)
        {
            Sync();
        }

        _retention.Apply(_segment.Number, WallClock.Now);
        if (_segment.Used > _settings.SegmentBytes / 2)
        {
            ReserveNext();
        }
    }

    /// <summary>Syncs and closes the log.</summary>
    public void Dispose()
    {
        if (_isDisposed)
        {
            return;
        }

        try
        {
            Sync();
            _segment.Finish();
            _folder.Remove(_segment.Number + 1);
        }
        finally
        {
            Abort();
        }
    }

    /// <summary>Closes the log without writing any more, as a kill would.</summary>
    public void Abort()
    {
        _isDisposed = true;
        _segment.Close();
        _lock.Dispose();
    }

    private void Store(byte kind, ReadOnlySpan<byte> payload)
    {
        if (!_segment.Fits(payload.Length))
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(
                SegmentHeader.Size + LogRecord.SizeOf(payload.Length) + LogRecord.PrefixSize, _settings.SegmentBytes, nameof(payload));
            Roll();
        }

        _segment.Append(kind, payload);
        _bytesSinceSnapshot += LogRecord.SizeOf(payload.Length);
    }

    /// <summary>Starts a segment, after sealing and finishing the one before it.</summary>
    private void Roll()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (_segment.Used > 0)
        {
            ReserveNext();
            _segment.Append(LogRecord.Seal, []);
            Sync();
            _segment.Finish();
            _retention.CountFinished(_segment.Used);
            _segment.Open(new(_reserved), _settings.SegmentBytes);
        }

        _segment.Start(_header with { Mark = Mark, Started = WallClock.Now });
        Flush();

        // No record lies between the two places, and retention may remove the earlier.
        Synced = Written;
    }

    private void ReserveNext()
    {
        if (_reserved <= _segment.Number)
        {
            _folder.Reserve(new(_segment.Number + 1), _settings.SegmentBytes);
            _reserved = _segment.Number + 1;
        }
    }
}
