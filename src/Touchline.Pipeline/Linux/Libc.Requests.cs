using System.Runtime.InteropServices;

namespace Touchline.Pipeline.Linux;

internal static partial class Libc
{
    [LibraryImport(Library, EntryPoint = "recvfrom")]
    public static partial nint ReceiveFrom(int socket, Span<byte> data, nuint length, int flags, Span<byte> address, ref int addressLength);
}
