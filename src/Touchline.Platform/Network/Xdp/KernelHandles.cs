using Touchline.Platform.Linux;

namespace Touchline.Platform.Network.Xdp;

/// <summary>Descriptors and mappings that are released together, latest first. A refusal of the kernel becomes an error with a remedy.</summary>
internal sealed unsafe class KernelHandles : IDisposable
{
    private readonly Stack<Action> _releases = new();

    public static void Check(nint result, string action)
    {
        const int accessDenied = 13, noSuchFamily = 97;
        if (result == -1)
        {
            var errno = Libc.Errno;
            throw errno switch
            {
                Libc.NotPermitted or accessDenied =>
                    new IOException($"cannot {action}: XDP needs CAP_BPF, CAP_NET_ADMIN and CAP_NET_RAW. Grant them, or use --receive socket."),
                Libc.NoBufferSpace => new IOException($"cannot {action}: XDP locks its buffers in memory. Raise ulimit -l, or lower --receive-buffer."),
                noSuchFamily => new IOException($"cannot {action}: AF_XDP is not in this kernel, or not allowed to this service. Use --receive ring."),
                _ => Libc.Failure($"cannot {action}", errno),
            };
        }
    }

    public int Own(int descriptor, string action)
    {
        Check(descriptor, action);
        _releases.Push(() => _ = Libc.Close(descriptor));
        return descriptor;
    }

    /// <summary>Maps part of a descriptor, or with -1 fresh memory, with every page resident.</summary>
    public byte* Map(long length, int descriptor = -1, long offset = 0)
    {
        const int readAndWrite = 3, sharedAndPopulated = 0x8001, anonymous = 0x20;
        var start = (nint)Libc.MapFile(null, (nuint)length, readAndWrite, sharedAndPopulated | (descriptor < 0 ? anonymous : 0), descriptor, offset);
        Check(start, "map XDP's buffers");
        _releases.Push(() => _ = Libc.UnmapFile((byte*)start, (nuint)length));
        return (byte*)start;
    }

    public void Dispose()
    {
        while (_releases.TryPop(out var release))
        {
            release();
        }
    }
}
