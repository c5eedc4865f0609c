using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>Says that the owner's records after a position in the segments are those of the buffer from a cursor on.</summary>
internal readonly record struct Checkpoint(LogPosition Position, long Cursor);

/// <summary>
/// A ring of a log's newest records, in a mapped file that outlives its writer. A cursor counts the bytes of all records ever
/// appended, and a record that starts near the ring's end runs on into spare room after it. One thread appends, one notes
/// checkpoints, and any process may read. The object can be opened again after it is closed, and reading does not allocate.
/// </summary>
internal sealed unsafe class LogBuffer : IDisposable
{
    /// <summary><c>TLBUFFER</c>.</summary>
    private const ulong ExpectedMagic = 0x5245_4646_5542_4C54;
    private const int CurrentVersion = 1, FolderAt = 512, RecordsAt = 8192, CacheLine = 64;
    private const int MaxRecord = LogRecord.PrefixSize + LogRecord.MaxPayload;
    private const int Read = 1, ReadAndWrite = 3, Shared = 1, Populate = 0x8000, DontFork = 10;

    private int _descriptor = -1;
    private Header* _header;
    private long _length;
    private int _capacity;

    // The appending thread's own copies, so that it reads nothing that another thread writes.
    private byte* _next;
    private long _head;
    private long _limit;

    public bool IsOpen => _header is not null;

    public ulong LogId => _header->LogId;

    /// <summary>The cursor after the newest record.</summary>
    public long Head => Volatile.Read(ref _header->Head);

    /// <summary>How many bytes may wait to be written. The rest of the ring is for the record that is being appended.</summary>
    public int UsableBytes => _capacity - MaxRecord;

    public bool WriterIsAlive => WriterLock.IsHeld(_descriptor);

