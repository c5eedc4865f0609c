using System.Runtime.InteropServices;

namespace Touchline.Platform.Linux;

/// <summary>Files without allocation. Paths are UTF-8 and end with a zero byte.</summary>
internal static unsafe partial class Libc
{
    public const int NoSuchFile = 2;
    public const int NoSpace = 28;
    public const int OverQuota = 122;

    public const int ForReading = CloseOnExec;
    public const int ForWriting = CloseOnExec | 0x2 | 0x40;

    private const int CloseOnExec = 0x80000;

    /// <summary>Opens a file. <see cref="ForWriting"/> creates it, with the permissions that the umask leaves.</summary>
    [LibraryImport(Library, EntryPoint = "open", SetLastError = true)]
    public static partial int OpenFile(ReadOnlySpan<byte> path, int flags, int mode = 0b110_110_110);

    [LibraryImport(Library, EntryPoint = "unlink", SetLastError = true)]
    public static partial int RemoveFile(ReadOnlySpan<byte> path);

    [LibraryImport(Library, EntryPoint = "pread", SetLastError = true)]
    public static partial nint ReadAt(int descriptor, Span<byte> data, nuint length, long offset);

    [LibraryImport(Library, EntryPoint = "ftruncate", SetLastError = true)]
    public static partial int Truncate(int descriptor, long length);

    /// <summary>Returns the error's number itself.</summary>
    [LibraryImport(Library, EntryPoint = "posix_fallocate")]
    public static partial int Reserve(int descriptor, long offset, long length);

    [LibraryImport(Library, EntryPoint = "fsync", SetLastError = true)]
    public static partial int SyncFile(int descriptor);

    [LibraryImport(Library, EntryPoint = "sync_file_range")]
    public static partial int SyncRange(int descriptor, long offset, long length, int flags);

    [LibraryImport(Library, EntryPoint = "fcntl", SetLastError = true)]
    public static partial int ControlLock(int descriptor, int command, ref FileLock fileLock);

    [LibraryImport(Library, EntryPoint = "mmap", SetLastError = true)]
    public static partial byte* MapFile(byte* at, nuint length, int protection, int flags, int descriptor, long offset);

    [LibraryImport(Library, EntryPoint = "munmap")]
    public static partial int UnmapFile(byte* start, nuint length);

    [LibraryImport(Library, EntryPoint = "msync", SetLastError = true)]
    public static partial int SyncPages(byte* start, nuint length, int flags);

    [LibraryImport(Library, EntryPoint = "madvise")]
    public static partial int AdvisePages(byte* start, nuint length, int advice);

    [LibraryImport(Library, EntryPoint = "opendir", SetLastError = true)]
    public static partial nint OpenFolder(ReadOnlySpan<byte> path);

    [LibraryImport(Library, EntryPoint = "closedir")]
    public static partial int CloseFolder(nint folder);

    public static long LengthOf(int descriptor) => SeekFile(descriptor, 0, whence: 2);

    /// <summary>The next name in an open folder; empty after the last.</summary>
    public static ReadOnlySpan<byte> NextName(nint folder)
    {
        const int nameAt = 19;
        var entry = ReadFolder(folder);
        return entry is null ? default : MemoryMarshal.CreateReadOnlySpanFromNullTerminated(entry + nameAt);
    }

    [LibraryImport(Library, EntryPoint = "lseek")]
    private static partial long SeekFile(int descriptor, long offset, int whence);

    [LibraryImport(Library, EntryPoint = "readdir")]
    private static partial byte* ReadFolder(nint folder);

    /// <summary><c>struct flock</c>, for the whole of a file.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 32)]
    public record struct FileLock(short Type);
}
