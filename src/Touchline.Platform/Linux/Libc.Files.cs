using System.Runtime.InteropServices;

namespace Touchline.Platform.Linux;

/// <summary>Files without allocation. Paths are UTF-8 and end with a zero byte.</summary>
internal static unsafe partial class Libc
{
    public const int NoSuchFile = 2;
    public const int PermissionDenied = 13;
    public const int InvalidArgument = 22;
    public const int NoSpace = 28;
    public const int OverQuota = 122;

    public const int ForReading = CloseOnExec;
    public const int ForWriting = CloseOnExec | 0x2 | 0x40;
    public const int OnlyIfNew = 0x80;
    public const int WithoutWaiting = 0x800;

    private const int CloseOnExec = 0x80000;
    private const int FromWorkingFolder = -100;

    /// <summary>Opens a file. <see cref="ForWriting"/> creates it, with the permissions that the umask leaves.</summary>
    [LibraryImport(Library, EntryPoint = "open", SetLastError = true)]
    public static partial int OpenFile(ReadOnlySpan<byte> path, int flags, int mode = 0b110_110_110);

    [LibraryImport(Library, EntryPoint = "unlink", SetLastError = true)]
    public static partial int RemoveFile(ReadOnlySpan<byte> path);

    [LibraryImport(Library, EntryPoint = "pread", SetLastError = true)]
    public static partial nint ReadAt(int descriptor, Span<byte> data, nuint length, long offset);

    [LibraryImport(Library, EntryPoint = "pwrite", SetLastError = true)]
    public static partial nint WriteAt(int descriptor, ReadOnlySpan<byte> data, nuint length, long offset);

    [LibraryImport(Library, EntryPoint = "ftruncate", SetLastError = true)]
    public static partial int Truncate(int descriptor, long length);

    /// <summary>Returns the error's number itself.</summary>
    [LibraryImport(Library, EntryPoint = "posix_fallocate")]
    public static partial int Reserve(int descriptor, long offset, long length);

    [LibraryImport(Library, EntryPoint = "fsync", SetLastError = true)]
    public static partial int SyncFile(int descriptor);

    [LibraryImport(Library, EntryPoint = "fdatasync", SetLastError = true)]
    public static partial int SyncData(int descriptor);

    [LibraryImport(Library, EntryPoint = "fcntl", SetLastError = true)]
    public static partial int ControlLock(int descriptor, int command, ref FileLock fileLock);

    [LibraryImport(Library, EntryPoint = "mmap", SetLastError = true)]
    public static partial byte* MapFile(byte* at, nuint length, int protection, int flags, int descriptor, long offset);

    [LibraryImport(Library, EntryPoint = "munmap")]
    public static partial int UnmapFile(byte* start, nuint length);

    [LibraryImport(Library, EntryPoint = "madvise")]
    public static partial int AdvisePages(byte* start, nuint length, int advice);

    [LibraryImport(Library, EntryPoint = "opendir", SetLastError = true)]
    public static partial nint OpenFolder(ReadOnlySpan<byte> path);

    [LibraryImport(Library, EntryPoint = "closedir")]
    public static partial int CloseFolder(nint folder);

    [LibraryImport(Library, EntryPoint = "geteuid")]
    public static partial uint UserId();

    /// <summary>Turns direct I/O on or off, and says whether the file system allows that.</summary>
    public static bool TrySetDirect(int descriptor, bool isDirect)
    {
        const int setFlags = 4;
        return Control(descriptor, setFlags, !isDirect ? 0 : RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? 0x10000 : 0x4000) == 0;
    }

    public static uint OwnerOf(int descriptor) => Describe(descriptor, "\0"u8, flags: 0x1000).Owner;

    /// <summary>The owner of a symbolic link itself, or of any other file.</summary>
    public static uint OwnerOfLink(ReadOnlySpan<byte> path) => Describe(FromWorkingFolder, path, flags: 0x100).Owner;

    /// <summary>What tells a file from every other, whatever path leads to it; zeros where there is none.</summary>
    public static (ulong Device, ulong Inode) IdentityOf(ReadOnlySpan<byte> path)
    {
        var status = Describe(FromWorkingFolder, path, flags: 0);
        return (status.Device, status.Inode);
    }

    public static long LengthOf(int descriptor) => SeekFile(descriptor, 0, whence: 2);

    /// <summary>The next name in an open folder; empty after the last.</summary>
    public static ReadOnlySpan<byte> NextName(nint folder)
    {
        const int nameAt = 19;
        var entry = ReadFolder(folder);
        return entry is null ? default : MemoryMarshal.CreateReadOnlySpanFromNullTerminated(entry + nameAt);
    }

    private static FileStatus Describe(int folder, ReadOnlySpan<byte> path, int flags) =>
        Status(folder, path, flags, mask: 0x108, out var status) == 0 ? status : new FileStatus { Owner = uint.MaxValue };

    [LibraryImport(Library, EntryPoint = "statx")]
    private static partial int Status(int folder, ReadOnlySpan<byte> path, int flags, uint mask, out FileStatus status);

    [LibraryImport(Library, EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command, nint argument);

    [LibraryImport(Library, EntryPoint = "lseek")]
    private static partial long SeekFile(int descriptor, long offset, int whence);

    [LibraryImport(Library, EntryPoint = "readdir")]
    private static partial byte* ReadFolder(nint folder);

    /// <summary><c>struct flock</c>, for the whole of a file.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 32)]
    public record struct FileLock(short Type);

    /// <summary><c>struct statx</c>.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct FileStatus
    {
        [FieldOffset(20)] public uint Owner;
        [FieldOffset(32)] public ulong Inode;
        [FieldOffset(136)] public ulong Device;
    }
}
