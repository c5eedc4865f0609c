namespace Touchline.Files.Text;

/// <summary>Looks down the top of a text for the start of a table whose cells are set apart by one delimiter.</summary>
internal sealed class LayoutSearch
{
    /// <summary>The most line ends that a title and empty rows may take up.</summary>
    public const int LongestPreamble = 400;

    private readonly Cells _cells;
    private readonly LineReader _sample;

    /// <summary>The last line of nothing but words, which may be a header in unknown terms.</summary>
    private TableLayout? _words;

    /// <summary>The first line since then that has numbers but is not a valid row. A bad first row must not pass for a title.</summary>
    private TableLayout? _badRow;

    private LayoutSearch(LineReader sample, byte delimiter) => (_sample, _cells) = (sample, new Cells(sample, delimiter));

    public static TableLayout? Find(LineReader lines, int depth, Func<string[], bool> isHeader)
    {
        using var sample = lines.Sample(lines.Generator is null ? depth : 1);
        if (lines.Generator is not null)
        {
            return sample.Next() ? new LayoutSearch(sample, (byte)',').Split() : null;
        }

        var searches = Each(sample);
        while (sample.Next())
        {
            foreach (var search in searches)
            {
                if (search.Judge(lines, isHeader) is { } found)
                {
                    return found;
                }
            }
        }

        return null;
    }

    /// <summary>The first line of so many cells, for a table whose times are not evident.</summary>
    public static TableLayout? FindByWidth(LineReader lines, int width)
    {
        using var sample = lines.Sample(LongestPreamble);
        var searches = Each(sample);
        while (sample.Next())
        {
            foreach (var search in searches)
            {
                if (search.Split() is { } line && search._cells.Count >= width)
                {
                    return HasNumbers(line) ? line.WithoutHeader([], line.Headings.Length) : line;
                }
            }
        }

        return null;
    }

    private static LayoutSearch[] Each(LineReader sample) =>
        Array.ConvertAll(Cells.Delimiters.ToArray(), delimiter => new LayoutSearch(sample, delimiter));

    private static bool HasNumbers(TableLayout line) => Array.Exists(line.Headings, heading => heading is [>= '0' and <= '9', ..]);

    /// <summary>Whether a row has a time and a number, and, where only spaces part its cells, few words.</summary>
    private static bool IsData(Cells cells)
    {
        var (hasTime, numbers) = (false, 0);
        for (var i = 0; i < cells.Filled; i++)
        {
            var isTime = !hasTime && (TimeReader.IsInstant(cells[i]) || TimeReader.IsDate(cells[i]));
            hasTime |= isTime;
            numbers += !isTime && NumberText.IsNumber(cells[i]) ? 1 : 0;
        }

        return hasTime && numbers > 0 && (cells.Delimiter != ' ' || cells.Filled - numbers <= 3);
    }

    private static bool IsAboveData(LineReader lines, TableLayout header)
    {
        using var sample = lines.Sample((2 * (int)header.Line) + 8);
        var cells = new Cells(sample, header.Delimiter);
        while (sample.Next())
        {
            if (sample.Number > header.Line && cells.TrySplit() && cells.Filled > 0)
            {
                return IsData(cells);
            }
        }

        return false;
    }

    private TableLayout? Split() =>
        _cells.TrySplit() && _cells.Filled > 1 ? new(_cells.Delimiter, _sample.Number, _cells.Texts(), HasHeader: true) : null;

    /// <summary>The layout, if the sample's current line settles it.</summary>
    private TableLayout? Judge(LineReader lines, Func<string[], bool> isHeader)
    {
        if (Split() is not { } line)
        {
            return null;
        }

        var width = line.Headings.Length;
        if (IsData(_cells))
        {
            var first = _badRow?.Headings.Length == width ? _badRow : line;
            return _words?.Headings.Length >= width && _words.Headings.Length <= _cells.Count
                ? _words
                : first.WithoutHeader([], _cells.Delimiter == ' ' ? width : _cells.Count);
        }

        // Words in a title are set apart by spaces too.
        if (isHeader(line.Keys) && (line.Delimiter != ' ' || IsAboveData(lines, line)))
        {
            return line;
        }

        (_words, _badRow) = !HasNumbers(line) ? (line, null) : (_words, _badRow?.Headings.Length == width ? _badRow : line);
        return null;
    }
}
