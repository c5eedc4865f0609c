using System.Globalization;

namespace Touchline.Operations.Host;

/// <summary>Reads what the kernel says of itself under <c>/proc</c> and <c>/sys</c>. It never writes.</summary>
internal sealed class HostFiles(string root = "/")
{
    /// <summary>A file's text; null where this kernel has no such file, or hides it.</summary>
    public string? Read(string path)
    {
        try
        {
            return File.ReadAllText(Path.Join(root, path)).Trim();
        }
        catch (Exception absent) when (absent is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public string? Sysctl(string name) => Read($"/proc/sys/{name.Replace('.', '/')}");

    public string? OfCore(int core, string file) => Read($"/sys/devices/system/cpu/cpu{core}/{file}");

    /// <summary>The cores of a list such as <c>2-4,7</c>.</summary>
    public int[] Cores(string path) => ParseCores(Read(path));

    public static int[] ParseCores(string? list) =>
    [
        .. (list ?? "").Split(',')
            .Select(range => range.Split('-'))
            .Where(ends => ends.All(end => end.Length > 0 && end.All(char.IsAsciiDigit)))
            .Select(ends => Array.ConvertAll(ends, end => int.Parse(end, CultureInfo.InvariantCulture)))
            .SelectMany(ends => Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)),
    ];

    public IEnumerable<string> Folders(string path) =>
        Directory.Exists(Path.Join(root, path)) ? Directory.GetDirectories(Path.Join(root, path)).Select(folder => Path.GetFileName(folder)).Order() : [];
}
