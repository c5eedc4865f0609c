using Touchline.Market;

namespace Touchline.Files.Streams;

/// <summary>Hands out a stream in contiguous pieces, for binary records.</summary>
internal sealed class ByteReader(Stream stream, string name) : IDisposable
{
    private readonly byte[] _buffer = new byte[1 << 16];
    private int _next, _end;

    /// <summary>The offset of the next byte, after any unpacking.</summary>
    public long Position { get; private set; }

    /// <summary>Whether the next byte has yet to be read, which on a pipe may take a while.</summary>
    public bool IsBufferEmpty => _next == _end;

    public bool AtEnd => !Ensure(1);

    public string PlaceOf(long position) => $"{name}, byte {position}";

    /// <summary>The next byte, which stays unread. The stream is not <see cref="AtEnd"/>.</summary>
    public byte Peek() => _buffer[_next];

    /// <summary>The next bytes, valid until the next call.</summary>
    /// <param name="count">At most 65,536.</param>
    /// <param name="what">What they are, for a message.</param>
    public ReadOnlySpan<byte> Take(int count, string what)
    {
        if (!Ensure(count))
        {
            throw new InputException(PlaceOf(Position), $"the file ends within {what}", "Copy or download it again.");
        }

        (_next, Position) = (_next + count, Position + count);
        return _buffer.AsSpan(_next - count, count);
    }

    public void Skip(long count, string what)
    {
        for (; count > 0; count -= _buffer.Length)
        {
            Take((int)Math.Min(count, _buffer.Length), what);
        }
    }

    public void Dispose() => stream.Dispose();

    private bool Ensure(int count)
    {
        if (_end - _next < count)
        {
            _buffer.AsSpan(_next.._end).CopyTo(_buffer);
            (_next, _end) = (0, _end - _next);
            _end += stream.ReadAtLeast(_buffer.AsSpan(_end), count - _end, throwOnEndOfStream: false);
        }

        return _end - _next >= count;
    }
}
