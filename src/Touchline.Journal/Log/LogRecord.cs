using System.Numerics;
using System.Runtime.InteropServices;

namespace Touchline.Journal.Log;

/// <summary>What a log holds, so that one process never resumes from another's.</summary>
/// <param name="Name">Up to 24 bytes, such as <c>engine</c>.</param>
/// <param name="Version">The version of the records and snapshots.</param>
/// <param name="ReadMark">Finds the <see cref="RecordLog.Mark"/> in the records that hold it.</param>
internal readonly record struct LogContent(string Name, int Version, MarkReader? ReadMark = null)
{
    public long MarkAfter(long mark, byte kind, ReadOnlySpan<byte> payload) => ReadMark?.Invoke(kind, payload) ?? mark;
}

/// <summary>The owner's mark after a record; null where the record does not change it.</summary>
internal delegate long? MarkReader(byte kind, ReadOnlySpan<byte> payload);

/// <summary>A place in a log. Offset zero is the start of a segment.</summary>
internal readonly record struct LogPosition(long Segment, int Offset = 0)
{
    /// <summary>The bytes of the owner's records that lie between the offset and the place. A record still in the buffer has no offset of its own.</summary>
    public long Ahead { get; init; }

    /// <summary>Compares segments and offsets only.</summary>
    public bool IsBefore(LogPosition other) => Segment < other.Segment || (Segment == other.Segment && Offset < other.Offset);
}

/// <summary>
/// One record: a word of checksum (32 bits), length (24) and kind (8), then the payload, padded with zeros to a whole word.
/// </summary>
internal readonly ref struct LogRecord(byte kind, ReadOnlySpan<byte> payload, LogPosition position)
{
    public const int MaxPayload = 512 << 10;
    public const int PrefixSize = sizeof(ulong);

    /// <summary>A log's owner numbers its kinds from 1 to this. The rest are the log's own.</summary>
    public const byte MaxOwnerKind = 239;

    public const byte SnapshotStart = 240, SnapshotPart = 241, SnapshotEnd = 242;

    /// <summary>Ends a segment: the log goes on in the next.</summary>
    public const byte Seal = 255;

    public byte Kind { get; } = kind;

    /// <summary>Valid until the reader moves again.</summary>
    public ReadOnlySpan<byte> Payload { get; } = payload;

    public LogPosition Position { get; } = position;

    public static int SizeOf(int payloadLength) => PrefixSize + ((payloadLength + 7) & ~7);

    public static int LengthIn(ulong prefix) => (int)(prefix >> 32) & 0xFF_FFFF;

    public static byte KindIn(ulong prefix) => (byte)(prefix >> 56);

    public static ulong ShapeOf(byte kind, int length) => ((ulong)kind << 56) | ((ulong)length << 32);

    public static void Validate(byte kind, int length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(kind - 1u, MaxOwnerKind, nameof(kind));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, MaxPayload);
    }

    public static bool IsPlausible(ulong prefix) => KindIn(prefix) != 0 && LengthIn(prefix) <= MaxPayload;

    /// <summary>The checksum covers the position too, so a record is valid nowhere else.</summary>
    public static ulong Prefix(byte kind, int length, ReadOnlySpan<byte> padded, LogPosition position)
    {
        var shape = ShapeOf(kind, length);
        var seed = BitOperations.Crc32C(BitOperations.Crc32C(uint.MaxValue, (ulong)position.Segment), shape | (uint)position.Offset);
        return shape | Checksum(seed, padded);
    }

    /// <summary>CRC-32C of whole words.</summary>
    public static uint Checksum(uint seed, ReadOnlySpan<byte> bytes)
    {
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            seed = BitOperations.Crc32C(seed, word);
        }

        return ~seed;
    }
}
