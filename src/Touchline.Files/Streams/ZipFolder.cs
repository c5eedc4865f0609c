using System.IO.Compression;
using System.IO.Hashing;
using Touchline.Market;

namespace Touchline.Files.Streams;

/// <summary>A zip archive, read as its members. It stays open only while a member is, so that a folder may hold thousands.</summary>
internal sealed class ZipFolder
{
    /// <summary>An archive of more members than this stays open, because opening it for each would take time by the square.</summary>
    private const int FewMembers = 32;

    private readonly InputFile _file;
    private readonly Func<Stream> _reopen;
    private ZipArchive? _archive;
    private int _users;

    private ZipFolder(InputFile file, Func<Stream> reopen) => (_file, _reopen) = (file, reopen);

    /// <summary>The members of an archive, in the order of their names.</summary>
    /// <param name="file">The archive.</param>
    /// <param name="content">Its bytes from the start, which this comes to own.</param>
    /// <param name="leases">Gains whatever must be disposed of once the members have been read.</param>
    public static List<InputFile> Members(InputFile file, PeekStream content, List<IDisposable> leases)
    {
        using (content)
        {
            var isOnDisk = file.IsOnDisk && !content.IsUnpacked;
            var folder = new ZipFolder(file, isOnDisk ? () => InputFile.OpenFile(file.FullPath) : () => InputFile.Spool(content));
            var lease = new Member(folder, Stream.Null, entry: null);
            leases.Add(lease);
            var members = folder.List();
            if (isOnDisk && members.Count <= FewMembers)
            {
                lease.Dispose();
            }

            return members;
        }
    }

    private static bool IsHidden(string path) => path.Split('/', '\\').Any(part => part is "__MACOSX" or ['.', not '.', ..]);

    private List<InputFile> List()
    {
        var entries = Guard(_file.Name, () => Archive.Entries);
        if (entries.Any(entry => entry.FullName is "[Content_Types].xml" or "mimetype"))
        {
            throw new InputException(_file.Name, "this is a spreadsheet's own format", "Save it as CSV.");
        }

        return
        [
            .. entries.Index()
                .Where(each => !each.Item.FullName.EndsWith('/') && !IsHidden(each.Item.FullName))
                .OrderBy(each => each.Item.FullName, StringComparer.Ordinal)
                .Select(each => Describe(each.Item.FullName, each.Item.Length, each.Index))
                .Select(member => member with { IsIncidental = _file.IsIncidental || entries.Count > 1 }),
        ];
    }

    private ZipArchive Archive => _archive ??= new ZipArchive(_reopen(), ZipArchiveMode.Read);

    private InputFile Describe(string member, long length, int index)
    {
        var name = $"{_file.Name}:{member}";
        return new InputFile(name, $"{_file.FullPath}/{member}", length, () => Guard(name, () => Open(Archive.Entries[index], name)));
    }

    private PeekStream Open(ZipArchiveEntry entry, string name) => entry.IsEncrypted
        ? throw new InputException(name, "the member is encrypted", "Unpack the archive first.")
        : new PeekStream(new Member(this, entry.Open(), entry), name, "zip");

    private static T Guard<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw new InputException(name, $"the zip archive cannot be read ({fault.Message.TrimEnd('.')})", "Copy it again, or unpack it first.");
        }
    }

    /// <summary>Keeps the archive open, and checks a member against its checksum, which the framework does not.</summary>
    private sealed class Member : ForwardStream
    {
        private readonly Stream _stream;
        private readonly ZipArchiveEntry? _entry;
        private readonly Crc32 _checksum = new();
        private ZipFolder? _folder;

        public Member(ZipFolder folder, Stream stream, ZipArchiveEntry? entry)
        {
            (_folder, _stream, _entry) = (folder, stream, entry);
            folder._users++;
        }

        public override int Read(Span<byte> buffer)
        {
            var count = _stream.Read(buffer);
            _checksum.Append(buffer[..count]);
            return count > 0 || _checksum.GetCurrentHashAsUInt32() == _entry?.Crc32
                ? count
                : throw new InvalidDataException("The checksum is wrong.");
        }

        protected override void Dispose(bool disposing)
        {
            _stream.Dispose();
            if (_folder is not null && --_folder._users == 0)
            {
                _folder._archive?.Dispose();
                _folder._archive = null;
            }

            _folder = null;
            base.Dispose(disposing);
        }
    }
}
