using System.Net;
using System.Net.Sockets;
using Touchline.Platform.Linux;

namespace Touchline.Platform.Network;

/// <summary>Sends datagrams to one address, unicast or multicast, without allocation. Nobody needs to be listening.</summary>
internal sealed class UdpSender : IDisposable
{
    private readonly Socket _socket;
    private readonly int _descriptor;
    private readonly byte[] _address = [];
    private readonly string _name = "a local socket";
    private int _errno;

    /// <param name="to">The receiver or the group.</param>
    /// <param name="on">The interface that multicast leaves by; loopback by default.</param>
    /// <param name="timeToLive">How many routers multicast may pass, plus one.</param>
    public UdpSender(IPEndPoint to, HostInterface? on = null, int timeToLive = 1)
        : this(new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp))
    {
        _address = to.Serialize().Buffer.ToArray();
        _name = to.ToString();
        if (HostInterface.IsMulticast(to.Address))
        {
            _socket.SendGroupsOn(on ?? HostInterface.Loopback);
            _socket.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastTimeToLive, timeToLive);
        }

        // A connected socket keeps its route, and does not look it up for each datagram. With no route yet, a send tries again.
        _ = Libc.Connect(_descriptor, _address, _address.Length);
    }

    /// <summary>Takes over a socket that is already connected.</summary>
    public UdpSender(Socket connected)
    {
        _socket = connected;
        _descriptor = (int)connected.Handle;
    }

    public void Send(ReadOnlySpan<byte> datagram)
    {
        if (!TrySend(datagram))
        {
            throw Libc.Failure($"cannot send to {_name}", _errno);
        }
    }

    /// <summary>Says whether the datagram went. It does not while the link is down or has no route.</summary>
    public bool TrySend(ReadOnlySpan<byte> datagram)
    {
        const int refused = 111;
        for (var mayReconnect = _address.Length > 0; Libc.SendTo(_descriptor, datagram, (nuint)datagram.Length, 0, default, 0) < 0;)
        {
            _errno = Libc.Errno;
            if (_errno is Libc.Interrupted or Libc.WouldBlock or Libc.NoBufferSpace)
            {
                _ = Libc.Yield();
            }
            else if (_errno == refused && _address.Length > 0)
            {
                // Nobody was listening for an earlier datagram. Reporting that took the place of this send.
                continue;
            }
            else if (mayReconnect && Reconnect())
            {
                mayReconnect = false;
            }
            else
            {
                return false;
            }
        }

        return true;
    }

    public void Dispose() => _socket.Dispose();

    /// <summary>Connecting to no address first makes the socket forget its source address, which may have gone.</summary>
    private bool Reconnect()
    {
        ReadOnlySpan<byte> nowhere = stackalloc byte[16];
        _ = Libc.Connect(_descriptor, nowhere, nowhere.Length);
        var isConnected = Libc.Connect(_descriptor, _address, _address.Length) == 0;
        _errno = isConnected ? _errno : Libc.Errno;
        return isConnected;
    }
}
