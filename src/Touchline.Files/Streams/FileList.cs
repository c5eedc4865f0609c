using Touchline.Feeds.Captures;
using Touchline.Market;

namespace Touchline.Files.Streams;

/// <summary>The files that some paths stand for, with folders and zip archives replaced by what they hold.</summary>
internal sealed class FileList : IDisposable
{
    public const int MostFiles = 1_000_000;

    private const int DeepestArchive = 3;

    private readonly List<InputFile> _files = [];
    private readonly List<IDisposable> _leases = [];

    /// <summary>Each opens as it is stored, so it may still be in gzip or zstd.</summary>
    public IReadOnlyList<InputFile> Files => _files;

    /// <summary>Adds a file, a folder, or standard input for <c>-</c>.</summary>
    public void Add(string path)
    {
        var before = _files.Count;
        if (path != InputFile.StandardInput && Directory.Exists(path))
        {
            AddFolder(path, []);
        }
        else
        {
            Add(InputFile.At(path), depth: 0);
        }

        if (_files.Count == before)
        {
            throw new InputException(path, "it holds no files with anything in them", "Check the path.");
        }
    }

    public void Add(InputFile file) => Add(file, depth: 0);

    public void Dispose() => _leases.ForEach(lease => lease.Dispose());

    private void AddFolder(string path, HashSet<string> visited)
    {
        var folder = new DirectoryInfo(path);
        if (!visited.Add(Path.TrimEndingDirectorySeparator(folder.ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? folder.FullName)))
        {
            return;
        }

        var entries = Directory.EnumerateFileSystemEntries(path).Where(entry => Path.GetFileName(entry)[0] != '.');
        foreach (var entry in entries.Order(StringComparer.Ordinal))
        {
            if (Directory.Exists(entry))
            {
                AddFolder(entry, visited);
            }
            else if (new FileInfo(entry).Length > 0)
            {
                // Closed hours are empty files. Pipes and sockets have no length either, and opening one would wait for ever.
                Add(InputFile.At(entry) with { IsIncidental = true }, depth: 0);
            }
        }
    }

    private void Add(InputFile file, int depth)
    {
        if (_files.Count == MostFiles)
        {
            throw new InputException(file.Name, $"there are more files than the limit of {MostFiles:N0}", "Read them in parts.");
        }

        var content = Compression.Unpack(file.Open(), file.Name);
        if (!Compression.IsZip(content.Peek(Compression.HeadLength)))
        {
            Keep(file with { IsCapture = CaptureSource.Recognises(content.Peek(Compression.HeadLength)) }, content);
            return;
        }

        if (depth == DeepestArchive)
        {
            content.Dispose();
            throw new InputException(file.Name, $"archives lie more than {DeepestArchive} deep within each other", "Unpack them first.");
        }

        foreach (var member in ZipFolder.Members(file, content, _leases))
        {
            Add(member, depth + 1);
        }
    }

    private void Keep(InputFile file, PeekStream content)
    {
        if (file.Length is null)
        {
            _leases.Add(content);
            _files.Add(file with { Open = () => content });
        }
        else
        {
            content.Dispose();
            _files.Add(file);
        }
    }
}
