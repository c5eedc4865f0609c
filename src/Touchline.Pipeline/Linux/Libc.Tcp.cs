using System.Runtime.InteropServices;

namespace Touchline.Pipeline.Linux;

internal static partial class Libc
{
    public const int ConnectionReset = 104;
    public const int TimedOut = 110;
    public const int InProgress = 115;

    [LibraryImport(Library, EntryPoint = "socket")]
    public static partial int Socket(int domain, int type, int protocol);

    [LibraryImport(Library, EntryPoint = "connect")]
    public static partial int Connect(int socket, ReadOnlySpan<byte> address, int addressLength);
}
