using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Touchline.Platform.Linux;

namespace Touchline.Platform.Network;

/// <summary>Linux's socket options, by their own numbers.</summary>
internal static class SocketOptions
{
    private const int IpLevel = 0;
    private const int ReuseAddress = 2, ReceiveBuffer = 8, ForceReceiveBuffer = 33, TimestampNanos = 35, BusyPoll = 46, MemoryInfo = 55;
    private const int MulticastInterface = 32, JoinGroup = 42, LeaveGroup = 45, JoinSourceGroup = 46, MulticastAll = 49;

    /// <summary>The size of <c>struct sockaddr_storage</c>.</summary>
    private const int AddressSize = 128;

    /// <summary>Asks for a receive buffer, and returns the size granted.</summary>
    public static int RequestReceiveBuffer(this Socket socket, int bytes)
    {
        try
        {
            socket.Set(Libc.SocketLevel, ForceReceiveBuffer, bytes);
        }
        catch (SocketException)
        {
            // Without CAP_NET_ADMIN, net.core.rmem_max silently caps the request.
            socket.Set(Libc.SocketLevel, ReceiveBuffer, bytes);
        }

        // The kernel reports twice what it granted, to cover its own bookkeeping.
        Span<int> granted = stackalloc int[1];
        socket.GetRawSocketOption(Libc.SocketLevel, ReceiveBuffer, MemoryMarshal.AsBytes(granted));
        return granted[0] / 2;
    }

    /// <summary>Once it has been asked to send stamps with the datagrams, the kernel can keep them back instead: the last one is then for SIOCGSTAMPNS.</summary>
    public static void StampOnArrival(this Socket socket, bool keepsBack = false) => socket.Set(Libc.SocketLevel, TimestampNanos, keepsBack ? 0 : 1);

    public static void PollDeviceFor(this Socket socket, TimeSpan time) => socket.Set(Libc.SocketLevel, BusyPoll, (int)time.TotalMicroseconds);

    /// <summary>The datagrams that the kernel dropped because the buffer was full. Unlike SO_RXQ_OVFL, it sees those after the last one read.</summary>
    public static long Overruns(this Socket socket)
    {
        const int drops = 8;
        Span<uint> info = stackalloc uint[drops + 1];
        socket.GetRawSocketOption(Libc.SocketLevel, MemoryInfo, MemoryMarshal.AsBytes(info));
        return info[drops];
    }

    /// <summary>Lets other processes listen to the group too, and keeps the groups that they join out of this socket.</summary>
    public static void ShareGroup(this Socket socket)
    {
        socket.Set(Libc.SocketLevel, ReuseAddress, 1);
        socket.Set(IpLevel, MulticastAll, 0);
    }

    /// <summary>Joins a group, for one source or any: <c>struct group_source_req</c> or <c>struct group_req</c>.</summary>
    public static void Join(this Socket socket, IPAddress group, IPAddress? source, HostInterface on) =>
        socket.SetMembership(source is null ? JoinGroup : JoinSourceGroup, group, source, on);

    /// <summary>Leaves a group, whichever sources it was joined for.</summary>
    public static void Leave(this Socket socket, IPAddress group, HostInterface on) => socket.SetMembership(LeaveGroup, group, null, on);

    /// <summary>Chooses the interface and source address of multicast: <c>struct ip_mreqn</c>.</summary>
    public static void SendGroupsOn(this Socket socket, HostInterface on)
    {
        Span<byte> request = stackalloc byte[12];
        on.Address.TryWriteBytes(request[4..], out _);
        MemoryMarshal.Write(request[8..], on.Index);
        socket.SetRawSocketOption(IpLevel, MulticastInterface, request);
    }

    private static void SetMembership(this Socket socket, int option, IPAddress group, IPAddress? source, HostInterface on)
    {
        const int firstAddressAt = 8;
        Span<byte> request = stackalloc byte[firstAddressAt + (source is null ? AddressSize : 2 * AddressSize)];
        MemoryMarshal.Write(request, on.Index);
        Write(request[firstAddressAt..], group);
        if (source is not null)
        {
            Write(request[(firstAddressAt + AddressSize)..], source);
        }

        socket.SetRawSocketOption(IpLevel, option, request);

        static void Write(Span<byte> socketAddress, IPAddress address)
        {
            MemoryMarshal.Write(socketAddress, (ushort)AddressFamily.InterNetwork);
            address.TryWriteBytes(socketAddress[4..], out _);
        }
    }

    private static void Set(this Socket socket, int level, int option, int value) =>
        socket.SetRawSocketOption(level, option, MemoryMarshal.AsBytes(new ReadOnlySpan<int>(in value)));
}
