using System.Runtime.InteropServices;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>A buffered view of one segment, which may be growing.</summary>
internal sealed class SegmentWindow(LogFolder folder) : IDisposable
{
    /// <summary>Reads start small, since a follower mostly finds nothing new, and double while they find records.</summary>
    private const int LeastRead = 1 << 10, MostRead = 128 << 10;

    private readonly byte[] _buffer = GC.AllocateUninitializedArray<byte>(LogRecord.SizeOf(LogRecord.MaxPayload));
    private int _descriptor = -1;
    private int _from;
    private int _length;
    private int _nextRead = LeastRead;

    /// <summary>The open segment; zero for none.</summary>
    public long Segment { get; private set; }

    public long FileLength => Libc.LengthOf(_descriptor);

    /// <summary>Whether the buffer has been filled since <see cref="Sync"/>.</summary>
    public bool IsUnsynced { get; private set; }

    /// <summary>Opens a segment, and says whether it exists.</summary>
    public bool Open(long segment)
    {
        Dispose();
        _descriptor = folder.Open(segment);
        Segment = _descriptor < 0 ? 0 : segment;
        return _descriptor >= 0;
    }

    public SegmentHeader? ReadHeader() => folder.ReadHeader(_descriptor, Segment);

    /// <summary>The word at an offset; zero where the file has none.</summary>
    public ulong PrefixAt(int offset) => MemoryMarshal.TryRead(Read(offset, LogRecord.PrefixSize), out ulong prefix) ? prefix : 0;

    /// <summary>Reads the record at an offset, if a whole and sound one is there.</summary>
    public bool TryRead(int offset, out LogRecord record)
    {
        record = default;
        var prefix = PrefixAt(offset);
        if (!LogRecord.IsPlausible(prefix))
        {
            return false;
        }

        var (kind, length, position) = (LogRecord.KindIn(prefix), LogRecord.LengthIn(prefix), new LogPosition(Segment, offset));
        var bytes = Read(offset, LogRecord.SizeOf(length));
        if (bytes.Length < LogRecord.SizeOf(length) || LogRecord.Prefix(kind, length, bytes[LogRecord.PrefixSize..], position) != prefix)
        {
            return false;
        }

        record = new LogRecord(kind, bytes.Slice(LogRecord.PrefixSize, length), position);
        return true;
    }

    /// <summary>Bytes of the file; fewer than asked at its end.</summary>
    public ReadOnlySpan<byte> Read(int offset, int count)
    {
        if (offset < _from || offset - _from > _length - count)
        {
            _length = folder.Read(_descriptor, new(Segment, offset), _buffer.AsSpan(0, Math.Max(count, _nextRead)));
            (_from, _nextRead, IsUnsynced) = (offset, Math.Min(2 * _nextRead, MostRead), true);
        }

        return _buffer.AsSpan(offset - _from, Math.Min(count, _length - (offset - _from)));
    }

    /// <summary>Drops the buffer, so that the next read sees what has been written since.</summary>
    public void Forget() => (_length, _nextRead) = (0, LeastRead);

    /// <summary>Waits until what has been read is on disk. A file system that cannot sync, such as a read-only one, has nothing to lose.</summary>
    public void Sync()
    {
        _ = Libc.SyncFile(_descriptor);
        IsUnsynced = false;
    }

    public void Dispose()
    {
        _ = Libc.Close(_descriptor);
        (_descriptor, Segment) = (-1, 0);
        Forget();
    }
}
