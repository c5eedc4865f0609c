using System.IO.Compression;
using Touchline.Market;
using ZstdSharp;

namespace Touchline.Files.Streams;

/// <summary>Tells a file's compression by its first bytes, and undoes it.</summary>
internal static class Compression
{
    /// <summary>Enough bytes to tell every format.</summary>
    public const int HeadLength = 16;

    private const int MostLayers = 4;

    public static bool IsZip(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    /// <summary>The stream without its layers of gzip and zstd. It owns the one given.</summary>
    public static PeekStream Unpack(PeekStream stream, string name)
    {
        try
        {
            for (var layers = 0; Peel(stream, name) is { } inner; layers++)
            {
                stream = inner;
                if (layers == MostLayers)
                {
                    throw new InputException(name, $"the file is compressed more than {MostLayers} times over", "Unpack it first.");
                }
            }

            return stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private static PeekStream? Peel(PeekStream stream, string name) => stream.Peek(HeadLength) switch
    {
        [0x1F, 0x8B, ..] => new(new GZipStream(stream, CompressionMode.Decompress), name, "gzip"),
        [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => new(Unzstd(stream), name, "zstd"),
        [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => throw Unread(name, "xz", "xz -dc"),
        [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] => throw Unread(name, "bzip2", "bzip2 -dc"),
        [0x04, 0x22, 0x4D, 0x18, ..] => throw Unread(name, "lz4", "lz4 -dc"),
        [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => throw Unread(name, "7-Zip", "7z x -so"),
        _ => null,
    };

    /// <summary>Accepts the 2 GiB window of <c>zstd --long=31</c>. The decoder touches only as much of it as the data fills.</summary>
    private static DecompressionStream Unzstd(Stream stream)
    {
        var unpacked = new DecompressionStream(stream, leaveOpen: false);
        unpacked.SetParameter(ZstdSharp.Unsafe.ZSTD_dParameter.ZSTD_d_windowLogMax, 31);
        return unpacked;
    }

    private static InputException Unread(string name, string packing, string command) =>
        new(name, $"the file is in {packing}, but only gzip, zstd and zip are read", $"Pipe it in with '{command}', and give - as the file.");
}
