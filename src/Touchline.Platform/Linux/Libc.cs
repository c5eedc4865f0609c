using System.Runtime.InteropServices;

namespace Touchline.Platform.Linux;

/// <summary>The system calls that the framework lacks, or makes only with allocation. The numbers are those of x86-64 and arm64.</summary>
internal static unsafe partial class Libc
{
    public const int Interrupted = 4;
    public const int WouldBlock = 11;
    public const int BrokenPipe = 32;
    public const int NoBufferSpace = 105;

    public const short Readable = 1;
    public const short Writable = 4;

    private const string Library = "libc";

    /// <summary>The error of the last call on this thread. Read it at once.</summary>
    public static int Errno => Marshal.GetLastSystemError();

    public static IOException Failure(string what, int errno) => new($"{what}: {Marshal.GetPInvokeErrorMessage(errno)}.", errno);

    // The two calls of the spinning loop never block, so they skip the runtime's transition.
    [LibraryImport(Library, EntryPoint = "clock_gettime"), SuppressGCTransition]
    public static partial int ClockGetTime(int clock, TimeSpec* time);

    [LibraryImport(Library, EntryPoint = "recvmmsg"), SuppressGCTransition]
    public static partial int ReceiveMessages(int socket, MessageHeader* messages, uint count, int flags, TimeSpec* timeout);

    [LibraryImport(Library, EntryPoint = "sendto")]
    public static partial nint SendTo(int socket, ReadOnlySpan<byte> data, nuint length, int flags, ReadOnlySpan<byte> address, int addressLength);

    [LibraryImport(Library, EntryPoint = "socketpair")]
    public static partial int SocketPair(int domain, int type, int protocol, Span<int> sockets);

    [LibraryImport(Library, EntryPoint = "read")]
    public static partial nint Read(int descriptor, Span<byte> data, nuint length);

    [LibraryImport(Library, EntryPoint = "write")]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> data, nuint length);

    [LibraryImport(Library, EntryPoint = "close")]
    public static partial int Close(int descriptor);

    [LibraryImport(Library, EntryPoint = "eventfd")]
    public static partial int EventDescriptor(uint initial, int flags);

    [LibraryImport(Library, EntryPoint = "ppoll")]
    public static partial int Poll(Span<PollDescriptor> descriptors, nuint count, in TimeSpec timeout, nint signals);

    [LibraryImport(Library, EntryPoint = "sched_yield")]
    public static partial int Yield();

    [LibraryImport(Library, EntryPoint = "sched_getaffinity")]
    public static partial int GetAffinity(int thread, nuint size, Span<byte> mask);

    [LibraryImport(Library, EntryPoint = "sched_setaffinity")]
    public static partial int SetAffinity(int thread, nuint size, ReadOnlySpan<byte> mask);

    [LibraryImport(Library, EntryPoint = "adjtimex")]
    public static partial int ClockState(Span<long> timex);

    [LibraryImport(Library, EntryPoint = "mlockall")]
    public static partial int LockAllMemory(int flags);

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct TimeSpec(long Seconds, long Nanos)
    {
        public long TotalNanos => (Seconds * 1_000_000_000) + Nanos;

        public static TimeSpec FromNanos(long nanos) => new(nanos / 1_000_000_000, nanos % 1_000_000_000);
    }

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct PollDescriptor(int Descriptor, short Wanted, short Found = 0);

    [StructLayout(LayoutKind.Sequential)]
    public struct IoVector
    {
        public byte* Start;
        public nuint Length;
    }

    /// <summary><c>struct mmsghdr</c>.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    public struct MessageHeader
    {
        [FieldOffset(16)] public IoVector* Vectors;
        [FieldOffset(24)] public nuint VectorCount;
        [FieldOffset(32)] public void* Control;
        [FieldOffset(40)] public nuint ControlLength;
        [FieldOffset(56)] public int Received;
    }
}
