using Touchline.Feeds.Captures;
using Touchline.Files.Dbn;
using Touchline.Files.Dukascopy;
using Touchline.Files.Fix;
using Touchline.Files.Merging;
using Touchline.Files.Sierra;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Tables;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files;

/// <summary>Chooses each file's reader by the file's content.</summary>
internal sealed class Formats(ReadOptions options)
{
    private readonly DbnDefinitions _definitions = new();

    public IEnumerable<Recording> Identify(IReadOnlyList<InputFile> files)
    {
        if (files.Where(file => file.IsCapture).ToArray() is [var first, ..] captures)
        {
            var length = captures.All(file => file.Length is not null) ? captures.Sum(file => file.Length) : null;
            yield return new Recording(first.Name, length, notice => OpenCaptures(captures, length, notice));
        }

        var others = files.Where(file => !file.IsCapture).ToArray();
        var shared = options with { PathsNameSeveral = options.Underlying is not null && others.Length > 1 && NameSeveral(others) };
        foreach (var file in others)
        {
            yield return new Recording(file.Name, file.Length, notice => Open(file, shared with { Text = options.Text with { Notice = notice } }));
        }
    }

    /// <summary>Manifests and notes that vendors ship with ticks. They must not be reported as bad tables.</summary>
    private static bool IsCompanion(InputFile file) => file.IsIncidental
        && (Path.GetExtension(file.FullPath).ToLowerInvariant() is ".md" or ".html" or ".xml" || Path.GetFileName(file.FullPath) == "symbology.csv");

    private static InputException Unknown(InputFile file, ReadOnlySpan<byte> head) =>
        head is [] ? new(file.Name, "the file is empty", "Check how it was made.")
        : LineReader.Recognises(head)
            ? new(file.Name, "no table of ticks was found", "Start it with a header such as time,bid,ask or time,price, or give --columns.")
        : new(file.Name, "this is no capture, DBN, Parquet, Dukascopy or Sierra Chart file, or table of text", "If it is an archive, unpack it first.");

    /// <summary>A manifest in JSON spans many lines, so it fails as JSON Lines.</summary>
    private static TickTableSource? OpenTable(PeekStream content, InputFile file, ReadOptions options)
    {
        try
        {
            return TickTables.Open(content, file, options);
        }
        catch (InputException fault) when (file.IsIncidental && fault.Message.Contains(JsonLinesTable.NotAnObject, StringComparison.Ordinal))
        {
            return null;
        }
    }

    private static double? Fraction(long done, long? length) => length > 0 ? Math.Min(1, (double)done / length.Value) : null;

    private bool NameSeveral(InputFile[] files) => files
        .Select(file => InstrumentNames.InPath(file.FullPath, options.Layouts) ?? (Bi5Source.IsNamedAsHour(file) ? Bi5Source.FolderOf(file) : null))
        .OfType<string>().Distinct().Skip(1).Any();

    private OpenSource OpenCaptures(InputFile[] files, long? length, Action<string> notice)
    {
        if (files.Length > MergedSource.MostOpen)
        {
            throw new InputException(
                files[^1].Name, $"there are more captures than the limit of {MergedSource.MostOpen:N0}", "Join them with mergecap.");
        }

        var stored = Array.ConvertAll(files, file => file.Open());
        CaptureFile[] captures = [.. files.Zip(stored, (file, bytes) => new CaptureFile(Compression.Unpack(bytes, file.Name), file.Name))];
        var source = new CaptureSource(captures, options.Feed, notice);
        return new OpenSource(source, () => Fraction(stored.Sum(bytes => bytes.BytesTaken), length), Stream.Null);
    }

    private OpenSource Open(InputFile file, ReadOptions fileOptions)
    {
        var stored = file.Open();
        var content = Compression.Unpack(stored, file.Name);
        try
        {
            var head = content.Peek(Compression.HeadLength);
            var unread = UnreadFormats.OfContent(file, file.Length is null && LineReader.Recognises(head) ? head : content.Peek(UnreadFormats.HeadLength));
            var source = IsCompanion(file) || unread is not null ? null
                : DbnSource.Recognises(head) ? new DbnSource(content, file.Name, _definitions, fileOptions)
                : Bi5Source.Recognises(head) ? new Bi5Source(content, file, fileOptions)
                : ScidSource.Recognises(head) ? new ScidSource(content, file, fileOptions)
                : FixTextSource.Recognises(head) ? new FixTextSource(content, file.Name, fileOptions)
                : LineReader.Recognises(head) ? OpenTable(content, file, fileOptions)
                : (IInputSource?)null;
            if (source is null && !(head is [] && Bi5Source.IsNamedAsHour(file)))
            {
                unread ??= UnreadFormats.OfName(file);
                fileOptions.Notice(!file.IsIncidental ? throw unread ?? Unknown(file, head)
                    : unread is not null ? $"warning: {unread.Message} It is passed over."
                    : $"warning: {file.Name}: passed over, as it holds no ticks in a form that is read.");
            }

            return new OpenSource(source, () => file.Length is null ? null : source?.Progress ?? Fraction(stored.BytesTaken, file.Length), content);
        }
        catch
        {
            content.Dispose();
            throw;
        }
    }
}
