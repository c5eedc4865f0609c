using System.Text;

namespace Touchline.Gateway.Access;

/// <summary>Cuts a stream into FIX messages. After a garbled one it goes on from the next BeginString.</summary>
internal sealed class FixFrames(Stream stream)
{
    public const char Soh = '\u0001';

    private byte[] _buffer = new byte[4096];
    private int _start, _end;
    private FrameScanner _scanner;
    private bool _isSkipping;

    private static ReadOnlySpan<byte> Opening => "8=FIX"u8;

    private Span<byte> Unread => _buffer.AsSpan(_start.._end);

    /// <summary>The first value of a tag in a message; null for none.</summary>
    public static string? Field(string message, int tag)
    {
        var key = $"{Soh}{tag}=";
        var at = message.IndexOf(key, StringComparison.Ordinal);
        return at < 0 ? null : message[(at + key.Length)..message.IndexOf(Soh, at + key.Length)];
    }

    /// <summary>The next well-formed message; null at the end of the stream.</summary>
    /// <param name="longest">The most bytes that a message may have.</param>
    /// <param name="garbled">Called with the reason for each stretch of bytes that is skipped.</param>
    /// <param name="cancel">Ends the wait.</param>
    /// <exception cref="InvalidDataException">A message is too long.</exception>
    public async ValueTask<string?> Read(int longest, Action<string> garbled, CancellationToken cancel)
    {
        while (true)
        {
            var length = SkipToOpening(garbled) ? _scanner.Scan(Unread) : 0;
            if (_scanner.Fault is { } fault)
            {
                (_start, _scanner, _isSkipping) = (_start + 1, default, true);
                garbled(fault);
            }
            else if ((length > 0 ? length : _end - _start) > longest)
            {
                throw new InvalidDataException($"a message may have up to {longest} bytes");
            }
            else if (length > 0)
            {
                (_start, _scanner, _isSkipping) = (_start + length, default, false);
                return Encoding.Latin1.GetString(_buffer, _start - length, length);
            }
            else if (!await Fill(cancel))
            {
                return null;
            }
        }
    }

    /// <summary>Whether the unread bytes now start with a BeginString. White space between messages is skipped without a report.</summary>
    private bool SkipToOpening(Action<string> garbled)
    {
        var found = Unread.IndexOf(Opening);
        var skipped = found >= 0 ? found : Math.Max(0, Unread.Length - Opening.Length);
        while (found < 0 && !Opening.StartsWith(Unread[skipped..]))
        {
            skipped++;
        }

        var isJunk = Unread[..skipped].ContainsAnyExcept(" \t\r\n"u8);
        _start += skipped;
        if (isJunk && !_isSkipping)
        {
            _isSkipping = true;
            garbled("a message must start with 8=FIX.4.4");
        }

        return found >= 0;
    }

    private async ValueTask<bool> Fill(CancellationToken cancel)
    {
        if (_start > 0 || _end == _buffer.Length)
        {
            var room = _start > 0 ? _buffer : new byte[2 * _buffer.Length];
            Unread.CopyTo(room);
            (_buffer, _end, _start) = (room, _end - _start, 0);
        }

        var count = await stream.ReadAsync(_buffer.AsMemory(_end), cancel);
        _end += count;
        return count > 0;
    }
}
