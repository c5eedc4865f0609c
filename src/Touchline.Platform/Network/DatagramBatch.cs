using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Platform.Network;

/// <summary>Preallocated room for the datagrams of one non-blocking read, with the kernel's time of arrival for each.</summary>
internal sealed unsafe class DatagramBatch
{
    public const int Capacity = 32;

    private const int DontWait = 0x40;

    // These arrays never move, so the kernel can be given pointers into them.
    private readonly Libc.MessageHeader[] _headers = GC.AllocateArray<Libc.MessageHeader>(Capacity, pinned: true);
    private readonly Libc.IoVector[] _vectors = GC.AllocateArray<Libc.IoVector>(Capacity, pinned: true);
    private readonly ArrivalMessage[] _arrivals = GC.AllocateArray<ArrivalMessage>(Capacity, pinned: true);
    private readonly byte[] _bytes;
    private readonly int _stride;

    /// <summary>The socket that still has the time of arrival of the one datagram read; negative if there is none.</summary>
    private int _stampHolder = -1;

    /// <param name="maxLength">A longer datagram comes out cut to a length that is still above this, so that its reader can tell.</param>
    public DatagramBatch(int maxLength)
    {
        _stride = (maxLength + 64) & ~63;
        _bytes = GC.AllocateArray<byte>(Capacity * _stride, pinned: true);
        for (var i = 0; i < Capacity; i++)
        {
            _vectors[i] = new Libc.IoVector { Start = (byte*)Unsafe.AsPointer(ref _bytes[i * _stride]), Length = (nuint)_stride };
            _headers[i] = new Libc.MessageHeader
            {
                Vectors = (Libc.IoVector*)Unsafe.AsPointer(ref _vectors[i]),
                VectorCount = 1,
                Control = Unsafe.AsPointer(ref _arrivals[i]),
                ControlLength = (nuint)sizeof(ArrivalMessage),
            };
        }
    }

    /// <summary>Whether the last read stopped at its limit. If not, every datagram that had arrived before it has been read.</summary>
    public bool MayHaveMore { get; private set; }

    /// <summary>Whether the socket's read before this one had emptied it, so that these datagrams have come since.</summary>
    public bool FollowsEmptyRead { get; private set; }

    public ReadOnlySpan<byte> this[int index] => _bytes.AsSpan(index * _stride, _headers[index].Received);

    /// <summary>When the kernel got a datagram. After <see cref="UdpReceiver.DeferStamps"/>, the first call is a system call.</summary>
    public Timestamp ArrivedAt(int index)
    {
        if (_stampHolder >= 0)
        {
            FetchStamp();
        }

        return new(_arrivals[index].Time.TotalNanos);
    }

    /// <summary>Replaces the batch with datagrams that are waiting on a socket, and returns how many.</summary>
    public int Receive(UdpReceiver socket)
    {
        socket.AdaptToLoad();

        // A read of many ends with a failed try for one more, which the first would have to wait for. So a quiet line is read one at a time.
        var limit = socket.MayHaveBacklog && !socket.DefersStamps ? Capacity : 1;
        (FollowsEmptyRead, _stampHolder) = (!socket.MayHaveBacklog, -1);
        var count = socket.Ring is { } ring ? Take(ring, limit) : socket.DefersStamps ? ReadBare(socket.Descriptor) : Read(socket.Descriptor, limit);
        MayHaveMore = socket.MayHaveBacklog = count == limit;
        return count;
    }

    private int Read(int descriptor, int limit)
    {
        var count = Libc.ReceiveMessages(descriptor, (Libc.MessageHeader*)Unsafe.AsPointer(ref _headers[0]), (uint)limit, DontWait, null);
        if (count < 0)
        {
            return NothingUnlessFailed(Libc.Errno);
        }

        // The kernel gives every datagram one control message, which leaves its header as it was. A preloaded network stack may give none.
        for (var i = 0; i < count; i++)
        {
            if (_headers[i].ControlLength == 0)
            {
                (_headers[i].ControlLength, _arrivals[i].Time) = ((nuint)sizeof(ArrivalMessage), Libc.TimeSpec.FromNanos(WallClock.Now.UnixNanos));
            }
        }

        return count;
    }

    private int ReadBare(int descriptor)
    {
        var length = Libc.Receive(descriptor, _vectors[0].Start, (nuint)_stride, DontWait);
        if (length < 0)
        {
            return NothingUnlessFailed(Libc.Errno);
        }

        (_headers[0].Received, _stampHolder) = ((int)length, descriptor);
        return 1;
    }

    /// <summary>A preloaded network stack may not keep the stamp. The present time is then the best that is known.</summary>
    private void FetchStamp()
    {
        const int lastStampNanos = 0x8907;
        if (Libc.ControlDevice(_stampHolder, lastStampNanos, MemoryMarshal.AsBytes(new Span<Libc.TimeSpec>(ref _arrivals[0].Time))) < 0)
        {
            _arrivals[0].Time = Libc.TimeSpec.FromNanos(WallClock.Now.UnixNanos);
        }

        _stampHolder = -1;
    }

    private int Take(IFrameRing ring, int limit)
    {
        var count = 0;
        while (count < limit && ring.TryTake(_bytes.AsSpan(count * _stride, _stride), out _headers[count].Received, out var arrivedAt))
        {
            // Only the total is ever read, so the seconds need not be split off.
            _arrivals[count++].Time = new Libc.TimeSpec(0, arrivedAt);
        }

        return count;
    }

    private static int NothingUnlessFailed(int errno) =>
        errno is Libc.WouldBlock or Libc.Interrupted ? 0 : throw Libc.Failure("cannot read from a socket", errno);

    /// <summary>The control message that SO_TIMESTAMPNS asks for.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 32)]
    private struct ArrivalMessage
    {
        [FieldOffset(16)] public Libc.TimeSpec Time;
    }
}
