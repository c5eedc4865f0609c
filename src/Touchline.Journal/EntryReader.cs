using Touchline.Journal.Log;

namespace Touchline.Journal;

/// <summary>Reads the inputs or the events of a journal one by one, and passes over the other kind.</summary>
internal sealed class EntryReader<T>(LogReader log, byte kind)
    where T : unmanaged
{
    private readonly byte[] _payload = GC.AllocateUninitializedArray<byte>(LogRecord.MaxPayload);
    private int _at;
    private int _length;

    /// <summary>The record that the last entry came from.</summary>
    public LogPosition Position { get; private set; }

    public void Seek(LogPosition position)
    {
        log.Seek(position);
        _at = _length;
    }

    public bool TryRead(out T entry)
    {
        while (_at == _length)
        {
            if (!log.TryRead(out var record))
            {
                entry = default;
                return false;
            }

            if (record.Kind == kind)
            {
                record.Payload.CopyTo(_payload);
                (_at, _length, Position) = (0, record.Payload.Length, record.Position);
            }
        }

        ReadOnlySpan<byte> rest = _payload.AsSpan(_at.._length);
        _at = JournalEntries<T>.TryTake(ref rest, out entry) ? _length - rest.Length : throw log.Folder.Damage(Position, "a record is malformed");
        return true;
    }
}
