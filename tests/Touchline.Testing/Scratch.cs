namespace Touchline.Testing;

/// <summary>A temporary folder that goes when the test ends.</summary>
public sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("touchline-").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        var path = PathOf(name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    public void Dispose()
    {
        // A journal whose writer was killed leaves its buffer in shared memory.
        foreach (var link in new DirectoryInfo(Folder).EnumerateFiles("buffer", new EnumerationOptions { RecurseSubdirectories = true }))
        {
            if (link.LinkTarget is { } target && target.StartsWith("/dev/shm/touchline-", StringComparison.Ordinal))
            {
                File.Delete(target);
            }
        }

        Directory.Delete(Folder, recursive: true);
    }
}
