using Touchline.Feeds.Captures;
using Touchline.Files.Dbn;
using Touchline.Files.Dukascopy;
using Touchline.Files.Merging;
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

        foreach (var file in files.Where(file => !file.IsCapture))
        {
            yield return new Recording(file.Name, file.Length, notice => Open(file, options with { Text = options.Text with { Notice = notice } }));
        }
    }

    /// <summary>Manifests and notes that vendors ship with ticks. They must not be reported as bad tables.</summary>
    private static bool IsCompanion(InputFile file) => file.IsIncidental
        && (Path.GetExtension(file.FullPath).ToLowerInvariant() is ".json" or ".md" or ".html" or ".xml"
            || Path.GetFileName(file.FullPath) == "symbology.csv");

    private static InputException Unknown(InputFile file, ReadOnlySpan<byte> head) => head switch
    {
        [] => new(file.Name, "the file is empty", "Check how it was made."),
        [(byte)'P', (byte)'A', (byte)'R', (byte)'1', ..] => new(file.Name, "Parquet is not read", "Save it as CSV."),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => new(file.Name, "this is a spreadsheet's own format", "Save it as CSV."),
        _ when TextEncodings.IsText(head) => new(
            file.Name, "no table of ticks was found", "Start it with a header such as time,bid,ask or time,price, or give --columns."),
        _ => new(file.Name, "this is no capture, DBN file, Dukascopy hour or table of text", "If it is an archive, unpack it first."),
    };

    private static double? Fraction(long done, long? length) => length > 0 ? Math.Min(1, (double)done / length.Value) : null;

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
            var source = IsCompanion(file) ? null
                : DbnSource.Recognises(head) ? new DbnSource(content, file.Name, _definitions, fileOptions)
                : Bi5Source.Recognises(head) ? new Bi5Source(content, file, fileOptions)
                : head is [_, ..] && TextEncodings.IsText(head) ? TickTables.Open(content, file, fileOptions)
                : (IInputSource?)null;
            if (source is null && !(head is [] && Bi5Source.IsNamedAsHour(file)))
            {
                fileOptions.Notice(file.IsIncidental
                    ? $"warning: {file.Name}: passed over, as it holds no ticks in a form that is read."
                    : throw Unknown(file, head));
            }

            return new OpenSource(source, () => Fraction(stored.BytesTaken, file.Length), content);
        }
        catch
        {
            content.Dispose();
            throw;
        }
    }
}
