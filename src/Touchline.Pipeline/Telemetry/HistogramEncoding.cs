using System.Buffers.Binary;

namespace Touchline.Pipeline.Telemetry;

/// <summary>
/// HdrHistogram's compressed encoding, version 2. The library's own encoder omits zlib's checksum, which Java's reader demands,
/// and <c>ZLibStream</c> allocates; so the already compact counts go into one stored zlib block.
/// </summary>
internal static class HistogramEncoding
{
    public const int MaxLength = OuterHeader + ZlibHeader + InnerHeader + (9 * LatencyHistogram.BucketCount) + sizeof(uint);

    private const int CompressedCookie = 0x1c849314, Cookie = 0x1c849313;
    private const int OuterHeader = 8, ZlibHeader = 7, InnerHeader = 40;

    public static int Write(Span<byte> destination, LatencyCounts counts)
    {
        var zlib = destination[OuterHeader..];
        var plain = zlib[ZlibHeader..];
        plain = plain[..WritePlain(plain, counts.Buckets)];

        // Deflate with a 32 KiB window; then the last block, stored, with its length and that length's complement.
        (zlib[0], zlib[1], zlib[2]) = (0x78, 0x01, 0x01);
        BinaryPrimitives.WriteUInt16LittleEndian(zlib[3..], (ushort)plain.Length);
        BinaryPrimitives.WriteUInt16LittleEndian(zlib[5..], (ushort)~plain.Length);
        BinaryPrimitives.WriteUInt32BigEndian(zlib[(ZlibHeader + plain.Length)..], Adler32(plain));

        var zlibLength = ZlibHeader + plain.Length + sizeof(uint);
        BinaryPrimitives.WriteInt32BigEndian(destination, CompressedCookie);
        BinaryPrimitives.WriteInt32BigEndian(destination[4..], zlibLength);
        return OuterHeader + zlibLength;
    }

    private static int WritePlain(Span<byte> destination, ReadOnlySpan<long> buckets)
    {
        var length = InnerHeader;

        // A run of empty buckets is written as its negated length.
        for (int empty; (empty = buckets.IndexOfAnyExcept(0)) >= 0; buckets = buckets[Math.Max(empty, 1)..])
        {
            length += WriteZigZag(destination[length..], empty > 0 ? -empty : buckets[0]);
        }

        BinaryPrimitives.WriteInt32BigEndian(destination, Cookie);
        BinaryPrimitives.WriteInt32BigEndian(destination[4..], length - InnerHeader);
        BinaryPrimitives.WriteInt32BigEndian(destination[8..], 0);
        BinaryPrimitives.WriteInt32BigEndian(destination[12..], LatencyHistogram.SignificantDigits);
        BinaryPrimitives.WriteInt64BigEndian(destination[16..], 1);
        BinaryPrimitives.WriteInt64BigEndian(destination[24..], LatencyHistogram.HighestNanos - 1);
        BinaryPrimitives.WriteDoubleBigEndian(destination[32..], 1);
        return length;
    }

    private static int WriteZigZag(Span<byte> destination, long value)
    {
        var length = 0;
        var rest = (ulong)((value << 1) ^ (value >> 63));
        for (; rest >= 0x80; rest >>= 7)
        {
            destination[length++] = (byte)(rest | 0x80);
        }

        destination[length] = (byte)rest;
        return length + 1;
    }

    private static uint Adler32(ReadOnlySpan<byte> bytes)
    {
        const uint modulus = 65_521;
        uint low = 1, high = 0;
        foreach (var value in bytes)
        {
            low = (low + value) % modulus;
            high = (high + low) % modulus;
        }

        return (high << 16) | low;
    }
}
