using System.Buffers.Binary;
using System.Net;
using System.Runtime.InteropServices;
using Touchline.Market;
using Touchline.Platform.Linux;
using Touchline.Platform.Network.Xdp;

namespace Touchline.Platform.Network;

/// <summary>One group's packets through AF_XDP, which takes them from the driver before the kernel's network stack sees them.</summary>
internal sealed class XdpRing : IFrameRing
{
    private readonly KernelHandles _handles = new();
    private readonly XdpQueue.Socket[] _sockets;
    private long _damaged;
    private bool _isDisposed;

    /// <param name="group">The group and port.</param>
    /// <param name="options">The interface, the senders and the size of the buffer.</param>
    /// <param name="shared">The interface, where another group has it open already.</param>
    /// <exception cref="IOException">The process lacks a capability, or the interface is taken.</exception>
    public XdpRing(IPEndPoint group, ReceiveOptions options, XdpInterface? shared)
    {
        Interface = shared?.Share() ?? new XdpInterface(options.Interface.Name, options.Interface.Index, options.BufferBytes);
        try
        {
            _sockets = Array.ConvertAll(Interface.Queues, queue => queue.Open(_handles));
            Descriptor = _sockets is [var only] ? only.Descriptor : WatchAll();
            Interface.Program.Add(new XdpGroup(group, options.Sources), _sockets.Select(socket => socket.Descriptor));
        }
        catch (IOException)
        {
            Dispose();
            throw;
        }
    }

    public XdpInterface Interface { get; }

    public int Descriptor { get; }

    public long CountDrops()
    {
        var drops = _damaged;
        foreach (var socket in _sockets)
        {
            drops += socket.CountDrops();
        }

        return drops;
    }

    /// <summary>Two senders to a group may land on two queues, so the oldest waiting frame goes first.</summary>
    public bool TryTake(Span<byte> room, out int length, out long arrivedAt)
    {
        (length, arrivedAt) = (0, 0);
        while (Oldest() is { } socket)
        {
            var frame = socket.Peek();
            Cache.FetchLines(in MemoryMarshal.GetReference(frame), IFrameRing.UsualLines);
            var isTagged = BinaryPrimitives.ReadUInt16BigEndian(frame[XdpFilter.EtherTypeAt..]) != XdpFilter.Ipv4;
            var packet = frame[(XdpFilter.EthernetHeader + (isTagged ? XdpFilter.VlanTag : 0))..];
            var state = UdpPacket.Open(packet, isVerified: UdpPacket.HasOffloadedChecksum(packet), out var payload);
            length = state == PacketState.Whole && payload.TryCopyTo(room) ? payload.Length : room.Length;
            arrivedAt = StampOf(frame) + WallClockAtBoot();
            socket.Consume();
            if (state != PacketState.Damaged)
            {
                return true;
            }

            _damaged++;
        }

        return false;
    }

    public void Dispose()
    {
        if (!_isDisposed)
        {
            _isDisposed = true;
            _handles.Dispose();
            Interface.Dispose();
        }
    }

    private static long StampOf(ReadOnlySpan<byte> frame) => MemoryMarshal.Read<long>(frame[XdpFilter.StampAt..]);

    /// <summary>The two coarse clocks move together at each timer tick, so between ticks their difference is exact. They are cheap to read.</summary>
    private static unsafe long WallClockAtBoot()
    {
        const int coarseRealTime = 5, coarseMonotonic = 6;
        Libc.TimeSpec before, real, after;
        do
        {
            _ = Libc.ClockGetTime(coarseMonotonic, &before);
            _ = Libc.ClockGetTime(coarseRealTime, &real);
            _ = Libc.ClockGetTime(coarseMonotonic, &after);
        }
        while (before.Nanos != after.Nanos);
        return real.TotalNanos - after.TotalNanos;
    }

    private XdpQueue.Socket? Oldest()
    {
        var (oldest, earliest) = ((XdpQueue.Socket?)null, long.MaxValue);
        foreach (var socket in _sockets)
        {
            if (socket.Peek() is { IsEmpty: false } frame && StampOf(frame) < earliest)
            {
                (oldest, earliest) = (socket, StampOf(frame));
            }
        }

        return oldest;
    }

    /// <summary>Makes one descriptor that is readable when any socket is.</summary>
    private int WatchAll()
    {
        const int closedOnExec = 0x80000, add = 1;
        var watcher = _handles.Own(Libc.CreateWatcher(closedOnExec), "watch XDP's sockets");
        foreach (var socket in _sockets)
        {
            KernelHandles.Check(Libc.ControlWatcher(watcher, add, socket.Descriptor, [Libc.Readable, 0, 0, 0]), "watch an XDP socket");
        }

        return watcher;
    }
}
