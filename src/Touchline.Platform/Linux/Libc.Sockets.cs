using System.Runtime.InteropServices;

namespace Touchline.Platform.Linux;

internal static partial class Libc
{
    public const int NotPermitted = 1;
    public const int ConnectionReset = 104;
    public const int TimedOut = 110;
    public const int InProgress = 115;

    public const int SocketLevel = 1;

    [LibraryImport(Library, EntryPoint = "socket")]
    public static partial int Socket(int domain, int type, int protocol);

    [LibraryImport(Library, EntryPoint = "bind")]
    public static partial int Bind(int socket, ReadOnlySpan<byte> address, int addressLength);

    [LibraryImport(Library, EntryPoint = "connect")]
    public static partial int Connect(int socket, ReadOnlySpan<byte> address, int addressLength);

    [LibraryImport(Library, EntryPoint = "setsockopt")]
    public static partial int SetOption(int socket, int level, int option, ReadOnlySpan<byte> value, int length);

    [LibraryImport(Library, EntryPoint = "getsockopt")]
    public static partial int GetOption(int socket, int level, int option, Span<uint> value, ref int length);

    [LibraryImport(Library, EntryPoint = "recvfrom")]
    public static partial nint ReceiveFrom(int socket, Span<byte> data, nuint length, int flags, Span<byte> address, ref int addressLength);
}
