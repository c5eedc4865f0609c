using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>
/// Decides where a log's buffer lies, and removes it. While a writer runs, and after it is killed, the log's folder holds
/// <c>buffer</c>: a symbolic link to a file in shared memory, or else the buffer itself.
/// </summary>
internal static class BufferFiles
{
    public const string LinkName = "buffer";
    public const string SharedMemory = "/dev/shm";

    private const string Prefix = "touchline-", Extension = ".buffer";
    private const UnixFileMode WidestMode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead;

    /// <summary>How long unwritten records wait for a folder that was moved, or that this process cannot see, to be resumed.</summary>
    private static readonly TimeSpan OrphanLife = TimeSpan.FromDays(7);

    public static LogBuffer Create(JournalSettings settings, ulong logId, Checkpoint start, Action<string> notify)
    {
        var folder = FullPath(settings.Folder);
        var mode = new DirectoryInfo(folder).UnixFileMode & WidestMode;
        try
        {
            var place = FullPath(settings.BufferFolder ?? (IsContainers(SharedMemory)
                ? throw new IOException($"{SharedMemory} belongs to this container and ends with it.")
                : SharedMemory));
            return place == folder ? Make(LinkIn(folder)) : MakeLinked(place);
        }
        catch (Exception failure) when (settings.BufferFolder is null && failure is IOException or UnauthorizedAccessException)
        {
            notify($"{failure.Message} The journal's buffer is in {settings.Folder} instead. A kill still loses nothing, but a slow disk can "
                + "delay triggers. Give --journal-buffer-dir a tmpfs that outlives this process.");
            return Make(LinkIn(folder));
        }

        LogBuffer Make(string path) => LogBuffer.Create(path, mode, settings.BufferBytes, folder, logId, start);

        LogBuffer MakeLinked(string place)
        {
            RemoveOrphans(Directory.Exists(place) ? place : throw new IOException($"cannot keep the journal's buffer in {place}: there is no such folder."));
            var path = Path.Join(place, $"{Prefix}{Guid.NewGuid():N}{Extension}");
            var buffer = Make(path);
            try
            {
                File.CreateSymbolicLink(LinkIn(folder), path);
                return buffer;
            }
            catch
            {
                File.Delete(path);
                buffer.Dispose();
                throw;
            }
        }
    }

    public static string LinkIn(string folder) => Path.Join(folder, LinkName);

    /// <summary>Whether the folder is a copy of the one that the buffer was made for, which still needs the buffer.</summary>
    public static bool IsCopy(string folder, LogBuffer buffer) =>
        buffer.Folder != FullPath(folder) && TargetOf(folder) is var target && (target is null || TargetOf(buffer.Folder) == target)
        && !AreSame(folder, buffer.Folder);

    /// <summary>Removes a folder's buffer, whose records are no longer needed. The link goes first, so that it never dangles.</summary>
    public static void Remove(string folder)
    {
        using var buffer = new LogBuffer();
        var target = buffer.TryOpen(LogFolder.Utf8(LinkIn(folder))) && !buffer.WriterIsAlive && !IsCopy(folder, buffer) ? TargetOf(folder) : null;
        File.Delete(LinkIn(folder));
        if (target is not null)
        {
            File.Delete(target);
        }
    }

    /// <summary>Whether a table of mounts shows the private shared memory that Docker, Podman and containerd give a container.</summary>
    public static bool IsPrivateMount(string place, IEnumerable<string> mountInfo) =>
        mountInfo.Select(line => line.Split(' ')).LastOrDefault(fields => fields.ElementAtOrDefault(4) == place) is null or [.., "shm", _];

    private static bool IsContainers(string place) =>
        (File.Exists("/.dockerenv") || File.Exists("/run/.containerenv") || Environment.GetEnvironmentVariable("KUBERNETES_SERVICE_HOST") is not null)
        && IsPrivateMount(place, File.ReadLines("/proc/self/mountinfo"));

    private static string FullPath(string folder) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    private static string? TargetOf(string folder) => new FileInfo(LinkIn(folder)).LinkTarget;

    private static bool AreSame(string folder, string other) =>
        Libc.IdentityOf(LogFolder.Utf8(folder)) == Libc.IdentityOf(LogFolder.Utf8(other));

    /// <summary>A writer that is killed while it makes its buffer leaves a file without a header.</summary>
    private static bool WasNeverStarted(string path)
    {
        using var file = File.OpenRead(path);
        return file.ReadByte() <= 0;
    }

    /// <summary>Frees the buffers of writers that were killed, and whose folders have since been deleted.</summary>
    private static void RemoveOrphans(string place)
    {
        using var buffer = new LogBuffer();
        foreach (var path in Directory.GetFiles(place, $"{Prefix}*{Extension}").Where(path => Libc.OwnerOfLink(LogFolder.Utf8(path)) == Libc.UserId()))
        {
            try
            {
                var age = DateTime.UtcNow - File.GetLastWriteTimeUtc(path);
                var isOrphan = buffer.TryOpen(LogFolder.Utf8(path))
                    ? !buffer.WriterIsAlive && TargetOf(buffer.Folder) != path && (age > OrphanLife || buffer.ReadCheckpoints().Written.Cursor == buffer.Head)
                    : age > TimeSpan.FromMinutes(1) && WasNeverStarted(path);
                if (isOrphan)
                {
                    File.Delete(path);
                }
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // Its folder cannot be examined, so it may still be needed.
            }
        }
    }
}
