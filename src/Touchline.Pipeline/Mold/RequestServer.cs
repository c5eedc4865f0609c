using System.Net;
using System.Net.Sockets;
using Touchline.Client;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Mold;

/// <summary>Answers MoldUDP64 requests from the journal, on a thread of its own that sleeps between them and does not allocate.</summary>
internal sealed class RequestServer : IDisposable
{
    private const int DontWait = 0x40;
    private const int PauseMilliseconds = 50;

    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly SocketAddress _asker = new(AddressFamily.InterNetwork);
    private readonly byte[] _request = new byte[MoldHeader.Size + 1];
    private readonly MoldPublisher _publisher;
    private readonly MoldPacket _packet;
    private readonly EventFinder _events;
    private readonly Action<string> _warn;
    private readonly Thread _thread;
    private volatile bool _stopping;
    private long _refusedAtMilliseconds;
    private string? _lastWarning;

    public RequestServer(IPEndPoint address, string journal, MoldPublisher publisher, Action<string> warn)
    {
        try
        {
            _socket.Bind(address);
        }
        catch (SocketException refusal)
        {
            _socket.Dispose();
            throw new IOException($"cannot answer MoldUDP64 requests on {address}: {refusal.Message}. Give a free port of this host.", refusal);
        }

        (_publisher, _packet, _events, _warn) = (publisher, new MoldPacket(publisher.Session), new EventFinder(journal), warn);
        _thread = new Thread(Serve) { Name = "mold-requests", IsBackground = true };
        _thread.Start();
    }

    public IPEndPoint EndPoint => (IPEndPoint)_socket.LocalEndPoint!;

    public void Dispose()
    {
        _stopping = true;
        _thread.Join();
        _socket.Dispose();
        _events.Dispose();
    }

    private void Serve()
    {
        var descriptor = (int)_socket.Handle;
        var pause = Libc.TimeSpec.FromNanos(PauseMilliseconds * Timestamp.NanosPerMillisecond);
        while (!_stopping)
        {
            var askerLength = _asker.Size;
            var length = Libc.ReceiveFrom(descriptor, _request, (nuint)_request.Length, DontWait, _asker.Buffer.Span, ref askerLength);
            if (length < 0)
            {
                _ = Libc.Poll([new(descriptor, Libc.Readable)], 1, pause, 0);
            }
            else if (length == MoldHeader.Size && Answer() is { IsEmpty: false } answer)
            {
                // An answer that cannot be sent is one more lost packet, and will be asked for again.
                _ = Libc.SendTo(descriptor, answer, (nuint)answer.Length, DontWait, _asker.Buffer.Span, askerLength);
            }
        }
    }

    private ReadOnlySpan<byte> Answer()
    {
        try
        {
            _packet.Session = _publisher.Session;
            return MoldHeader.TryRead(_request, out var request) && request.Session == _packet.Session && request.Count > 0 ? Answer(request) : default;
        }
        catch (Exception failure) when (failure is InputException or IOException)
        {
            // Damage in old events is no reason to stop publishing new ones.
            if (_lastWarning != failure.Message)
            {
                _warn($"cannot answer a MoldUDP64 request: {_lastWarning = failure.Message}");
            }

            return _packet.Count > 0 ? _packet.Take() : default;
        }
    }

    private ReadOnlySpan<byte> Answer(MoldHeader request)
    {
        if (!_events.TryFind(request.Seq, out var found))
        {
            return default;
        }

        if (found.Seq > request.Seq)
        {
            return Refuse(oldest: found.Seq);
        }

        do
        {
            _packet.Add(found);
        }
        while (_packet.Count < Math.Min((int)request.Count, MoldPacket.MaxEvents) && _events.TryReadNext(out found));

        return _packet.Take();
    }

    /// <summary>A heartbeat names the oldest event left. These are spaced, since other clients take each as a cue to ask again.</summary>
    private ReadOnlySpan<byte> Refuse(long oldest)
    {
        if (Environment.TickCount64 - _refusedAtMilliseconds < PauseMilliseconds)
        {
            return default;
        }

        _refusedAtMilliseconds = Environment.TickCount64;
        return _packet.Signal(oldest, MoldHeader.Heartbeat);
    }
}
