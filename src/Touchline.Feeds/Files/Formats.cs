using Touchline.Feeds.Dbn;
using Touchline.Feeds.Dukascopy;
using Touchline.Feeds.Text;
using Touchline.Feeds.Text.Ticks;
using Touchline.Market;

namespace Touchline.Feeds.Files;

/// <summary>Chooses each file's reader by the file's content.</summary>
internal sealed class Formats(ReadOptions options)
{
    private readonly DbnDefinitions _definitions = new();

    public IEnumerable<Recording> Identify(IReadOnlyList<InputFile> files) =>
        files.Select(file => new Recording(file.Name, file.Length, notice => Open(file, options with { Text = options.Text with { Notice = notice } })));

    /// <summary>What vendors put beside their ticks, and that would pass for a faulty table.</summary>
    private static bool IsCompanion(InputFile file) => file.IsIncidental
        && (Path.GetExtension(file.FullPath).ToLowerInvariant() is ".json" or ".md" or ".html" or ".xml" || Path.GetFileName(file.FullPath) == "symbology.csv");

    private static InputException Unknown(InputFile file, ReadOnlySpan<byte> head) => head switch
    {
        [] => new(file.Name, "the file is empty", "Check how it was made."),
        [(byte)'P', (byte)'A', (byte)'R', (byte)'1', ..] => new(file.Name, "Parquet is not read", "Save it as CSV."),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => new(file.Name, "this is a spreadsheet's own format", "Save it as CSV."),
        _ when TextEncodings.IsText(head) => new(
            file.Name, "no table of ticks was found", "Start it with a header such as time,bid,ask or time,price, or name the columns with --columns."),
        _ => new(file.Name, "this is no capture, DBN file, Dukascopy hour or table of text", "If it is an archive, unpack it first."),
    };

    private OpenSource Open(InputFile file, ReadOptions heard)
    {
        var stored = file.Open();
        var content = Compression.Unpack(stored, file.Name);
        try
        {
            var head = content.Peek(Compression.HeadLength);
            var source = IsCompanion(file) ? null
                : DbnSource.Recognises(head) ? new DbnSource(content, file.Name, _definitions, heard)
                : Bi5Source.Recognises(head) ? new Bi5Source(content, file, heard)
                : head is [_, ..] && TextEncodings.IsText(head) ? TickTables.Open(content, file, heard)
                : (IInputSource?)null;
            if (source is null && !(head is [] && Bi5Source.IsNamedAsHour(file)))
            {
                heard.Notice(file.IsIncidental ? $"warning: {file.Name}: passed over, as it holds no ticks in a form that is read." : throw Unknown(file, head));
            }

            return new OpenSource(source, () => file.Length > 0 ? Math.Min(1, (double)stored.BytesTaken / file.Length.Value) : null, content);
        }
        catch
        {
            content.Dispose();
            throw;
        }
    }
}
