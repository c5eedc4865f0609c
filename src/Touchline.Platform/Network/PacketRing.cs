using System.Net;
using System.Runtime.InteropServices;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Platform.Network;

/// <summary>
/// Frames shared with the kernel (<c>PACKET_RX_RING</c>), into which it copies one group's packets as they come from the driver.
/// They skip the IP and UDP code, and reading them takes no system call.
/// </summary>
internal sealed unsafe class PacketRing : IFrameRing
{
    private const int FrameBytes = 2048;
    private const int PacketLevel = 263;

    private readonly int _frames;
    private byte* _start;
    private FrameHeader* _last;
    private int _next;
    private long _overruns, _damaged;

    /// <exception cref="IOException">The process lacks CAP_NET_RAW, or the kernel the memory.</exception>
    public PacketRing(IPEndPoint group, ReceiveOptions options)
    {
        const int packets = 17, withoutLinkHeaderClosedOnExec = 2 | 0x80000;
        _frames = Math.Max(1, options.BufferBytes / Environment.SystemPageSize) * (Environment.SystemPageSize / FrameBytes);

        // With no protocol it hears nothing until it is bound, by when it has its filter.
        Descriptor = Libc.Socket(packets, withoutLinkHeaderClosedOnExec, 0);
        Check(Descriptor);
        try
        {
            Filter(GroupFilter.For(group, options.Sources));
            Map();
            var everyProtocol = (ushort)IPAddress.HostToNetworkOrder((short)3);
            Check(Libc.Bind(Descriptor, MemoryMarshal.AsBytes([new LinkAddress(packets, everyProtocol, options.Interface.Index)]), sizeof(LinkAddress)));
        }
        catch (IOException)
        {
            Dispose();
            throw;
        }
    }

    public int Descriptor { get; }

    public long CountDrops()
    {
        const int statistics = 6, pendingError = 4;
        Span<uint> packetsAndDrops = stackalloc uint[2];
        var length = 2 * sizeof(uint);
        Check(Libc.GetOption(Descriptor, PacketLevel, statistics, packetsAndDrops, ref length));
        _overruns += packetsAndDrops[1];

        // An interface that goes down leaves an error, which would end every sleep on the ring until it was read.
        Check(Libc.GetOption(Descriptor, Libc.SocketLevel, pendingError, packetsAndDrops, ref length));
        return _overruns + _damaged;
    }

    public bool TryTake(Span<byte> room, out int length, out long arrivedAt)
    {
        const uint filled = 1, madeOnThisHost = 8, verifiedByCard = 0x80;
        (length, arrivedAt) = (0, 0);
        for (var state = PacketState.Damaged; state == PacketState.Damaged; _next = _next + 1 == _frames ? 0 : _next + 1)
        {
            ReturnLastFrame();
            var frame = (FrameHeader*)(_start + ((nint)_next * FrameBytes));
            var status = Volatile.Read(ref frame->Status);
            if ((status & filled) == 0)
            {
                // After this frame's packet, the next frame's status will be read.
                Cache.Fetch(in *(uint*)((byte*)frame + FrameBytes));
                return false;
            }

            Cache.FetchLines(in *(byte*)frame, IFrameRing.UsualLines);
            var packet = new ReadOnlySpan<byte>((byte*)frame + frame->PacketAt, frame->Captured);
            state = UdpPacket.Open(packet, isVerified: (status & (madeOnThisHost | verifiedByCard)) != 0, out var payload);
            length = state == PacketState.Whole && payload.TryCopyTo(room) ? payload.Length : room.Length;
            arrivedAt = new Libc.TimeSpec(frame->Seconds, frame->Nanos).TotalNanos;
            _damaged += state == PacketState.Damaged ? 1 : 0;
            _last = frame;
        }

        return true;
    }

    public void Dispose()
    {
        if (_start is not null)
        {
            _ = Libc.UnmapFile(_start, (nuint)_frames * FrameBytes);
            _start = null;
        }

        _ = Libc.Close(Descriptor);
    }

    private static void Check(nint result)
    {
        if (result == -1)
        {
            var errno = Libc.Errno;
            throw errno == Libc.NotPermitted
                ? new IOException("a receive ring needs CAP_NET_RAW. Grant it, or use --receive socket.")
                : Libc.Failure("cannot use a receive ring", errno);
        }
    }

    /// <summary>This write must first take its cache line from the kernel's core, so it is left until the next read.</summary>
    private void ReturnLastFrame()
    {
        if (_last is not null)
        {
            Volatile.Write(ref _last->Status, 0);
            _last = null;
        }
    }

    private void Filter(GroupFilter.Instruction[] program)
    {
        const int attachFilter = 26, ignoreOutgoing = 23;
        fixed (void* first = program)
        {
            Set<nint>(Libc.SocketLevel, attachFilter, [program.Length, (nint)first]);
        }

        Set(PacketLevel, ignoreOutgoing, [1]);
    }

    private void Map()
    {
        const int version = 10, second = 1, receiveRing = 5, readAndWrite = 3, shared = 1;
        var page = Environment.SystemPageSize;
        Set(PacketLevel, version, [second]);
        Set(PacketLevel, receiveRing, [page, _frames / (page / FrameBytes), FrameBytes, _frames]);
        var start = Libc.MapFile(null, (nuint)_frames * FrameBytes, readAndWrite, shared, Descriptor, 0);
        Check((nint)start);
        _start = start;

        // A virtual machine can fault on the first use of a mapped page. No packet has come yet, and zero marks a frame as free.
        new Span<byte>(start, _frames * FrameBytes).Clear();
    }

    private void Set<T>(int level, int option, ReadOnlySpan<T> value)
        where T : unmanaged => Check(Libc.SetOption(Descriptor, level, option, MemoryMarshal.AsBytes(value), value.Length * sizeof(T)));

    /// <summary><c>struct sockaddr_ll</c>.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 20)]
    private readonly record struct LinkAddress(ushort Family, ushort Protocol, int Interface);

    /// <summary><c>struct tpacket2_hdr</c>.</summary>
    [StructLayout(LayoutKind.Explicit)]
    private struct FrameHeader
    {
        [FieldOffset(0)] public uint Status;
        [FieldOffset(8)] public int Captured;
        [FieldOffset(14)] public ushort PacketAt;
        [FieldOffset(16)] public uint Seconds;
        [FieldOffset(20)] public uint Nanos;
    }
}
