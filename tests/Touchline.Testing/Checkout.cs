namespace Touchline.Testing;

/// <summary>Where the tests find the source tree, the recorded data beside it, and the tools of the host.</summary>
public static class Checkout
{
    public static string Root { get; } = FindRoot();

    public static string DataFolder { get; } =
        Environment.GetEnvironmentVariable("TOUCHLINE_DATA") ?? Path.GetFullPath(Path.Combine(Root, "..", "shared", "data"));

    /// <summary>The path of a file of recorded market data.</summary>
    public static string Data(string relativePath) => Path.Combine(DataFolder, relativePath);

    /// <summary>The path of a program on the PATH, or of an absolute file; null where it is absent.</summary>
    public static string? FindTool(string name) =>
        $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin:/sbin"
            .Split(':')
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "LowLatency.sln")))
            {
                return folder.FullName;
            }
        }

        throw new InvalidOperationException($"No LowLatency.sln above {AppContext.BaseDirectory}.");
    }
}
