using System.Runtime.CompilerServices;
using Touchline.Pipeline.Linux;

namespace Touchline.Pipeline.Journaling;

/// <summary>
/// A segment being written through a shared mapping, so that a record outlives the process as soon as it is stored.
/// One thread appends; another may sync and prepare pages meanwhile. The object is used again for later segments.
/// </summary>
internal sealed unsafe class MappedSegment(LogFolder folder)
{
    private const int ReadAndWrite = 3, Shared = 1, AndWait = 4, Release = 4, FaultInForWriting = 23;

    /// <summary>What <see cref="PreparePages"/> keeps ready: a tenth of a second at 20 MB a second.</summary>
    private const int BytesAhead = 2 << 20;

    private int _descriptor = -1;
    private byte* _start;
    private int _used;
    private int _synced;
    private int _released;

    public long Number { get; private set; }

    public int Capacity { get; private set; }

    public int Used => Volatile.Read(ref _used);

    public ref SegmentHeader Header => ref *(SegmentHeader*)_start;

    /// <summary>Maps a segment, emptied from an offset on. Its space is reserved first, so a full disk fails here and never in a store.</summary>
    public void Open(LogPosition end, int capacity)
    {
        (Number, Capacity) = (end.Segment, Math.Max(capacity, end.Offset + LogRecord.PrefixSize));
        (_used, _synced, _released) = (end.Offset, 0, 0);
        _descriptor = folder.Open(Number, Libc.ForWriting);
        if (MapAndReserve() is not 0 and var error)
        {
            _ = Libc.Truncate(_descriptor, _used);
            Close();
            throw folder.Failure("reserve", Number, error);
        }
    }

    public void Start(SegmentHeader header)
    {
        (header.Magic, header.Number, header.Synced) = (0, Number, 0);
        header.Checksum = header.ComputeChecksum();
        Header = header;
        Volatile.Write(ref Header.Magic, SegmentHeader.ExpectedMagic);
        Volatile.Write(ref _used, SegmentHeader.Size);
    }

    /// <summary>Whether the segment has started, and a record fits with room left for the seal.</summary>
    public bool Fits(int payloadLength) => _used > 0 && _used + LogRecord.SizeOf(payloadLength) + LogRecord.PrefixSize <= Capacity;

    /// <summary>Stores a record that fits. Its prefix goes last, in one store, so a kill leaves all of the record or none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(byte kind, ReadOnlySpan<byte> payload)
    {
        var size = LogRecord.SizeOf(payload.Length);
        var padded = new Span<byte>(_start + _used + LogRecord.PrefixSize, size - LogRecord.PrefixSize);
        payload.CopyTo(padded);
        Volatile.Write(ref *(ulong*)(_start + _used), LogRecord.Prefix(kind, payload.Length, padded, new(Number, _used)));
        Volatile.Write(ref _used, _used + size);
    }

    /// <summary>Takes the page faults of the next records now, and gives back the memory of those long written.</summary>
    public void PreparePages()
    {
        // Both are advice: an older kernel or locked memory refuses it, and only speed depends on it.
        var page = PageOf(Used);
        _ = Libc.AdvisePages(_start + page, (nuint)Math.Min(BytesAhead, Capacity - page), FaultInForWriting);
        if (page - _released >= BytesAhead)
        {
            _ = Libc.AdvisePages(_start + _released, (nuint)(page - _released), Release);
            _released = page;
        }
    }

    /// <summary>Forces the records to disk, and leaves alone the pages that are ready for the next.</summary>
    public void Sync()
    {
        var (page, used) = (PageOf(_synced), Used);
        if (used > _synced && Libc.SyncPages(_start + page, (nuint)(used - page), AndWait) != 0)
        {
            throw folder.Failure("sync", Number, LogFolder.LastError);
        }

        _synced = used;
    }

    /// <summary>Notes in the header how much is on disk.</summary>
    public void NoteSynced()
    {
        if (_synced > 0 && Header.Synced != _synced)
        {
            Header.Synced = _synced;
        }
    }

    /// <summary>Syncs the segment, cuts off the space that it did not use, and closes it.</summary>
    public void Finish()
    {
        Sync();
        NoteSynced();
        if (Libc.Truncate(_descriptor, _used) != 0 || Libc.SyncFile(_descriptor) != 0)
        {
            throw folder.Failure("finish", Number, LogFolder.LastError);
        }

        Close();
    }

    public void Close()
    {
        if (_start is not null)
        {
            _ = Libc.UnmapFile(_start, (nuint)Capacity);
        }

        _ = Libc.Close(_descriptor);
        (_descriptor, Capacity) = (-1, 0);
        _start = null;
    }

    private static int PageOf(int offset) => offset & -Environment.SystemPageSize;

    private int MapAndReserve()
    {
        var start = Libc.MapFile(null, (nuint)Capacity, ReadAndWrite, Shared, _descriptor, 0);
        _start = (nint)start == -1 ? null : start;
        if (_start is null || Libc.Truncate(_descriptor, _used) != 0)
        {
            return LogFolder.LastError;
        }

        // Before the file grows again, or its zeros would look like records that were synced and then lost.
        if (_used > 0 && Header.Synced > _used)
        {
            Header.Synced = _used;
        }

        return Libc.Reserve(_descriptor, 0, Capacity);
    }
}
