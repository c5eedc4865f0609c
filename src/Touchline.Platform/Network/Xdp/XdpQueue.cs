using System.Runtime.InteropServices;
using Touchline.Platform.Linux;

namespace Touchline.Platform.Network.Xdp;

/// <summary>
/// The packet memory (UMEM) of one receive queue of a card, and the fill ring that gives free frames back to the kernel. The kernel allows
/// a queue only one, so the sockets of all groups share it, and one thread must read them all.
/// </summary>
internal sealed unsafe class XdpQueue
{
    public const int FrameBytes = 2048;

    private const int Family = 44, Level = 283;
    private const int RingOffsets = 1, ReceiveRing = 2, RegisterMemory = 4, FillRing = 5, CompletionRing = 6, Statistics = 7, Options = 8;

    private readonly int _interface, _number, _frames, _owner;
    private readonly Ring _fill;
    private readonly byte* _memory;

    /// <param name="handles">Takes what must be released.</param>
    /// <param name="interfaceIndex">The card.</param>
    /// <param name="number">Which of its queues.</param>
    /// <param name="frames">How many packets can wait: a power of two.</param>
    /// <param name="mustCopy">Otherwise the card writes straight into the frames, if its driver can.</param>
    public XdpQueue(KernelHandles handles, int interfaceIndex, int number, int frames, bool mustCopy)
    {
        const ushort copy = 2;
        (_interface, _number, _frames) = (interfaceIndex, number, frames);
        _memory = handles.Map((long)frames * FrameBytes);

        // This socket only owns the memory. It cannot be bound without a completion ring and a receive ring, which stay empty.
        _owner = NewSocket(handles);
        Set<long>(_owner, RegisterMemory, [(long)_memory, (long)frames * FrameBytes, FrameBytes, 0]);
        Set(_owner, FillRing, [frames]);
        Set(_owner, CompletionRing, [1]);
        Set(_owner, ReceiveRing, [1]);
        _fill = Map(handles, _owner, ring: 2, sizeof(long), offset: 0x1_0000_0000);
        for (long frame = 0; frame < frames; frame++)
        {
            Release(frame * FrameBytes);
        }

        Bind(_owner, mustCopy ? copy : (ushort)0, sharedWith: 0);
        IsZeroCopy = (Get(_owner, Options, 1)[0] & 1) != 0;
    }

    public bool IsZeroCopy { get; }

    /// <summary>Opens a socket with its own receive ring on this queue.</summary>
    public Socket Open(KernelHandles handles)
    {
        const ushort sharedMemory = 1;
        var descriptor = NewSocket(handles);
        Set(descriptor, ReceiveRing, [_frames]);
        var received = Map(handles, descriptor, ring: 0, sizeof(Received), offset: 0);
        Bind(descriptor, sharedMemory, _owner);
        return new Socket(this, descriptor, received);
    }

    private static int NewSocket(KernelHandles handles)
    {
        const int rawAndClosedOnExec = 3 | 0x80000;
        return handles.Own(Libc.Socket(Family, rawAndClosedOnExec, 0), "open an XDP socket");
    }

    private static void Set<T>(int socket, int option, ReadOnlySpan<T> value)
        where T : unmanaged =>
        KernelHandles.Check(Libc.SetOption(socket, Level, option, MemoryMarshal.AsBytes(value), value.Length * sizeof(T)), "set up an XDP socket");

    private static long[] Get(int socket, int option, int count)
    {
        var values = new long[count];
        Get(socket, option, values);
        return values;
    }

    private static void Get(int socket, int option, Span<long> values)
    {
        var length = values.Length * sizeof(long);
        KernelHandles.Check(Libc.GetOption(socket, Level, option, MemoryMarshal.Cast<long, uint>(values), ref length), "query an XDP socket");
    }

    /// <summary><c>struct xdp_mmap_offsets</c> gives four offsets for each of the receive, transmit, fill and completion rings.</summary>
    private Ring Map(KernelHandles handles, int socket, int ring, int entryBytes, long offset)
    {
        var at = Get(socket, RingOffsets, 16).AsSpan(4 * ring);
        var start = handles.Map(at[2] + ((long)_frames * entryBytes), socket, offset);
        return new Ring { Producer = (uint*)(start + at[0]), Consumer = (uint*)(start + at[1]), Entries = start + at[2] };
    }

    /// <summary>The kernel frees a queue a moment after its last user has ended, so a quick restart may have to wait.</summary>
    private void Bind(int socket, ushort flags, int sharedWith)
    {
        const int busy = 16, tries = 200;
        int[] address = [Family | (flags << 16), _interface, _number, sharedWith];
        for (var attempt = 1; Libc.Bind(socket, MemoryMarshal.AsBytes(address.AsSpan()), address.Length * sizeof(int)) < 0; attempt++)
        {
            KernelHandles.Check(Libc.Errno == busy && attempt < tries ? 0 : -1, $"bind an XDP socket to queue {_number}");
            Thread.Sleep(10);
        }
    }

    /// <summary>The fill ring has room for every frame, so it is never full.</summary>
    private void Release(long frame)
    {
        var next = *_fill.Producer;
        ((long*)_fill.Entries)[next & (_frames - 1)] = frame;
        Volatile.Write(ref *_fill.Producer, next + 1);
    }

    /// <summary>One group's packets from one queue.</summary>
    internal sealed class Socket(XdpQueue queue, int descriptor, Ring ring)
    {
        private uint _next;

        public int Descriptor => descriptor;

        /// <summary>The oldest frame, from its Ethernet header on; empty when there is none. It stays until <see cref="Consume"/>.</summary>
        public ReadOnlySpan<byte> Peek() => Volatile.Read(ref *ring.Producer) == _next ? default : new(queue._memory + Oldest->Address, Oldest->Length);

        public void Consume()
        {
            queue.Release(Oldest->Address);
            Volatile.Write(ref *ring.Consumer, ++_next);
        }

        /// <summary>The packets that found no free frame, or were too long for one.</summary>
        public long CountDrops()
        {
            const int dropped = 0, ringFull = 3;
            Span<long> statistics = stackalloc long[6];
            Get(descriptor, Statistics, statistics);
            return statistics[dropped] + statistics[ringFull];
        }

        private Received* Oldest => (Received*)ring.Entries + (_next & (queue._frames - 1));
    }

    /// <summary>A ring shared with the kernel. Its two indexes only rise, and wrap at 32 bits.</summary>
    internal struct Ring
    {
        public uint* Producer, Consumer;
        public byte* Entries;
    }

    /// <summary><c>struct xdp_desc</c>.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 16)]
    private readonly record struct Received(long Address, int Length);
}
