using System.Runtime.CompilerServices;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>
/// A segment being written through a shared mapping, so that a record outlives the process as soon as it is stored.
/// One thread appends; another may sync and prepare pages meanwhile. The object is used again for later segments.
/// </summary>
internal sealed unsafe class MappedSegment(LogFolder folder)
{
    private const int ReadAndWrite = 3, Shared = 1, AndWait = 4, StartWriting = 2, NoReadAhead = 1, Release = 4, FaultInForWriting = 23;

    /// <summary>Either is some tens of microseconds of the kernel's work.</summary>
    private const int BytesPreparedAtOnce = 64 << 10, BytesReleasedAtOnce = 256 << 10;

    private int _descriptor = -1;
    private byte* _start;
    private int _used;
    private int _synced;
    private int _released;
    private int _prepared;

    public long Number { get; private set; }

    public int Capacity { get; private set; }

    public int Used => Volatile.Read(ref _used);

    public ref SegmentHeader Header => ref *(SegmentHeader*)_start;

    /// <summary>Maps a segment, emptied from an offset on. Its space is reserved first, so a full disk fails here and never in a store.</summary>
    public void Open(LogPosition end, int capacity)
    {
        (Number, Capacity) = (end.Segment, Math.Max(capacity, end.Offset + LogRecord.PrefixSize));
        (_used, _synced, _released, _prepared) = (end.Offset, 0, PageOf(end.Offset), 0);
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

    /// <summary>The bytes past the last record whose page faults have been taken.</summary>
    public int BytesReady => Math.Max(0, _prepared - Used);

    /// <summary>Takes a few more page faults ahead of the records, unless so many bytes are ready. Says whether it did.</summary>
    public bool PreparePages(int bytesAhead)
    {
        var from = Math.Max(_prepared, PageOf(Used));
        if (BytesReady >= bytesAhead || from >= Capacity)
        {
            return false;
        }

        _prepared = Math.Min(from + BytesPreparedAtOnce, Capacity);
        Advise(from, _prepared, FaultInForWriting);
        return true;
    }

    /// <summary>In a quiet market the kernel writes prepared pages back before they are used, after which they would fault again.</summary>
    public void PrepareNextPagesAgain()
    {
        var page = PageOf(Used);
        Advise(page, Math.Min(page + BytesPreparedAtOnce, _prepared), FaultInForWriting);
    }

    /// <summary>
    /// Unmaps a lot of full pages, if there is one, and starts them on their way to disk. To write a page that was still mapped,
    /// the kernel would have to interrupt the writer's core.
    /// </summary>
    public bool ReleasePages()
    {
        if (Used - _released < BytesReleasedAtOnce)
        {
            return false;
        }

        Advise(_released, _released + BytesReleasedAtOnce, Release);
        _ = Libc.SyncRange(_descriptor, _released, BytesReleasedAtOnce, StartWriting);
        _released += BytesReleasedAtOnce;
        return true;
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

    /// <summary>An older kernel or locked memory refuses some advice, and only speed depends on it.</summary>
    private void Advise(int from, int until, int advice) => _ = Libc.AdvisePages(_start + from, (nuint)Math.Max(0, until - from), advice);

    private int MapAndReserve()
    {
        var start = Libc.MapFile(null, (nuint)Capacity, ReadAndWrite, Shared, _descriptor, 0);
        _start = (nint)start == -1 ? null : start;
        if (_start is null || Libc.Truncate(_descriptor, _used) != 0)
        {
            return LogFolder.LastError;
        }

        Advise(0, Capacity, NoReadAhead);

        // Before the file grows again, or its zeros would look like records that were synced and then lost.
        if (_used > 0 && Header.Synced > _used)
        {
            Header.Synced = _used;
        }

        return Libc.Reserve(_descriptor, 0, Capacity);
    }
}
