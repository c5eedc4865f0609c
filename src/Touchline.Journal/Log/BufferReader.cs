namespace Touchline.Journal.Log;

/// <summary>Reads on from the end of a log's segments into its buffer, and keeps a position from which the segments can take over again.</summary>
internal sealed class BufferReader : IDisposable
{
    private readonly byte[] _payload = GC.AllocateUninitializedArray<byte>(LogRecord.MaxPayload);
    private long _cursor;

    /// <summary>A checkpoint that the cursor has yet to reach.</summary>
    private Checkpoint _coming;

    public LogBuffer Buffer { get; } = new();

    public void Start(long cursor) => (_cursor, _coming) = (cursor, Buffer.ReadCheckpoints().Written);

    /// <summary>Reads the next record. It closes the buffer once the writer has overtaken it, or has gone and left nothing more.</summary>
    public bool TryRead(ref LogPosition position, out LogRecord record)
    {
        record = default;
        if (_coming.Cursor <= _cursor)
        {
            position = position.IsBefore(_coming.Position) ? _coming.Position with { Ahead = _cursor - _coming.Cursor } : position;
            _coming = Buffer.ReadCheckpoints().Written;
        }

        if (_cursor < Buffer.Head)
        {
            var stored = Buffer.RecordAt(_cursor);
            stored.Payload.CopyTo(_payload);
            if (stored.Kind != 0 && Buffer.Holds(_cursor))
            {
                record = new LogRecord(stored.Kind, _payload.AsSpan(0, stored.Payload.Length), position);
                _cursor += LogRecord.SizeOf(stored.Payload.Length);
                position = position with { Ahead = position.Ahead + LogRecord.SizeOf(stored.Payload.Length) };
                return true;
            }
        }
        else if (Buffer.WriterIsAlive)
        {
            return false;
        }

        Dispose();
        return false;
    }

    public void Dispose() => Buffer.Dispose();
}
