using System.Runtime.InteropServices;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>
/// The file <c>synced</c>: how far the log was last known to be on disk. It stands outside the segments, so it still shows a
/// loss when the newest of them has been emptied. It is written after each sync, so it can lag behind the disk but never lead it.
/// </summary>
[StructLayout(LayoutKind.Explicit, Size = 48)]
internal struct SyncMarker
{
    public const string FileName = "synced";

    /// <summary><c>TLSYNCED</c>.</summary>
    private const ulong ExpectedMagic = 0x4445_434E_5953_4C54;
    private const int CurrentVersion = 1, CheckedFrom = 16;

    [FieldOffset(16)] public readonly ulong LogId;

    /// <summary>The owner's <see cref="RecordLog.Mark"/> at <see cref="Position"/>.</summary>
    [FieldOffset(40)] public readonly long Mark;

    [FieldOffset(0)] private readonly ulong _magic;
    [FieldOffset(8)] private readonly int _version;
    [FieldOffset(12)] private readonly uint _checksum;
    [FieldOffset(24)] private readonly long _segment;
    [FieldOffset(32)] private readonly long _offset;

    public SyncMarker(ulong logId, LogPosition position, long mark)
    {
        (_magic, _version, LogId, _segment, _offset, Mark) = (ExpectedMagic, CurrentVersion, logId, position.Segment, position.Offset, mark);
        _checksum = ComputeChecksum();
    }

    public readonly LogPosition Position => new(_segment, (int)_offset);

    /// <summary>The marker of a folder; null where there is none that is whole, as in a journal of release 0.1.0.</summary>
    public static SyncMarker? Read(LogFolder folder)
    {
        var marker = default(SyncMarker);
        var bytes = MemoryMarshal.AsBytes(new Span<SyncMarker>(ref marker));
        var descriptor = Libc.OpenFile(folder.MarkerPath, Libc.ForReading);
        var isWhole = Libc.ReadAt(descriptor, bytes, (nuint)bytes.Length, 0) == bytes.Length;
        _ = Libc.Close(descriptor);
        return isWhole && marker is { _magic: ExpectedMagic, _version: CurrentVersion } && marker._checksum == marker.ComputeChecksum() ? marker : null;
    }

    /// <summary>A marker that cannot be written only lags, so a failure is no reason to stop the log.</summary>
    public readonly void Write(LogFolder folder)
    {
        var bytes = MemoryMarshal.AsBytes(new ReadOnlySpan<SyncMarker>(in this));
        var descriptor = Libc.OpenFile(folder.MarkerPath, Libc.ForWriting);
        _ = Libc.WriteAt(descriptor, bytes, (nuint)bytes.Length, 0);
        _ = Libc.Close(descriptor);
    }

    private readonly uint ComputeChecksum() => LogRecord.Checksum(uint.MaxValue, MemoryMarshal.AsBytes(new ReadOnlySpan<SyncMarker>(in this))[CheckedFrom..]);
}