    /// <summary>The full path of the log's folder when the buffer was made.</summary>
    public string Folder => Encoding.UTF8.GetString(MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)_header + FolderAt));

    private byte* Records => (byte*)_header + RecordsAt;

    /// <summary>Makes and locks a new buffer, and takes all its page faults now.</summary>
    /// <exception cref="IOException">The file cannot be made, or there is no room for it.</exception>
    public static LogBuffer Create(string path, UnixFileMode mode, int capacity, string folder, ulong logId, Checkpoint start)
    {
        var buffer = new LogBuffer { _capacity = capacity & -LogRecord.PrefixSize };
        buffer._descriptor = Libc.OpenFile(LogFolder.Utf8(path), Libc.ForWriting | Libc.OnlyIfNew, (int)mode);
        var length = RecordsAt + (long)buffer._capacity + MaxRecord;
        var error = buffer._descriptor < 0 || !WriterLock.TryTake(buffer._descriptor) ? LogFolder.LastError : Libc.Reserve(buffer._descriptor, 0, length);
        if (error != 0 || !buffer.TryMap(length, ReadAndWrite, Shared | Populate))
        {
            var failure = Libc.Failure($"cannot make the journal's buffer {path}", error != 0 ? error : LogFolder.LastError);
            _ = buffer._descriptor < 0 ? 0 : Libc.RemoveFile(LogFolder.Utf8(path));
            buffer.Dispose();
            throw failure;
        }

        buffer.Start(folder, logId, start);
        return buffer;
    }

    /// <summary>Opens a buffer to read, if there is one that was made since the host booted, and by the owner of the link to it.</summary>
    public bool TryOpen(ReadOnlySpan<byte> path)
    {
        Dispose();
        _descriptor = Libc.OpenFile(path, Libc.ForReading | Libc.WithoutWaiting);
        var length = _descriptor < 0 ? 0 : Libc.LengthOf(_descriptor);
        if (length > RecordsAt + (3 * MaxRecord) && Libc.OwnerOf(_descriptor) is var owner && (owner == 0 || owner == Libc.OwnerOfLink(path))
            && TryMap(length, Read, Shared)
            && Volatile.Read(ref _header->Magic) == ExpectedMagic && _header->Version == CurrentVersion && _header->Boot == SegmentHeader.ThisBoot
            && RecordsAt + (long)(_capacity = _header->Capacity) + MaxRecord == length)
        {
            return true;
        }

        Dispose();
        return false;
    }

    /// <summary>Appends a record, unless that would overwrite one that is not yet written. Readers and a kill find all of it or none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAppend(byte kind, ReadOnlySpan<byte> payload)
    {
        var size = LogRecord.SizeOf(payload.Length);
        if (_head + size > _limit && _head + size > RenewLimit())
        {
            return false;
        }

        *(ulong*)_next = LogRecord.ShapeOf(kind, payload.Length);
        payload.CopyTo(new Span<byte>(_next + LogRecord.PrefixSize, payload.Length));
        Volatile.Write(ref _header->Head, _head += size);
        _next += size;
        _next -= _next >= Records + _capacity ? _capacity : 0;
        return true;
    }

    /// <summary>Brings the memory of the next few records into the appending core's cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch()
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(_next);
            Sse.Prefetch0(_next + CacheLine);
            Sse.Prefetch0(_next + (2 * CacheLine));
            Sse.Prefetch0(_next + (3 * CacheLine));
        }
    }

    /// <summary>The record at a cursor before <see cref="Head"/>. Beside a live writer, copy it and then ask <see cref="Holds"/>.</summary>
    /// <returns>Kind zero where the bytes are no record's.</returns>
    public LogRecord RecordAt(long cursor)
    {
        var start = Records + ((ulong)cursor % (ulong)_capacity);
        var prefix = *(ulong*)start;
        return LogRecord.IsPlausible(prefix) ? new(LogRecord.KindIn(prefix), new(start + LogRecord.PrefixSize, LogRecord.LengthIn(prefix)), default) : default;
    }

    /// <summary>Whether the ring has not yet come round to a cursor.</summary>
    public bool Holds(long cursor)
    {
        Volatile.ReadBarrier();
        return Head - cursor is >= 0 and var behind && behind <= UsableBytes;
    }

    /// <summary>How far the records are in the segments, and how far those are on disk.</summary>
    public (Checkpoint Written, Checkpoint Synced) ReadCheckpoints()
    {
        while (true)
        {
            var turn = Volatile.Read(ref _header->Turn);
            var slot = (turn & 1) == 0 ? _header->Even : _header->Odd;
            Volatile.ReadBarrier();
            if (Volatile.Read(ref _header->Turn) == turn)
            {
                return (slot.Written, slot.Synced);
            }
        }
    }

    /// <summary>Frees the room of written records. Two slots take turns, so that a kill in mid-change leaves the last one whole.</summary>
    public void NoteCheckpoints(Checkpoint written, Checkpoint synced)
    {
        if (ReadCheckpoints() is var last && (last.Written.Position != written.Position || last.Synced.Position != synced.Position))
        {
            ((_header->Turn & 1) == 0 ? ref _header->Odd : ref _header->Even) = new Slot { Written = written, Synced = synced };
            Interlocked.Increment(ref _header->Turn);
        }
    }

    public void Dispose()
    {
        if (IsOpen)
        {
            _ = Libc.UnmapFile((byte*)_header, (nuint)_length);
        }

        if (_descriptor >= 0)
        {
            WriterLock.Release(_descriptor);
        }

        _descriptor = -1;
        _header = null;
        _limit = 0;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private long RenewLimit()
    {
        ObjectDisposedException.ThrowIf(!IsOpen, this);
        return _limit = ReadCheckpoints().Written.Cursor + UsableBytes;
    }

    private bool TryMap(long length, int protection, int flags)
    {
        var start = Libc.MapFile(null, (nuint)length, protection, flags, _descriptor, 0);
        _header = (nint)start == -1 ? null : (Header*)start;
        _length = length;
        return IsOpen;
    }

    private void Start(string folder, ulong logId, Checkpoint start)
    {
        _ = Libc.AdvisePages((byte*)_header, (nuint)_length, DontFork);
        for (long at = 0; at < _length; at += Environment.SystemPageSize)
        {
            Volatile.Write(ref ((byte*)_header)[at], 0);
        }

        Encoding.UTF8.GetBytes(folder, new Span<byte>((byte*)_header + FolderAt, RecordsAt - FolderAt - 1));
        var slot = new Slot { Written = start, Synced = start };
        *_header = new Header { Version = CurrentVersion, Capacity = _capacity, LogId = logId, Boot = SegmentHeader.ThisBoot, Even = slot };
        _next = Records + (start.Cursor % _capacity);
        _head = _header->Head = start.Cursor;
        RenewLimit();
        Volatile.Write(ref _header->Magic, ExpectedMagic);
    }

    private struct Slot
    {
        public Checkpoint Written, Synced;
    }

    /// <summary>What each thread writes has cache lines of its own.</summary>
    [StructLayout(LayoutKind.Explicit, Size = FolderAt)]
    private struct Header
    {
        [FieldOffset(0)] public ulong Magic;
        [FieldOffset(8)] public int Version;
        [FieldOffset(12)] public int Capacity;
        [FieldOffset(16)] public ulong LogId;
        [FieldOffset(24)] public Guid Boot;
        [FieldOffset(128)] public long Head;
        [FieldOffset(256)] public long Turn;
        [FieldOffset(320)] public Slot Even;
        [FieldOffset(384)] public Slot Odd;
    }
}
