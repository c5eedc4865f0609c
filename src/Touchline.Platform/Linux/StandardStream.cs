using Touchline.Market;

namespace Touchline.Platform.Linux;

/// <summary>
/// Standard output or error, written straight to the descriptor. Unlike the console's stream, it takes no lock and reports a
/// reader that has gone, so that events are never written to nowhere.
/// </summary>
internal sealed class StandardStream(int descriptor, string name) : Stream
{
    private readonly bool _sendsDatagrams = SendsDatagrams(descriptor);

    public static StandardStream Output { get; } = new(1, "standard output");

    public static StandardStream Error { get; } = new(2, "standard error");

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>Whether a failure means only that the reader stopped reading, as <c>head</c> does.</summary>
    public static bool ReaderHasGone(Exception failure) => failure is IOException { HResult: Libc.BrokenPipe };

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var written = (int)Libc.Write(descriptor, buffer, (nuint)buffer.Length);
            if (written >= 0)
            {
                buffer = buffer[written..];
                continue;
            }

            var errno = Libc.Errno;
            if (errno is not (Libc.WouldBlock or Libc.Interrupted))
            {
                throw Libc.Failure($"cannot write to {name}", errno);
            }

            _ = WaitForRoom(Timestamp.NanosPerSecond);
        }
    }

    /// <summary>Waits a while until a short write would not block, and says whether that came.</summary>
    public bool WaitForRoom(long nanos) => Libc.Poll([new(descriptor, Libc.Writable)], 1, Libc.TimeSpec.FromNanos(nanos), 0) != 0;

    /// <summary>Writes nothing. That keeps the kernel's side of a write in the caches, which saves the next one about a microsecond.</summary>
    public void Rehearse()
    {
        if (!_sendsDatagrams)
        {
            _ = Libc.Write(descriptor, "\n"u8, 0);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    /// <summary>On such a socket, even a write of nothing reaches the reader.</summary>
    private static bool SendsDatagrams(int descriptor)
    {
        const int socketType = 3, stream = 1;
        Span<uint> type = stackalloc uint[1];
        var length = sizeof(uint);
        return Libc.GetOption(descriptor, Libc.SocketLevel, socketType, type, ref length) == 0 && type[0] != stream;
    }
}
