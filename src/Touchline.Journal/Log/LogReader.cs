using Touchline.Market;

namespace Touchline.Journal.Log;

/// <summary>
/// Reads a log in order, from its oldest segment, and follows it as it grows and across restarts of its writer. It never
/// changes the log, and does not allocate. Damage throws an <see cref="InputException"/>, after all records before it.
/// </summary>
internal sealed class LogReader(string folder, LogContent content) : IDisposable
{
    private readonly LogFolder _folder = new(folder, content);
    private readonly SegmentWindow _window = new(new LogFolder(folder, content));
    private SegmentHeader? _header;
    private LogPosition _examined;

    /// <summary>Where the next record stands; the default until the log has a segment.</summary>
    public LogPosition Position { get; private set; }

    public LogFolder Folder => _folder;

    /// <summary>The header of the segment that was read last.</summary>
    public SegmentHeader? Header => _header;

    public bool WriterIsAlive => WriterLock.IsHeld(folder);

    /// <summary>Goes to a segment's start, or to a position that this log has given.</summary>
    public void Seek(LogPosition position) => Position = position;

    /// <summary>The newest segment that started at or below a <see cref="RecordLog.Mark"/>; otherwise the oldest.</summary>
    public long FindSegment(long mark)
    {
        var (low, high, _) = _folder.List();
        while (low < high)
        {
            var middle = high - ((high - low) / 2);
            (low, high) = _folder.ReadHeader(middle)?.Mark <= mark ? (middle, high) : (low, middle - 1);
        }

        return low;
    }

    /// <summary>The owner's next record; false when there is none yet.</summary>
    public bool TryRead(out LogRecord record)
    {
        while (TryReadAny(out record))
        {
            if (record.Kind <= LogRecord.MaxOwnerKind)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Like <see cref="TryRead"/>, with the parts of snapshots too.</summary>
    public bool TryReadAny(out LogRecord record)
    {
        record = default;
        while (Enter() && (_window.TryRead(Position.Offset, out record) || TryAgain(out record)))
        {
            // A writer that syncs before it publishes must not be overtaken by its followers.
            if (_window.IsUnsynced && _header?.Sync == JournalSync.Always)
            {
                _window.Sync();
            }

            if (record.Kind != LogRecord.Seal)
            {
                Position = Position with { Offset = Position.Offset + LogRecord.SizeOf(record.Payload.Length) };
                return true;
            }

            Position = new(Position.Segment + 1);
        }

        return false;
    }

    /// <summary>Reads on to the end of the next whole snapshot, and returns its bytes; null where there is none.</summary>
    public BinaryReader? ReadSnapshot()
    {
        var bytes = new MemoryStream();
        for (var started = false; TryReadAny(out var record);)
        {
            if (record.Kind == LogRecord.SnapshotStart)
            {
                bytes.SetLength(0);
                started = true;
            }
            else if (started && record.Kind == LogRecord.SnapshotPart)
            {
                bytes.Write(record.Payload);
            }
            else if (started && record.Kind == LogRecord.SnapshotEnd)
            {
                bytes.Position = 0;
                return new BinaryReader(bytes);
            }
        }

        return null;
    }

    /// <summary>Checks that no damage follows the last record, and returns how many partly written bytes do.</summary>
    public long CheckEnd() => _window.Segment == 0 ? 0 : LogTail.Measure(_folder, _window, Position.Offset);

    /// <summary><see cref="CheckEnd"/> as a notice; null for a clean end, or while a writer may be half way through a record.</summary>
    public string? DescribeEnd() => CheckEnd() is > 0 and var torn && !WriterIsAlive
        ? $"{_folder.PlaceOf(Position)}: the journal ends in a torn tail of {torn:N0} bytes, which is left out."
        : null;

    public void Dispose() => _window.Dispose();

    /// <summary>Opens the segment of the position, and says whether it has been started.</summary>
    private bool Enter()
    {
        if (_window.Segment == Position.Segment && Position.Offset > 0)
        {
            return true;
        }

        Position = Position.Segment == 0 ? new(_folder.List().Oldest) : Position;
        if (Position.Segment == 0)
        {
            return false;
        }

        if (!_window.Open(Position.Segment))
        {
            throw Position.Segment < _folder.List().Oldest ? _folder.Removed(Position.Segment) : _folder.Missing(Position.Segment);
        }

        if (_window.ReadHeader() is not { } header)
        {
            ExamineOnce();
            return false;
        }

        if (_header is { } last && last.LogId != header.LogId)
        {
            throw _folder.Damage(new(header.Number), "the segment belongs to another journal");
        }

        (_header, Position) = (header, Position with { Offset = Math.Max(Position.Offset, SegmentHeader.Size) });
        return true;
    }

    /// <summary>Reads the file again. If there is still no record, searches for damage only where the header or the bytes suggest one.</summary>
    private bool TryAgain(out LogRecord record)
    {
        var named = _folder.ReadHeader(Position.Segment);
        _window.Forget();
        if (_window.TryRead(Position.Offset, out record))
        {
            return true;
        }

        // Retention removes only sealed segments, so if this one has gone, the whole journal has.
        _header = named?.LogId == _header?.LogId ? named : throw new InputException(folder, "the journal was removed or replaced while it was read");
        if (_window.PrefixAt(Position.Offset) != 0 || _header?.Synced > Position.Offset)
        {
            ExamineOnce();
        }

        return _window.TryRead(Position.Offset, out record);
    }

    private void ExamineOnce()
    {
        if (_examined != Position)
        {
            _ = CheckEnd();
            _examined = Position;
        }
    }
}
