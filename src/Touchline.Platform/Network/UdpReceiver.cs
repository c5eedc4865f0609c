using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using Touchline.Platform.Linux;

namespace Touchline.Platform.Network;

/// <summary>A socket on one unicast address or multicast group. A <see cref="DatagramBatch"/> reads it.</summary>
internal sealed class UdpReceiver : IDisposable
{
    private readonly Socket _socket;
    private readonly IPEndPoint? _ringGroup;
    private (IPAddress Group, ReceiveOptions Options)? _membership;
    private bool _isJoined;
    private bool _mayDeferStamps;

    /// <summary>How many reads in a row would have suited the other way of reading.</summary>
    private int _contraryReads;

    private UdpReceiver(Socket socket)
    {
        _socket = socket;
        _socket.StampOnArrival();
        Descriptor = (int)socket.Handle;
    }

    /// <summary>The socket only keeps the group joined. It has no port, so the kernel queues nothing on it.</summary>
    private UdpReceiver(Socket member, IPEndPoint group, IFrameRing ring) =>
        (_socket, _ringGroup, Ring, Descriptor) = (member, group, ring, ring.Descriptor);

    public int Descriptor { get; }

    public IFrameRing? Ring { get; }

    /// <summary>For its reader: whether the last read stopped at its limit.</summary>
    public bool MayHaveBacklog { get; set; }

    public bool DefersStamps { get; private set; }

    /// <summary>How XDP reads the interface, where it is in use.</summary>
    public string? XdpMode => (Ring as XdpRing)?.Interface.Mode;

    /// <summary>The address bound, with the port that the kernel chose in place of 0.</summary>
    public IPEndPoint EndPoint => _ringGroup ?? (IPEndPoint)_socket.LocalEndPoint!;

    /// <summary>The receive buffer that the kernel granted.</summary>
    public int BufferBytes { get; private init; }

    public long Overruns => Ring?.CountDrops() ?? _socket.Overruns();

    /// <param name="address">A unicast address or a group.</param>
    /// <param name="options">How to listen.</param>
    /// <param name="others">Open receivers that the same thread will read. With XDP, those on one interface share it.</param>
    public static UdpReceiver Open(IPEndPoint address, ReceiveOptions? options = null, IEnumerable<UdpReceiver>? others = null)
    {
        options ??= new ReceiveOptions();
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            if (options.Path != ReceivePath.Socket)
            {
                Join(socket, address.Address, options);
                var shared = others?.Select(other => (other.Ring as XdpRing)?.Interface).FirstOrDefault(each => each?.Index == options.Interface.Index);
                IFrameRing ring = options.Path == ReceivePath.Xdp ? new XdpRing(address, options, shared) : new PacketRing(address, options);
                return new UdpReceiver(socket, address, ring)
                {
                    BufferBytes = options.BufferBytes,
                    _membership = (address.Address, options),
                    _isJoined = true,
                };
            }

            var receiver = new UdpReceiver(socket) { BufferBytes = socket.RequestReceiveBuffer(options.BufferBytes) };
            if (options.BusyPoll > TimeSpan.Zero)
            {
                socket.PollDeviceFor(options.BusyPoll);
            }

            receiver.Bind(address, options);
            return receiver;
        }
        catch (SocketException refusal)
        {
            socket.Dispose();
            throw new IOException($"cannot listen on {address}: {refusal.Message}.{Remedy(refusal.SocketErrorCode, options)}", refusal);
        }
        catch (IOException)
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>Two ends of a local datagram socket, which needs no network and loses nothing.</summary>
    public static (UdpSender Sender, UdpReceiver Receiver) OpenPair()
    {
        const int unix = 1, datagramsClosedOnExec = 2 | 0x80000;
        Span<int> ends = stackalloc int[2];
        return Libc.SocketPair(unix, datagramsClosedOnExec, 0, ends) == 0
            ? (new UdpSender(Wrap(ends[0])), new UdpReceiver(Wrap(ends[1])))
            : throw Libc.Failure("cannot make a local socket", Libc.Errno);

        static Socket Wrap(int descriptor) => new(new SafeSocketHandle(descriptor, ownsHandle: true));
    }

    /// <summary>
    /// From now on, while there is no backlog, a read takes one datagram without its time of arrival, which is asked for separately. Such a
    /// read is some 300 ns quicker, and the time can be fetched after the trigger has left. It changes nothing for a ring or a local pair.
    /// </summary>
    public void DeferStamps()
    {
        _mayDeferStamps = Ring is null && _socket.AddressFamily == AddressFamily.InterNetwork;
        if (_mayDeferStamps)
        {
            SetDeferring(true);
        }
    }

    /// <summary>Call this before each read. Two system calls for each datagram would drain a backlog slowly, so that is read in stamped batches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AdaptToLoad()
    {
        const int backlogReads = 2, quietReads = 4;
        if (_mayDeferStamps)
        {
            _contraryReads = MayHaveBacklog == DefersStamps ? _contraryReads + 1 : 0;
            if (_contraryReads > (DefersStamps ? backlogReads : quietReads))
            {
                SetDeferring(!DefersStamps);
            }
        }
    }

    /// <summary>Joins or leaves the group, without allocation. One thread may call it, beside the one that reads. Unicast ignores it.</summary>
    /// <exception cref="SocketException">The interface has gone.</exception>
    public void SetMembership(bool isJoined)
    {
        if (_membership is not var (group, options) || isJoined == _isJoined)
        {
            return;
        }

        if (isJoined)
        {
            Join(_socket, group, options);
        }
        else
        {
            _socket.Leave(group, options.Interface);
        }

        _isJoined = isJoined;
    }

    public void Dispose()
    {
        Ring?.Dispose();
        _socket.Dispose();
    }

    private void SetDeferring(bool defers)
    {
        _socket.StampOnArrival(keepsBack: defers);
        (DefersStamps, _contraryReads) = (defers, 0);
    }

    private void Bind(IPEndPoint address, ReceiveOptions options)
    {
        if (!HostInterface.IsMulticast(address.Address))
        {
            _socket.Bind(address);
            return;
        }

        // Bound to the group and not the wildcard, since several of CME's groups share each port.
        _socket.ShareGroup();
        _socket.Bind(address);
        _membership = (address.Address, options);
        SetMembership(isJoined: true);
    }

    private static void Join(Socket socket, IPAddress group, ReceiveOptions options)
    {
        for (var source = 0; source < Math.Max(1, options.Sources.Count); source++)
        {
            socket.Join(group, options.Sources.Count == 0 ? null : options.Sources[source], options.Interface);
        }
    }

    private static string Remedy(SocketError error, ReceiveOptions options) => error switch
    {
        SocketError.AddressAlreadyInUse => " Stop the process that has the port, or choose another.",
        SocketError.AddressNotAvailable => " Give an address of this host, or a multicast group.",
        SocketError.AccessDenied when options.BusyPoll > TimeSpan.Zero => " Busy polling needs CAP_NET_ADMIN.",
        SocketError.NoBufferSpaceAvailable => " Raise net.ipv4.igmp_max_msf or net.core.optmem_max.",
        _ => "",
    };
}
