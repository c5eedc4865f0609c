using System.Buffers.Text;
using System.Text;

namespace Touchline.Gateway.Access;

/// <summary>Cuts a stream into FIX 4.4 messages by their stated lengths, holding no more than one of them.</summary>
internal sealed class FixFrames(Stream stream)
{
    public const char Soh = '\u0001';

    private const int TrailerLength = 7, LongestLength = 9;

    private byte[] _buffer = new byte[4096];
    private int _start, _end;

    private static ReadOnlySpan<byte> Opening => "8=FIX.4.4\u00019="u8;

    /// <summary>The length of the whole message that starts some bytes; zero while they are too few to tell.</summary>
    /// <exception cref="InvalidDataException">They start no FIX 4.4 message within the limit.</exception>
    public static int Measure(ReadOnlySpan<byte> bytes, int longest)
    {
        if (bytes.CommonPrefixLength(Opening) < Opening.Length)
        {
            return Opening.StartsWith(bytes) ? 0 : throw new InvalidDataException("a message must start with 8=FIX.4.4 and BodyLength (9)");
        }

        var rest = bytes[Opening.Length..];
        var digits = rest.IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        if (digits < 0 && rest.Length <= LongestLength)
        {
            return 0;
        }

        if (digits is <= 0 or > LongestLength || rest[digits] != Soh || !Utf8Parser.TryParse(rest[..digits], out int body, out _)
            || body > longest)
        {
            throw new InvalidDataException($"BodyLength (9) must be a number up to {longest}");
        }

        var length = Opening.Length + digits + 1 + body + TrailerLength;
        return bytes.Length < length || (bytes[(length - TrailerLength - 1)..].StartsWith("\u000110="u8) && bytes[length - 1] == Soh)
            ? length
            : throw new InvalidDataException("BodyLength (9) does not lead to CheckSum (10)");
    }

    /// <summary>The first value of a tag in a message; null for none.</summary>
    public static string? Field(string message, int tag)
    {
        var key = $"{Soh}{tag}=";
        var at = message.IndexOf(key, StringComparison.Ordinal);
        return at < 0 ? null : message[(at + key.Length)..message.IndexOf(Soh, at + key.Length)];
    }

    /// <summary>A Logout that turns a connection away without changing any session.</summary>
    public static string Refusal(string venue, string member, string reason)
    {
        var body = $"35=5|34=1|49={venue}|52={DateTime.UtcNow:yyyyMMdd-HH:mm:ss.fff}|56=".Replace('|', Soh) + $"{member}{Soh}58={reason}{Soh}";
        var start = $"8=FIX.4.4{Soh}9={body.Length}{Soh}{body}";
        return $"{start}10={start.Sum(each => each) % 256:000}{Soh}";
    }

    /// <summary>The next message; null at the end of the stream.</summary>
    public async ValueTask<string?> Read(int longest, CancellationToken cancel)
    {
        int length;
        while ((length = Measure(_buffer.AsSpan(_start.._end), longest)) == 0 || length > _end - _start)
        {
            var room = length > _buffer.Length ? new byte[length] : _buffer;
            _buffer.AsSpan(_start.._end).CopyTo(room);
            (_buffer, _end, _start) = (room, _end - _start, 0);
            var count = await stream.ReadAsync(_buffer.AsMemory(_end), cancel);
            if (count == 0)
            {
                return null;
            }

            _end += count;
        }

        _start += length;
        return Encoding.Latin1.GetString(_buffer, _start - length, length);
    }
}
