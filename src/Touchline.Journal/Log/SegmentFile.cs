using System.Runtime.InteropServices;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>
/// The segment being written. Records gather in memory until <see cref="Flush"/> writes them. Direct I/O takes only whole blocks,
/// so the last, partly filled block is kept and written again. The object is used again for later segments.
/// </summary>
internal sealed class SegmentFile(LogFolder folder, bool prefersDirect)
{
    private const int Block = 4096;

    private readonly Memory<byte> _pending = Aligned(2 * LogRecord.MaxPayload);

    /// <summary>The file's first block as it was last written, since direct I/O cannot change the header alone.</summary>
    private readonly Memory<byte> _first = Aligned(Block);

    private SegmentHeader _header;
    private int _descriptor = -1;
    private int _capacity;
    private int _pendingFrom;
    private int _syncError;

    public long Number { get; private set; }

    /// <summary>Where the next record goes; zero until the segment has started.</summary>
    public int Used { get; private set; }

    public int Written { get; private set; }

    public int Synced { get; private set; }

    /// <summary>Whether writes bypass the page cache.</summary>
    public bool IsDirect { get; private set; }

    /// <summary>Opens a segment that <see cref="LogFolder.Reserve"/> has made room in, to write from an offset on.</summary>
    public void Open(LogPosition end, int capacity)
    {
        _descriptor = folder.Open(end.Segment, Libc.ForWriting);
        (Number, Used, Written, Synced, _pendingFrom, _capacity) = (end.Segment, end.Offset, end.Offset, 0, BlockOf(end.Offset), capacity);
        _first.Span.Clear();
        _ = folder.Read(_descriptor, new(Number), _first.Span[..Math.Min(Block, Used)]);
        _ = folder.Read(_descriptor, new(Number, _pendingFrom), _pending.Span[..(Used - _pendingFrom)]);
        _header = MemoryMarshal.Read<SegmentHeader>(_first.Span);
        IsDirect = prefersDirect && Libc.TrySetDirect(_descriptor, true);
    }

    /// <summary>Writes the header, and its magic last, so that no reader finds half of one.</summary>
    public void Start(SegmentHeader header)
    {
        (header.Magic, header.Number, header.Synced) = (0, Number, 0);
        header.Checksum = header.ComputeChecksum();
        WriteHeader(header);
        WriteHeader(header with { Magic = SegmentHeader.ExpectedMagic });
        Used = Written = SegmentHeader.Size;
    }

    /// <summary>Notes in the header of a resumed segment who writes it now.</summary>
    public void TakeOver(JournalSync sync) => WriteHeader(_header with { Boot = SegmentHeader.ThisBoot, Sync = sync });

    /// <summary>Whether the segment has started, and a record fits with room left for the seal.</summary>
    public bool Fits(int payloadLength) => Used > 0 && Used + LogRecord.SizeOf(payloadLength) + LogRecord.PrefixSize <= _capacity;

    public void Append(byte kind, ReadOnlySpan<byte> payload)
    {
        var size = LogRecord.SizeOf(payload.Length);
        if (Used - _pendingFrom + size > _pending.Length)
        {
            Flush();
        }

        var record = _pending.Span.Slice(Used - _pendingFrom, size);
        var padded = record[LogRecord.PrefixSize..];
        payload.CopyTo(padded);
        padded[payload.Length..].Clear();
        MemoryMarshal.Write(record, LogRecord.Prefix(kind, payload.Length, padded, new(Number, Used)));
        Used += size;
    }

    /// <summary>Hands the records to the kernel, after which they outlive the process.</summary>
    public void Flush()
    {
        if (Written == Used)
        {
            return;
        }

        var length = Used - _pendingFrom;
        var blocks = _pending.Span[..BlockOf(length + Block - 1)];
        if (IsDirect)
        {
            blocks[length..].Clear();
            if (_pendingFrom == 0)
            {
                MemoryMarshal.Write(blocks, _header);
                blocks[..Block].CopyTo(_first.Span);
            }

            Write(blocks, _pendingFrom);
        }
        else
        {
            Write(blocks[(Written - _pendingFrom)..length], Written);
        }

        if (length >= Block)
        {
            blocks[BlockOf(length)..length].CopyTo(blocks);
        }

        (Written, _pendingFrom) = (Used, BlockOf(Used));
    }

    /// <summary>Forces the records to disk. The kernel reports a failed sync only once, so the failure is remembered here.</summary>
    public void Sync()
    {
        Flush();
        if (_syncError == 0 && Synced < Used && Libc.SyncData(_descriptor) != 0)
        {
            _syncError = LogFolder.LastError;
        }

        Synced = _syncError == 0 ? Used : throw folder.Failure("sync", Number, _syncError);
    }

    /// <summary>Notes in the header how much is on disk, and says whether that is news.</summary>
    public bool NoteSynced()
    {
        if (Synced == 0 || Synced == _header.Synced)
        {
            return false;
        }

        WriteHeader(_header with { Synced = Synced });
        return true;
    }

    /// <summary>Cuts off the space that a synced segment did not use, and closes it.</summary>
    public void Finish()
    {
        if (Libc.Truncate(_descriptor, Math.Max(Used, SegmentHeader.Size)) != 0 || Libc.SyncFile(_descriptor) != 0)
        {
            throw folder.Failure("finish", Number, LogFolder.LastError);
        }

        Close();
    }

    public void Close()
    {
        _ = Libc.Close(_descriptor);
        _descriptor = -1;
    }

    private static int BlockOf(int offset) => offset & -Block;

    private static Memory<byte> Aligned(int length)
    {
        var bytes = GC.AllocateArray<byte>(length + Block, pinned: true);
        return bytes.AsMemory((int)(-Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0) & (Block - 1)), length);
    }

    private void WriteHeader(in SegmentHeader header)
    {
        _header = header;
        MemoryMarshal.Write(_first.Span, header);
        Write(_first.Span[..(IsDirect ? Block : SegmentHeader.Size)], 0);
    }

    private void Write(ReadOnlySpan<byte> bytes, long offset)
    {
        while (!bytes.IsEmpty)
        {
            var written = (int)Libc.WriteAt(_descriptor, bytes, (nuint)bytes.Length, offset);
            var error = written < 0 ? LogFolder.LastError : 0;
            if (error == Libc.InvalidArgument && IsDirect)
            {
                // Some file systems accept direct I/O when the file is opened, and then refuse blocks of this size.
                IsDirect = Libc.TrySetDirect(_descriptor, false) ? false : throw folder.Failure("write", Number, error);
            }
            else if (error is not (0 or Libc.Interrupted))
            {
                throw folder.Failure("write", Number, error);
            }

            bytes = bytes[Math.Max(0, written)..];
            offset += Math.Max(0, written);
        }
    }
}
