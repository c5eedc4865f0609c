using Touchline.Market;

namespace Touchline.Files.Streams;

/// <summary>Bytes that can be opened: a file, standard input, or a member of a zip archive.</summary>
/// <param name="Name">What to call them in a message.</param>
/// <param name="FullPath">Where they lie, which may give a pair and a date.</param>
/// <param name="Length">The length of the opened stream; null for a pipe, which can be opened only once.</param>
/// <param name="Open">Gives the bytes from the start.</param>
internal sealed record InputFile(string Name, string FullPath, long? Length, Func<PeekStream> Open)
{
    public const string StandardInput = "-";

    /// <summary>Whether it was met in a folder or an archive, where other things lie beside ticks, and not named by the user.</summary>
    public bool IsIncidental { get; init; }

    /// <summary>Whether it is pcap or pcapng. Captures are decoded together, since lines A and B may lie in different files.</summary>
    public bool IsCapture { get; init; }

    /// <summary>Whether its bytes are those of the file at <see cref="FullPath"/>, which can be read in any order.</summary>
    public bool IsOnDisk { get; private init; }

    public static InputFile At(string path)
    {
        if (path == StandardInput)
        {
            return Pipe(Console.OpenStandardInput(), "standard input", fullPath: "");
        }

        var stream = OpenFile(path);
        if (!stream.CanSeek)
        {
            return Pipe(stream, path, Path.GetFullPath(path));
        }

        using (stream)
        {
            return new(path, Path.GetFullPath(path), stream.Length, () => new PeekStream(OpenFile(path), path)) { IsOnDisk = true };
        }
    }

    public static InputFile Pipe(Stream stream, string name, string fullPath)
    {
        var bytes = new PeekStream(stream, name);
        return new(name, fullPath, Length: null, () => bytes);
    }

    public static FileStream OpenFile(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            var suggestion = Suggestions.DidYouMean(Path.GetFileName(path), Neighbours(path));
            throw new InputException(path, "there is no such file", suggestion ?? "Check the path.");
        }
        catch (UnauthorizedAccessException)
        {
            throw Directory.Exists(path)
                ? new InputException(path, "this is a folder", "Name a file in it.")
                : new InputException(path, "the file may not be read", "Check its permissions.");
        }
    }

    /// <summary>Copies a stream to a temporary file, for a format that is read from its end. The file vanishes when it is closed.</summary>
    public static FileStream Spool(Stream content)
    {
        var copy = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(copy.Name);
        content.CopyTo(copy);
        return copy;
    }

    private static IEnumerable<string> Neighbours(string path)
    {
        var folder = Path.GetDirectoryName(path) is { Length: > 0 } named ? named : ".";
        return Directory.Exists(folder)
            ? Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions()).Take(1000).Select(entry => Path.GetFileName(entry))
            : [];
    }
}
