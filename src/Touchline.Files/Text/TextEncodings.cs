using System.Text;
using Touchline.Files.Streams;

namespace Touchline.Files.Text;

/// <summary>Tells UTF-16 and UTF-32 from the encodings in which ASCII is itself.</summary>
internal static class TextEncodings
{
    public static Stream ToUtf8(PeekStream stream) =>
        FindWide(stream.Peek(Compression.HeadLength)) is { } wide ? Encoding.CreateTranscodingStream(stream, wide, Encoding.UTF8) : stream;

    /// <summary>Whether the first bytes of a file could be text.</summary>
    public static bool IsText(ReadOnlySpan<byte> head) =>
        FindWide(head) is not null || !(head.ContainsAnyInRange((byte)0, (byte)8) || head.ContainsAnyInRange((byte)14, (byte)25));

    /// <summary>Goes by the byte-order mark, or by the zeros between the first letters.</summary>
    private static Encoding? FindWide(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [> 8, 0, > 8, 0, > 8, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, > 8, 0, > 8, 0, > 8, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };
}
