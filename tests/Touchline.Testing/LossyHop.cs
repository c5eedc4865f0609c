using System.Net;
using System.Net.Sockets;

namespace Touchline.Testing;

/// <summary>Passes datagrams on to an address, and its answers back, and loses a seeded share of both.</summary>
public sealed class LossyHop : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp) { ReceiveBufferSize = 4 << 20 };
    private readonly Thread _thread;
    private volatile IPEndPoint? _to;
    private volatile bool _stopping;

    public LossyHop(double loss, IPEndPoint? to = null)
    {
        _to = to;
        _socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        _thread = new Thread(() => Pass(loss));
        _thread.Start();
    }

    public IPEndPoint Address => (IPEndPoint)_socket.LocalEndPoint!;

    public int Lost { get; private set; }

    public void LeadTo(IPEndPoint to) => _to = to;

    public void Dispose()
    {
        _stopping = true;
        _thread.Join();
        _socket.Dispose();
    }

    private void Pass(double loss)
    {
        var (random, buffer) = (new Random(3), new byte[2048]);
        EndPoint from = Address, asker = Address;
        while (!_stopping)
        {
            if (!_socket.Poll(10_000, SelectMode.SelectRead))
            {
                continue;
            }

            var length = _socket.ReceiveFrom(buffer, ref from);
            asker = from.Equals(_to) ? asker : from;
            if (random.NextDouble() < loss || _to is not { } to)
            {
                Lost++;
                continue;
            }

            _socket.SendTo(buffer.AsSpan(0, length), from.Equals(to) ? asker : to);
        }
    }
}
