using System.Buffers.Text;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>The segment files of a log, numbered from 1. Only a failure allocates.</summary>
internal sealed class LogFolder(string path, LogContent content)
{
    private const int Digits = 10;

    private readonly byte[] _path = Utf8(path);
    private readonly byte[] _lockPath = Utf8(System.IO.Path.Join(path, WriterLock.FileName));
    private readonly Symbol _content = new(content.Name);

    public string Path => path;

    public LogContent Content => content;

    public byte[] MarkerPath { get; } = Utf8(System.IO.Path.Join(path, SyncMarker.FileName));

    public byte[] BufferPath { get; } = Utf8(BufferFiles.LinkIn(path));

    /// <summary>Where and what the damage was that was last reported.</summary>
    public (LogPosition At, string Cause)? LastDamage { get; private set; }

    public bool HasWriter => WriterLock.IsHeld(_lockPath);

    private static ReadOnlySpan<byte> Extension => ".journal"u8;

    private int SegmentPathLength => _path.Length + Digits + Extension.Length + 1;

    /// <summary>Whether a path is a folder with segments in it, of whatever content.</summary>
    public static bool HoldsLog(string path) => Directory.Exists(path) && new LogFolder(path, new("", 0)).List().Count > 0;

    public static int LastError => Marshal.GetLastPInvokeError();

    public static byte[] Utf8(string path) => Encoding.UTF8.GetBytes($"{path}\0");

    public string PathOf(long segment) => System.IO.Path.Join(path, string.Create(CultureInfo.InvariantCulture, $"{segment:D10}.journal"));

    public string PlaceOf(LogPosition at) => string.Create(CultureInfo.InvariantCulture, $"{PathOf(at.Segment)}, byte {at.Offset}");

    public (long Oldest, long Newest, int Count) List()
    {
        var folder = Libc.OpenFolder(_path);
        if (folder == 0)
        {
            return LastError == Libc.NoSuchFile ? default : throw Libc.Failure($"cannot read the folder {path}", LastError);
        }

        var (oldest, newest, count) = (0L, 0L, 0);
        for (var name = Libc.NextName(folder); !name.IsEmpty; name = Libc.NextName(folder))
        {
            if (Utf8Parser.TryParse(name, out long number, out var used) && used == Digits && number > 0 && name[used..].SequenceEqual(Extension))
            {
                (oldest, newest) = (count++ == 0 ? number : Math.Min(oldest, number), Math.Max(newest, number));
            }
        }

        _ = Libc.CloseFolder(folder);
        return (oldest, newest, count);
    }

    /// <summary>A descriptor of the segment; negative where there is none to read.</summary>
    public int Open(long segment, int flags = Libc.ForReading)
    {
        var descriptor = Libc.OpenFile(Spell(segment, stackalloc byte[SegmentPathLength]), flags);
        return descriptor >= 0 || (flags == Libc.ForReading && LastError == Libc.NoSuchFile)
            ? descriptor
            : throw Failure("open", segment, LastError);
    }

    /// <summary>Empties a segment from an offset on and reserves its space, so that a full disk shows here and not in a later write.</summary>
    public void Reserve(LogPosition from, int capacity)
    {
        // A segment is never left shorter than its header, so that one which is must have been emptied.
        var (descriptor, kept) = (Open(from.Segment, Libc.ForWriting), Math.Max(from.Offset, SegmentHeader.Size));
        var error = Libc.Truncate(descriptor, kept) != 0 ? LastError : Libc.Reserve(descriptor, 0, capacity);
        error = error == 0 && Libc.SyncFile(descriptor) != 0 ? LastError : error;
        _ = error == 0 ? 0 : Libc.Truncate(descriptor, kept);
        _ = Libc.Close(descriptor);
        if (error != 0)
        {
            throw Failure("reserve", from.Segment, error);
        }

        Sync();
    }

    public void Remove(long segment)
    {
        if (Libc.RemoveFile(Spell(segment, stackalloc byte[SegmentPathLength])) != 0 && LastError != Libc.NoSuchFile)
        {
            throw Failure("remove", segment, LastError);
        }
    }

    /// <summary>Makes the names of the segments last through a power cut.</summary>
    public void Sync()
    {
        var folder = Libc.OpenFile(_path, Libc.ForReading);
        var error = folder < 0 || Libc.SyncFile(folder) != 0 ? LastError : 0;
        _ = Libc.Close(folder);
        if (error != 0)
        {
            throw Libc.Failure($"cannot sync the folder {path}", error);
        }
    }

