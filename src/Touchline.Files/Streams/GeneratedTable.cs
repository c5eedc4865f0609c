using System.Buffers;
using Touchline.Market;

namespace Touchline.Files.Streams;

/// <summary>
/// Presents Parquet or JSON Lines as CSV: a header, then one line for each row. One set of rules for columns, times and prices then serves
/// every format.
/// </summary>
internal abstract class GeneratedTable : ForwardStream
{
    public const int MostColumns = 512;

    /// <summary>A longer text is cut. No cell that is used can be this long.</summary>
    public const int LongestText = 120;

    private readonly ArrayBufferWriter<byte> _text = new();
    private InputException? _fault;
    private int _next;

    /// <summary>What an error message calls a row.</summary>
    public abstract string RowName { get; }

    /// <summary>The part read so far, where the bytes taken from the file do not show it.</summary>
    public virtual double? Progress => null;

    /// <summary>Writes a cell of text, on one line.</summary>
    public static void WriteText(ArrayBufferWriter<byte> output, ReadOnlySpan<byte> text)
    {
        var cell = output.GetSpan((2 * LongestText) + 2);
        var length = 1;
        foreach (var character in text[..Math.Min(text.Length, LongestText)])
        {
            cell[length++] = character is (byte)'\r' or (byte)'\n' ? (byte)' ' : character;
            if (character == '"')
            {
                cell[length++] = character;
            }
        }

        cell[0] = cell[length] = (byte)'"';
        output.Advance(length + 1);
    }

    public override int Read(Span<byte> buffer)
    {
        if (_next == _text.WrittenCount)
        {
            _text.ResetWrittenCount();
            _next = 0;
            try
            {
                WriteLines(_fault is null ? _text : throw _fault);
            }
            catch (InputException fault) when (_text.WrittenCount > 0)
            {
                _fault = fault;
            }
        }

        var count = Math.Min(buffer.Length, _text.WrittenCount - _next);
        _text.WrittenSpan.Slice(_next, count).CopyTo(buffer);
        _next += count;
        return count;
    }

    /// <summary>
    /// Headings for nested fields, each given as its path. A field goes by its last name unless another shares that, and positions in
    /// arrays follow it: <c>levels.0.bid_px</c> is <c>bid_px_00</c>, as in Databento's CSV.
    /// </summary>
    protected static string[] HeadingsOf(IReadOnlyCollection<string[]> paths)
    {
        var uses = paths.CountBy(path => Heading(path, isFull: false)).ToDictionary();
        return [.. paths.Select(path => Heading(path, isFull: uses[Heading(path, isFull: false)] > 1))];

        static string Heading(string[] path, bool isFull)
        {
            var parts = path.Index().ToLookup(part => part.Index > 0 && part.Item.All(char.IsAsciiDigit), part => part.Item);
            return (isFull ? string.Join('.', parts[false]) : parts[false].Last()) + string.Concat(parts[true].Select(at => $"_{at.PadLeft(2, '0')}"));
        }
    }

    protected static void WriteHeader(ArrayBufferWriter<byte> output, string[] headings)
    {
        foreach (var (index, heading) in headings.Index())
        {
            output.Write(index > 0 ? ","u8 : []);
            WriteText(output, System.Text.Encoding.UTF8.GetBytes(heading));
        }

        output.Write("\n"u8);
    }

    protected static InputException TooWide(string place) =>
        new(place, $"there are more columns than the limit of {MostColumns}", "Save only the columns of the ticks.");

    /// <summary>Writes whole lines, or nothing at the end.</summary>
    protected abstract void WriteLines(ArrayBufferWriter<byte> output);
}
