using Touchline.Market;

namespace Touchline.Feeds.Files;

/// <summary>Opens captures, tick files and folders of them as one source, in order of time.</summary>
internal static class InputFiles
{
    /// <param name="paths">Files, folders, or <c>-</c> for standard input.</param>
    /// <param name="options">What the files cannot say for themselves.</param>
    public static IInputSource Open(IReadOnlyList<string> paths, ReadOptions options)
    {
        var list = new FileList();
        var recordings = new List<Recording>();
        return Open(list, () =>
        {
            foreach (var path in paths)
            {
                if (Directory.Exists(path) && options.OpenFolder(path) is { } whole)
                {
                    recordings.Add(new Recording(path, Length: null, _ => whole));
                    continue;
                }

                var before = list.Files.Count;
                list.Add(path);
                if (list.Files.Count == before)
                {
                    throw new InputException(path, "there are no files in it", "Check the path.");
                }
            }

            return Merge([.. recordings, .. new Formats(options).Identify(list.Files)], options, list);
        });
    }

    /// <summary>Opens bytes that lie in no file.</summary>
    public static IInputSource Open(InputFile file, ReadOptions options)
    {
        var list = new FileList();
        return Open(list, () =>
        {
            list.Add(file);
            return Merge([.. new Formats(options).Identify(list.Files)], options, list);
        });
    }

    private static IInputSource Open(FileList list, Func<IInputSource> open)
    {
        try
        {
            return open();
        }
        catch
        {
            list.Dispose();
            throw;
        }
    }

    private static IInputSource Merge(Recording[] recordings, ReadOptions options, FileList list) => recordings is [var only]
        ? new OpenSource(only.Open(options.Notice), progress: null, list)
        : new OpenSource(new MergedSource(recordings, options.Notice), progress: null, list);
}