    public long LengthOf(long segment)
    {
        var descriptor = Open(segment);
        var length = Math.Max(0, Libc.LengthOf(descriptor));
        _ = Libc.Close(descriptor);
        return length;
    }

    /// <summary>Fills a span from a segment, as far as the file goes, and returns how far that is.</summary>
    public int Read(int descriptor, LogPosition from, Span<byte> bytes)
    {
        var total = 0;
        for (var read = -1; read != 0 && total < bytes.Length; total += Math.Max(0, read))
        {
            read = (int)Libc.ReadAt(descriptor, bytes[total..], (nuint)(bytes.Length - total), (long)from.Offset + total);
            if (read < 0 && LastError != Libc.Interrupted)
            {
                throw Failure("read", from.Segment, LastError);
            }
        }

        return total;
    }

    /// <summary>The header of a segment; null where the segment is absent or not started.</summary>
    public SegmentHeader? ReadHeader(long segment)
    {
        var descriptor = Open(segment);
        try
        {
            return descriptor < 0 ? null : ReadHeader(descriptor, segment);
        }
        finally
        {
            _ = Libc.Close(descriptor);
        }
    }

    public SegmentHeader? ReadHeader(int descriptor, long segment)
    {
        var header = default(SegmentHeader);
        var bytes = MemoryMarshal.AsBytes(new Span<SegmentHeader>(ref header));

        // The header is read after its magic, since a writer may be half way through it until then.
        if (Read(descriptor, new(segment), bytes[..sizeof(ulong)]) == 0 || header.Magic == 0 || Read(descriptor, new(segment), bytes) < bytes.Length)
        {
            return null;
        }

        Check(header, segment);
        return header;
    }

    /// <summary>The header of a log's first segment.</summary>
    public SegmentHeader NewHeader() => new()
    {
        Version = SegmentHeader.CurrentVersion,
        Content = _content,
        ContentVersion = content.Version,
        LogId = (ulong)Random.Shared.NextInt64(),
    };

    public InputException Damage(LogPosition at, string cause) => Damage(at, PlaceOf(at), $"the journal is damaged: {cause}");

    public InputException Removed(long segment) =>
        new(PathOf(segment), "retention removed this segment before it was read", "Keep the journal for longer.");

    public InputException Missing(long segment) => Damage(new(segment), PathOf(segment), "this segment of the journal is missing");

    public IOException Failure(string verb, long segment, int error) => error is Libc.NoSpace or Libc.OverQuota
        ? new IOException(
            $"cannot {verb} {PathOf(segment)}: the disk is full. Nothing is lost: free some space or shorten the retention, and start again.", error)
        : Libc.Failure($"cannot {verb} {PathOf(segment)}", error);

    private InputException Damage(LogPosition at, string place, string cause)
    {
        LastDamage = (at, $"{place}: {cause}");
        return new(place, cause, "Nothing has been changed. Restore the file from a copy, or give up what follows this place with 'touchline salvage'.");
    }

    private void Check(in SegmentHeader header, long segment)
    {
        if (header.Magic == SegmentHeader.ExpectedMagic && header.Version != SegmentHeader.CurrentVersion)
        {
            throw OtherVersion(segment, header.Version, SegmentHeader.CurrentVersion);
        }

        if (header.Magic != SegmentHeader.ExpectedMagic || header.Checksum != header.ComputeChecksum() || header.Number != segment)
        {
            throw Damage(new(segment), "this is not the header of the segment");
        }

        if (header.Content != _content)
        {
            throw new InputException(path, $"this is the {header.Content}'s journal, not the {_content}'s", "Give each process a folder of its own.");
        }

        if (header.ContentVersion != content.Version)
        {
            throw OtherVersion(segment, header.ContentVersion, content.Version);
        }
    }

    private InputException OtherVersion(long segment, long found, int known) =>
        new(PathOf(segment), $"its format is version {found}, and this release reads version {known}", "Use the release of Touchline that wrote it.");

    private Span<byte> Spell(long segment, Span<byte> name)
    {
        _path.CopyTo(name);
        name[_path.Length - 1] = (byte)'/';
        _ = Utf8Formatter.TryFormat(segment, name[_path.Length..], out _, new('D', Digits));
        Extension.CopyTo(name[(_path.Length + Digits)..]);
        name[^1] = 0;
        return name;
    }
}
