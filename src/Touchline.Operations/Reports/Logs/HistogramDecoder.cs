using System.Buffers.Binary;
using System.IO.Compression;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Operations.Reports.Logs;

/// <summary>Reads HdrHistogram's compressed encoding, version 2, at any precision.</summary>
internal sealed class HistogramDecoder
{
    private const int CompressedCookie = 0x1c849304, Cookie = 0x1c849303, WordSizeBits = 0xf0;
    private const int OuterHeader = 8, InnerHeader = 40;
    private const int MaxCountsLength = 16 << 20;

    private byte[] _counts = new byte[1 << 12];

    /// <summary>Adds the histogram's counts to others.</summary>
    /// <exception cref="FormatException">The text is no such histogram.</exception>
    public void Decode(string base64, LatencyCounts into)
    {
        var bytes = new byte[base64.Length];
        if (!Convert.TryFromBase64String(base64, bytes, out var length) || length < OuterHeader || !Has(bytes, CompressedCookie))
        {
            throw new FormatException("the last field is not a compressed histogram of whole numbers, version 2");
        }

        try
        {
            if (BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(4)) > length - OuterHeader)
            {
                throw new EndOfStreamException();
            }

            using var plain = new ZLibStream(new MemoryStream(bytes, OuterHeader, length - OuterHeader), CompressionMode.Decompress);
            Decode(plain, into);
        }
        catch (Exception damage) when (damage is InvalidDataException or IOException)
        {
            throw new FormatException("the histogram is damaged or cut short");
        }
    }

    private static bool Has(ReadOnlySpan<byte> header, int cookie) => (BinaryPrimitives.ReadInt32BigEndian(header) & ~WordSizeBits) == cookie;

    private void Decode(Stream plain, LatencyCounts into)
    {
        Span<byte> header = stackalloc byte[InnerHeader];
        plain.ReadExactly(header);
        var length = BinaryPrimitives.ReadInt32BigEndian(header[4..]);
        var digits = BinaryPrimitives.ReadInt32BigEndian(header[12..]);
        var lowest = BinaryPrimitives.ReadInt64BigEndian(header[16..]);
        if (!Has(header, Cookie) || (uint)length > MaxCountsLength || (uint)digits > 5 || lowest < 1)
        {
            throw new InvalidDataException();
        }

        _counts = _counts.Length >= length ? _counts : new byte[length];
        plain.ReadExactly(_counts, 0, length);

        // Reading on to the end is what checks zlib's checksum.
        if (plain.ReadByte() >= 0)
        {
            throw new InvalidDataException();
        }

        AddCounts(_counts.AsSpan(0, length), stepBits: (int)Math.Ceiling(Math.Log2(2 * Math.Pow(10, digits))) - 1, (int)long.Log2(lowest), into);
    }

    /// <summary>Each doubling of the value has 2^<paramref name="stepBits"/> buckets. A negative count is a run of empty ones.</summary>
    private static void AddCounts(ReadOnlySpan<byte> counts, int stepBits, int unitBits, LatencyCounts into)
    {
        for (long bucket = 0; !counts.IsEmpty;)
        {
            var count = ReadZigZag(ref counts);
            var doublings = Math.Max(0, (bucket >> stepBits) - 1);
            if (count < -int.MaxValue || doublings + unitBits + stepBits > 61)
            {
                throw new InvalidDataException();
            }

            if (count > 0)
            {
                into.Add(((bucket - (doublings << stepBits) + 1) << ((int)doublings + unitBits)) - 1, count);
            }

            bucket += count < 0 ? -count : 1;
        }
    }

    /// <summary>Seven bits a byte, but all eight of a ninth.</summary>
    private static long ReadZigZag(ref ReadOnlySpan<byte> bytes)
    {
        ulong value = 0;
        for (var at = 0; at < bytes.Length; at++)
        {
            var isLast = bytes[at] < 0x80 || at == 8;
            value |= (ulong)(isLast ? bytes[at] : bytes[at] & 0x7f) << (7 * at);
            if (isLast)
            {
                bytes = bytes[(at + 1)..];
                return (long)(value >> 1) ^ -(long)(value & 1);
            }
        }

        throw new InvalidDataException();
    }
}
