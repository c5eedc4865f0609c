using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Touchline.Platform.Linux;

internal static unsafe partial class Libc
{
    /// <summary>
    /// By default the runtime looks a function up inside libc itself, past any library in <c>LD_PRELOAD</c>. Onload and XLIO work by
    /// preloading, so functions are looked up in the whole process, as for a C program.
    /// </summary>
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "It must run before the first call, and a static constructor would add a check to each.")]
    public static void HonourPreloading() =>
        NativeLibrary.SetDllImportResolver(typeof(Libc).Assembly, (name, _, _) => name == Library ? NativeLibrary.GetMainProgramHandle() : 0);

    /// <summary>Only for a read that does not block, as it skips the runtime's transition.</summary>
    [LibraryImport(Library, EntryPoint = "recv"), SuppressGCTransition]
    public static partial nint Receive(int socket, byte* data, nuint length, int flags);

    [LibraryImport(Library, EntryPoint = "syscall")]
    public static partial nint SystemCall(nint number, nint command, ReadOnlySpan<int> argument, nint length);

    [LibraryImport(Library, EntryPoint = "ioctl")]
    public static partial int ControlDevice(int descriptor, nuint request, Span<byte> argument);

    [LibraryImport(Library, EntryPoint = "epoll_create1")]
    public static partial int CreateWatcher(int flags);

    [LibraryImport(Library, EntryPoint = "epoll_ctl")]
    public static partial int ControlWatcher(int watcher, int operation, int descriptor, ReadOnlySpan<int> wanted);
}
