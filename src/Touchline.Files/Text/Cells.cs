using System.Text;

namespace Touchline.Files.Text;

/// <summary>The cells of a reader's current line, without their quotation marks and the spaces around them.</summary>
internal sealed class Cells(LineReader lines, byte delimiter)
{
    private (int Start, int Length, bool Quoted)[] _cells = new (int, int, bool)[16];
    private int _count;

    /// <summary>What may stand between cells, the likeliest first. A space stands for any run of spaces.</summary>
    public static ReadOnlySpan<byte> Delimiters => "\t;,| "u8;

    public byte Delimiter => delimiter;

    /// <summary>The number of cells, with the empty ones.</summary>
    public int Count => _count;

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Filled { get; private set; }

    /// <summary>A cell, which is empty beyond the row's ends. A quotation mark within it is still doubled.</summary>
    public ReadOnlySpan<byte> this[int index] => (uint)index < (uint)_count ? lines.Line.Slice(_cells[index].Start, _cells[index].Length) : [];

    /// <summary>A cell as a message shows it.</summary>
    public static string Show(ReadOnlySpan<byte> cell) =>
        $"'{(cell.Length <= 60 ? Encoding.UTF8.GetString(cell) : $"{Encoding.UTF8.GetString(cell[..57])}...").ReplaceLineEndings(" ")}'";

    public string Text(int index)
    {
        var text = Encoding.UTF8.GetString(this[index]);
        return text.Length > 0 && _cells[index].Quoted ? text.Replace("\"\"", "\"") : text;
    }

    public string[] Texts() => [.. Enumerable.Range(0, Filled).Select(Text)];

    /// <summary>Splits the current line. It fails when a quoted cell is still open at the end.</summary>
    public bool TrySplit()
    {
        var line = lines.Line;
        (_count, Filled) = (0, 0);
        for (var at = 0; at <= line.Length; at++)
        {
            while (at < line.Length && line[at] == ' ')
            {
                at++;
            }

            var start = at;
            var close = at < line.Length && line[at] == '"' ? FindClose(line, at + 1) : at;
            if (close < 0)
            {
                return false;
            }

            at = line[close..].IndexOf(delimiter) is >= 0 and var distance ? close + distance : line.Length;
            var quoted = close > start && Ascii.Trim(line[(close + 1)..at]) is var rest && rest.Start.Equals(rest.End);
            Add(line, quoted ? start + 1 : start, quoted ? close : at, quoted);
        }

        return true;
    }

    /// <summary>The quotation mark that closes a cell, or -1.</summary>
    private static int FindClose(ReadOnlySpan<byte> line, int at)
    {
        while (line[at..].IndexOf((byte)'"') is >= 0 and var distance)
        {
            at += distance + 1;
            if (at == line.Length || line[at] != '"')
            {
                return at - 1;
            }

            at++;
        }

        return -1;
    }

    /// <summary>The length of the space, tab, end-of-file mark or no-break space that the text starts with.</summary>
    private static int LeadingBlank(ReadOnlySpan<byte> text) => text switch
    {
        [(byte)' ' or (byte)'\t' or 0x1A or 0xA0, ..] => 1,
        [0xC2, 0xA0, ..] => 2,
        [0xE2, 0x80, 0x8B or 0xAF, ..] => 3,
        _ => 0,
    };

    private static int TrailingBlank(ReadOnlySpan<byte> text) => text switch
    {
        [.., (byte)' ' or (byte)'\t' or 0x1A] or [.., < 0x80, 0xA0] => 1,
        [.., 0xC2, 0xA0] => 2,
        [.., 0xE2, 0x80, 0x8B or 0xAF] => 3,
        _ => 0,
    };

    private void Add(ReadOnlySpan<byte> line, int start, int end, bool quoted)
    {
        while (LeadingBlank(line[start..end]) is > 0 and var length)
        {
            start += length;
        }

        while (TrailingBlank(line[start..end]) is > 0 and var length)
        {
            end -= length;
        }

        if (_count == _cells.Length)
        {
            Array.Resize(ref _cells, 2 * _count);
        }

        _cells[_count++] = (start, end - start, quoted);
        Filled = end > start ? _count : Filled;
    }
}
