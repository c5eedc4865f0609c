using System.Net;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Recovery;

/// <summary>One TCP connection after another, each with a deadline. Unlike the framework's socket, it allocates nothing and throws nothing.</summary>
internal sealed class TcpLink(CancellationToken stop)
{
    private const int Internet = 2;
    private const int StreamNonBlockingAndClosedOnExec = 1 | 0x800 | 0x80000;
    private const long StopCheckNanos = 20 * Timestamp.NanosPerMillisecond;

    private int _socket = -1;
    private long _deadline;

    /// <summary>The errno of the last call that failed.</summary>
    public int Error { get; private set; }

    /// <summary>Starts to connect. A refusal may show only in the first send.</summary>
    public bool Open(SocketAddress host, TimeSpan timeout)
    {
        _deadline = Uptime.After(timeout);
        _socket = Libc.Socket(Internet, StreamNonBlockingAndClosedOnExec, 0);
        return (_socket >= 0 && Libc.Connect(_socket, host.Buffer.Span, host.Size) == 0) || MayRetry(Libc.Errno);
    }

    public bool Send(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty && Await(Libc.Writable))
        {
            var sent = (int)Libc.Write(_socket, bytes, (nuint)bytes.Length);
            if (sent < 0 && !MayRetry(Libc.Errno))
            {
                return false;
            }

            bytes = bytes[Math.Max(sent, 0)..];
        }

        return bytes.IsEmpty;
    }

    /// <summary>Waits for bytes and returns how many came; zero when the connection has ended, failed or run out of time.</summary>
    public int Receive(Span<byte> buffer)
    {
        while (Await(Libc.Readable))
        {
            var received = (int)Libc.Read(_socket, buffer, (nuint)buffer.Length);
            if (received > 0 || !MayRetry(received == 0 ? Libc.ConnectionReset : Libc.Errno))
            {
                return Math.Max(received, 0);
            }
        }

        return 0;
    }

    public void Close()
    {
        if (_socket >= 0)
        {
            _ = Libc.Close(_socket);
        }

        _socket = -1;
    }

    private bool MayRetry(int errno) => (Error = errno) is Libc.WouldBlock or Libc.Interrupted or Libc.InProgress;

    private bool Await(short readiness)
    {
        Span<Libc.PollDescriptor> watched = [new(_socket, readiness)];
        while (_deadline - Uptime.Nanos is > 0 and var left && !stop.IsCancellationRequested)
        {
            if (Libc.Poll(watched, 1, Libc.TimeSpec.FromNanos(Math.Min(left, StopCheckNanos)), 0) > 0)
            {
                return true;
            }
        }

        Error = Libc.TimedOut;
        return false;
    }
}
