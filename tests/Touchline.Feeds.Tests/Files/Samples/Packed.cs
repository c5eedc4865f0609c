using System.Buffers.Binary;
using System.IO.Compression;
using SharpCompress.Compressors.LZMA;

namespace Touchline.Feeds.Tests.Files.Samples;

/// <summary>Compresses bytes in each of the ways that are read.</summary>
internal static class Packed
{
    public static byte[] Gzip(byte[] bytes) => Write(output =>
    {
        using var gzip = new GZipStream(output, CompressionLevel.Fastest);
        gzip.Write(bytes);
    });

    public static byte[] Zstd(byte[] bytes)
    {
        using var compressor = new ZstdSharp.Compressor();
        return compressor.Wrap(bytes).ToArray();
    }

    public static byte[] Zip(params (string Name, byte[] Bytes)[] members) => Zip(CompressionLevel.Fastest, members);

    public static byte[] Zip(CompressionLevel level, params (string Name, byte[] Bytes)[] members) => Write(output =>
    {
        using var archive = new ZipArchive(output, ZipArchiveMode.Create);
        foreach (var (name, bytes) in members)
        {
            var entry = archive.CreateEntry(name, level);
            entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
            using var member = entry.Open();
            member.Write(bytes);
        }
    });

    /// <summary>An hour of Dukascopy's quotes, each with one million bid and two million offered.</summary>
    public static byte[] Bi5(params (int Milliseconds, int Ask, int Bid)[] quotes) => Write(output =>
    {
        using var lzma = new LzmaStream(new LzmaEncoderProperties(eos: false, dictionary: 1 << 16), isLzma2: false, output);
        output.Write([.. lzma.Properties, .. BitConverter.GetBytes(20L * quotes.Length)]);
        var record = new byte[20];
        foreach (var (milliseconds, ask, bid) in quotes)
        {
            BinaryPrimitives.WriteInt32BigEndian(record, milliseconds);
            BinaryPrimitives.WriteInt32BigEndian(record.AsSpan(4), ask);
            BinaryPrimitives.WriteInt32BigEndian(record.AsSpan(8), bid);
            BinaryPrimitives.WriteSingleBigEndian(record.AsSpan(12), 2);
            BinaryPrimitives.WriteSingleBigEndian(record.AsSpan(16), 1);
            lzma.Write(record, 0, record.Length);
        }
    });

    private static byte[] Write(Action<Stream> write)
    {
        using var output = new MemoryStream();
        write(output);
        return output.ToArray();
    }
}
