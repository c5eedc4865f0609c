namespace Touchline.Fuzz.Targets;

/// <summary>Serves the parsers and writers that take a path.</summary>
internal static class TempFiles
{
    public static void InFolder(Action<string> use)
    {
        var folder = Directory.CreateTempSubdirectory("touchline-fuzz-");
        try
        {
            use(folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public static void WithFile(byte[] bytes, Action<string> read, string name = "input") => InFolder(folder =>
    {
        File.WriteAllBytes(Path.Combine(folder, name), bytes);
        read(Path.Combine(folder, name));
    });

    /// <summary>The bytes of a file that a writer makes in a new folder.</summary>
    public static byte[] Written(string name, Action<string> write)
    {
        byte[] bytes = [];
        InFolder(folder =>
        {
            write(Path.Combine(folder, name));
            bytes = File.ReadAllBytes(Path.Combine(folder, name));
        });
        return bytes;
    }
}
