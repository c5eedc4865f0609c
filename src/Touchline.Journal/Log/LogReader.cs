using Touchline.Market;

namespace Touchline.Journal.Log;

/// <summary>
/// Reads a log in order, from its oldest segment, and follows it as it grows and across restarts of its writer. At the end
/// of the segments it reads on in the writer's buffer. It never changes the log, and does not allocate.
/// Damage throws an <see cref="InputException"/>, after all records before it.
/// </summary>
internal sealed class LogReader : IDisposable
{
    private readonly LogFolder _folder;
    private readonly SegmentWindow _window;
    private readonly BufferReader _tail = new();
    private SegmentHeader? _header;
    private LogPosition _position;
    private (LogPosition, int?) _examined;

    public LogReader(string folder, LogContent content)
    {
        _folder = new LogFolder(folder, content);
        _window = new SegmentWindow(_folder);
    }

    /// <summary>Where the next record stands; the default until the log has a segment.</summary>
    public LogPosition Position { get => _position; private set => _position = value; }

    /// <summary>Whether the caller holds the writer's lock, so that nothing is being written meanwhile.</summary>
    public bool IsWriters { get; init; }

    public LogFolder Folder => _folder;

    /// <summary>The header of the segment that was read last.</summary>
    public SegmentHeader? Header => _header;

    public bool WriterIsAlive => _folder.HasWriter;

    /// <summary>Goes to a segment's start, or to a position that this log has given.</summary>
    public void Seek(LogPosition position)
    {
        _tail.Dispose();
        Position = position;
    }

    /// <summary>Goes to a position, and returns it as a plain offset if the segments have reached it.</summary>
    public LogPosition Resolve(LogPosition position)
    {
        Seek(position);
        _ = TryPassAhead();
        return Position;
    }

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
        if (_tail.Buffer.IsOpen && (_tail.TryRead(ref _position, out record) || _tail.Buffer.IsOpen))
        {
            return record.Kind != 0;
        }

        for (var last = new LogPosition(-1); !TryReadOwners(out record); last = Position)
        {
            if (TryEnterBuffer(out var isBehind) && _tail.TryRead(ref _position, out record))
            {
                break;
            }

            if (!isBehind || Position == last)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Like <see cref="TryRead"/>, with the parts of snapshots too, and only as far as the segments go.</summary>
    public bool TryReadAny(out LogRecord record)
    {
        record = default;
        _tail.Dispose();
        return TryPassAhead() && TryReadStored(out record);
    }

    /// <summary>The cursor in a buffer that matches the position; null where the buffer does not carry on from there.</summary>
    public long? FindCursor(LogBuffer buffer)
    {
        var (end, (written, synced)) = (Position, buffer.ReadCheckpoints());
        var (start, cursor) = end.IsBefore(written.Position) ? synced : written;
        if (end.IsBefore(start) || (start.Segment != end.Segment && start.Segment < _folder.List().Oldest))
        {
            return null;
        }

        try
        {
            for (Position = start; Position.IsBefore(end) && TryReadStored(out var record) && record.Position.IsBefore(end);)
            {
                if (record.Kind <= LogRecord.MaxOwnerKind)
                {
                    // A copy of the folder may since have gone another way.
                    if (buffer.Holds(cursor) && !buffer.RecordAt(cursor).Payload.SequenceEqual(record.Payload))
                    {
                        return null;
                    }

                    cursor += LogRecord.SizeOf(record.Payload.Length);
                }
            }
        }
        finally
        {
            Position = end;
        }

        return buffer.Holds(cursor + end.Ahead) ? cursor + end.Ahead : null;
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
    public long CheckEnd() =>
        _window.Segment == 0 || _window.Segment != Position.Segment || _tail.Buffer.IsOpen ? 0 : LogTail.Measure(_folder, _window, Position.Offset, IsWriters);

    /// <summary><see cref="CheckEnd"/> as a notice; null for a clean end, or while a writer may be half way through a record.</summary>
    public string? DescribeEnd() => CheckEnd() is > 0 and var torn && !WriterIsAlive
        ? $"{_folder.PlaceOf(Position)}: the journal ends in a torn tail of {torn:N0} bytes, which is left out."
        : null;

    public void Dispose()
    {
        _window.Dispose();
        _tail.Dispose();
    }

    private bool TryReadOwners(out LogRecord record)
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

    /// <summary>Passes over the records that were read from the buffer before the segments had them.</summary>
    private bool TryPassAhead()
    {
        while (Position.Ahead > 0 && TryReadStored(out var record))
        {
            Position = Position with { Ahead = Position.Ahead - (record.Kind <= LogRecord.MaxOwnerKind ? LogRecord.SizeOf(record.Payload.Length) : 0) };
        }

        return Position.Ahead >= 0 ? Position.Ahead == 0 : throw new InputException(_folder.Path, "records that were read have since been lost");
    }

    private bool TryReadStored(out LogRecord record)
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

            Position = Position with { Segment = Position.Segment + 1, Offset = 0 };
        }

        return false;
    }

    /// <summary>Goes on into the buffer, unless the writer syncs before it publishes, or this is a copy of a folder still being written.</summary>
    /// <param name="isBehind">Whether the segments have grown too far meanwhile, and must be read first.</param>
    private bool TryEnterBuffer(out bool isBehind)
    {
        var buffer = _tail.Buffer;
        var isThisLogs = _header is { Sync: not JournalSync.Always } header && buffer.TryOpen(_folder.BufferPath) && buffer.LogId == header.LogId
            && (!buffer.WriterIsAlive || WriterIsAlive);
        var cursor = isThisLogs ? FindCursor(buffer) : null;
        isBehind = isThisLogs && cursor is null;
        if (cursor is null)
        {
            _tail.Dispose();
            return false;
        }

        _tail.Start(cursor.Value);
        return true;
    }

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
        _header = named?.LogId == _header?.LogId ? named : throw new InputException(_folder.Path, "the journal was removed or replaced while it was read");
        if (_window.PrefixAt(Position.Offset) != 0 || _header?.Synced > Position.Offset)
        {
            ExamineOnce();
        }

        return _window.TryRead(Position.Offset, out record);
    }

    private void ExamineOnce()
    {
        if (_examined is var (position, synced) && (position != Position || synced != _header?.Synced))
        {
            _ = CheckEnd();
            _examined = (Position, _header?.Synced);
        }
    }
}
