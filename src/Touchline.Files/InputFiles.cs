using Touchline.Market;

namespace Touchline.Files;

/// <summary>Opens captures, tick files and folders of them as one source, in order of time.</summary>
internal static class InputFiles
{
    /// <param name="paths">Files, folders, or <c>-</c> for standard input.</param>
    /// <param name="options">What the files cannot say for themselves.</param>
    /// <returns>The source. For one path that <see cref="ReadOptions.OpenFolder"/> opens, it is the very source that it gave.</returns>
    public static IInputSource Open(IReadOnlyList<string> paths, ReadOptions options)
    {
        var wholes = paths.Select(path => Directory.Exists(path) ? options.OpenFolder(path) : null).ToArray();
        return wholes is [{ } only] ? only : Open(options, list =>
        {
            var folders = new List<Recording>();
            foreach (var (path, whole) in paths.Zip(wholes))
            {
                if (whole is null)
                {
                    list.Add(path);
                }
                else
                {
                    folders.Add(new Recording(path, Length: null, _ => whole));
                }
            }

            return folders;
        });
    }

    /// <summary>Opens bytes that lie in no file.</summary>
    public static IInputSource Open(InputFile file, ReadOptions options) => Open(options, list =>
    {
        list.Add(file);
        return [];
    });

    private static OpenSource Open(ReadOptions options, Func<FileList, List<Recording>> fill)
    {
        var list = new FileList();
        try
        {
            Recording[] recordings = [.. fill(list), .. new Formats(options).Identify(list.Files)];
            var source = recordings is [var only] ? only.Open(options.Notice) : new MergedSource(recordings, options.Notice);
            return new OpenSource(source, progress: null, list);
        }
        catch
        {
            list.Dispose();
            throw;
        }
    }
}
