using Touchline.Files.Merging;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Market;

namespace Touchline.Files;

/// <summary>Opens captures, tick files and folders of them as one source, in order of time.</summary>
internal static class InputFiles
{
    /// <param name="paths">Files, folders, or <c>-</c> for standard input.</param>
    /// <param name="options">How to read them.</param>
    /// <returns>The source. For one path that <see cref="ReadOptions.OpenFolder"/> opens, it is that source, unwrapped.</returns>
    public static IInputSource Open(IReadOnlyList<string> paths, ReadOptions options)
    {
        var journals = paths.Select(path => Directory.Exists(path) ? options.OpenFolder(path) : null).ToArray();
        return journals is [{ } only] ? only : Open(options, list =>
        {
            var folders = new List<Recording>();
            foreach (var (path, journal) in paths.Zip(journals))
            {
                if (journal is null)
                {
                    list.Add(path);
                }
                else
                {
                    folders.Add(new Recording(path, Length: null, _ => journal));
                }
            }

            return folders;
        });
    }

    /// <summary>Opens a stream that has no path.</summary>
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
