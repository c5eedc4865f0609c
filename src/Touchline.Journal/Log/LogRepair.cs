using System.Globalization;
using System.Runtime.InteropServices;
using Touchline.Market;

namespace Touchline.Journal.Log;

/// <summary>Shortens or deletes a log that has no writer. What it cuts off is kept in a folder inside the log's.</summary>
internal static class LogRepair
{
    /// <summary>Deletes a log that has no writer, with its folder and any buffer that a kill left in shared memory.</summary>
    public static void Delete(string folder)
    {
        if (Directory.Exists(folder))
        {
            BufferFiles.Remove(folder);
            Directory.Delete(folder, recursive: true);
        }
    }

    /// <summary>Sets aside everything from a position on, and returns the folder that holds it.</summary>
    /// <param name="folder">The log.</param>
    /// <param name="content">What it holds.</param>
    /// <param name="from">A position that the log has given, or the default for the whole log.</param>
    /// <exception cref="InputException">The log has a writer, or its segments end before the position.</exception>
    public static string SetAside(string folder, LogContent content, LogPosition from)
    {
        using var writerLock = new WriterLock(folder);
        using var reader = new LogReader(folder, content) { IsWriters = true };
        var at = reader.Resolve(from);
        return at.Ahead == 0 && at.Offset <= reader.Folder.LengthOf(at.Segment)
            ? Cut(reader.Folder, at)
            : throw new InputException(folder, "the journal ends before the place where it was to be cut");
    }

    /// <summary>Sets aside the damage that stops a writer from resuming, with all that follows it.</summary>
    /// <param name="folder">The log.</param>
    /// <param name="usual">What it is taken to hold, unless its oldest segment says otherwise.</param>
    /// <returns>Each fault that was found, and the folder that holds what was cut off for it.</returns>
    /// <exception cref="InputException">The log has a writer, or a fault that no cut can mend.</exception>
    public static List<(string Fault, string SetAsideIn)> Salvage(string folder, LogContent usual)
    {
        using var writerLock = new WriterLock(folder);
        var content = ContentOf(new LogFolder(folder, usual));
        List<(string, string)> cuts = [];
        for (var last = new LogPosition(long.MaxValue); ;)
        {
            using var reader = new LogReader(folder, content) { IsWriters = true };
            try
            {
                _ = LogSurvey.Of(reader);
                AbandonedBuffer.Find(reader, _ => { }).Dispose();
                return cuts;
            }
            catch (InputException) when (
                reader.Folder.LastDamage is var (at, cause) && at.IsBefore(last) && reader.Folder.List() is { Count: > 0 } kept && at.Segment >= kept.Oldest)
            {
                cuts.Add((cause, Cut(reader.Folder, last = at)));
            }
        }
    }

    private static LogContent ContentOf(LogFolder folder)
    {
        var header = default(SegmentHeader);
        using var oldest = File.OpenHandle(folder.PathOf(folder.List().Oldest), share: FileShare.ReadWrite);
        RandomAccess.Read(oldest, MemoryMarshal.AsBytes(new Span<SegmentHeader>(ref header)), 0);
        var isOther = header.Checksum == header.ComputeChecksum() && header.Content.ToString() != folder.Content.Name;
        return isOther ? new(header.Content.ToString(), (int)header.ContentVersion) : folder.Content;
    }

    /// <summary>The steps go from the log's end backwards, so an interrupted cut can be made again.</summary>
    private static string Cut(LogFolder folder, LogPosition from)
    {
        var aside = Path.Join(folder.Path, string.Create(CultureInfo.InvariantCulture, $"set-aside-{DateTime.UtcNow:yyyyMMdd'T'HHmmss.fff'Z'}"));
        Directory.CreateDirectory(aside);
        Keep(BufferFiles.LinkIn(folder.Path));
        BufferFiles.Remove(folder.Path);
        File.Delete(Path.Join(folder.Path, SyncMarker.FileName));
        for (var segment = folder.List().Newest; segment > from.Segment; segment--)
        {
            if (folder.PathOf(segment) is var path && File.Exists(path))
            {
                File.Move(path, Path.Join(aside, Path.GetFileName(path)));
            }
        }

        if (from.Segment > 0)
        {
            Keep(folder.PathOf(from.Segment));
            using var file = File.OpenHandle(folder.PathOf(from.Segment), FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
            var header = from.Offset == 0 ? default : folder.ReadHeader(from.Segment).GetValueOrDefault() with { Synced = from.Offset };
            RandomAccess.Write(file, MemoryMarshal.AsBytes(new ReadOnlySpan<SegmentHeader>(in header)), 0);
            RandomAccess.SetLength(file, Math.Max(from.Offset, SegmentHeader.Size));
            RandomAccess.FlushToDisk(file);
        }

        folder.Sync();
        return aside;

        void Keep(string path)
        {
            if (File.Exists(new FileInfo(path).LinkTarget ?? path))
            {
                File.Copy(path, Path.Join(aside, Path.GetFileName(path)));
            }
        }
    }
}
