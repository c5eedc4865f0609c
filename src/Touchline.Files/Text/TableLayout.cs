using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>Where a table starts within a text, and how its columns are set apart and named.</summary>
/// <param name="Delimiter">What stands between cells.</param>
/// <param name="Line">The line of the header, or of the first row where there is none.</param>
/// <param name="Headings">The columns' names, from the header, the user or inference.</param>
/// <param name="HasHeader">Whether <paramref name="Line"/> holds names and not a row.</param>
internal sealed record TableLayout(byte Delimiter, long Line, string[] Headings, bool HasHeader)
{
    /// <summary>The headings before any was renamed.</summary>
    public string[] Written { get; init; } = Headings;

    /// <summary>The columns that the user or a vendor's layout has named or skipped, so that nothing is inferred about them.</summary>
    public IReadOnlySet<int> Settled { get; private init; } = new HashSet<int>();

    public string[] Keys => Array.ConvertAll(Headings, TableColumn.Key);

    /// <summary>
    /// Finds the first line that is a header, or else the first row of data with the line above it as its header, if that has as many
    /// cells. Without either the text is no table.
    /// </summary>
    /// <param name="lines">The text, which is not advanced.</param>
    /// <param name="isHeader">Judges the keys of a line's cells.</param>
    public static TableLayout? Find(LineReader lines, Func<string[], bool> isHeader) =>
        LayoutSearch.Find(lines, depth: 1, isHeader) ?? LayoutSearch.Find(lines, LayoutSearch.LongestPreamble, isHeader);

    /// <summary>Finds a table that has the columns that the user lists, if any.</summary>
    public static TableLayout? Find(LineReader lines, Func<string[], bool> isHeader, IReadOnlyList<string>? columns) =>
        columns is null ? Find(lines, isHeader)
        : AreByPosition(columns) ? Find(lines, isHeader) ?? LayoutSearch.FindByWidth(lines, columns.Count)
        : Find(lines, keys => columns.All(column => keys.Contains(TableColumn.Key(column.Split('=', 2)[^1]))));

    /// <summary>Finds the table, and names its columns as the user says.</summary>
    public static TableLayout? Find(
        LineReader lines, Func<string[], bool> isHeader, IReadOnlyList<TableColumn> wanted, IReadOnlyList<string>? columns) =>
        Find(lines, isHeader, columns)?.Name(columns, wanted, lines);

    /// <summary>Reads a value of <c>--columns</c>.</summary>
    /// <exception cref="FormatException">It mixes the two forms.</exception>
    public static string[] SplitColumns(string text)
    {
        var columns = text.Split(',', StringSplitOptions.TrimEntries);
        return columns.DistinctBy(column => column.Contains('=', StringComparison.Ordinal)).Count() == 1
            ? columns
            : throw new FormatException("name the columns either by position (time,-,price) or by heading (time=Stamp,price=Close), not both.");
    }

    /// <summary>The same table, where its first line is a row. Columns beyond the headings given have none.</summary>
    public TableLayout WithoutHeader(string[] headings, int width) =>
        new(Delimiter, Line, [.. headings, .. Enumerable.Repeat("", Math.Max(0, width - headings.Length))], HasHeader: false);

    /// <summary>The same table with a skipped column before the others.</summary>
    public TableLayout WithFirstColumn(string label) => this with
    {
        Headings = ["", .. Headings],
        Written = [label, .. Written],
        Settled = Settled.Select(column => column + 1).Append(0).ToHashSet(),
    };

    /// <summary>Names the columns as <c>--columns</c> does: all by position, or some by pairs such as <c>price=Close</c>.</summary>
    public TableLayout Name(IReadOnlyList<string>? columns, IReadOnlyList<TableColumn> wanted, LineReader lines)
    {
        var pairs = (columns ?? []).Select(column => column.Split('=', 2, StringSplitOptions.TrimEntries)).ToArray();
        var names = Array.ConvertAll(pairs, pair => Identify(pair[0], wanted));
        if (columns is not null && AreByPosition(columns))
        {
            var width = Math.Max(names.Length, Headings.Length);
            return this with
            {
                Headings = WithoutHeader(names, width).Headings,
                Written = WithoutHeader(Written, width).Headings,
                Settled = Enumerable.Range(0, width).ToHashSet(),
            };
        }

        return names.Zip(pairs).Aggregate(this, (layout, each) => layout.Name(
            IndexOf(each.Second[^1]) is >= 0 and var index ? index : throw NoSuchHeading(each.Second[^1], lines), each.First));
    }

    /// <summary>Gives one column a name, which any other column loses. An empty name skips the column.</summary>
    public TableLayout Name(int column, string name)
    {
        var key = TableColumn.Key(name);
        return this with
        {
            Headings = [.. Headings.Select((heading, index) => index == column ? name : TableColumn.Key(heading) == key ? "" : heading)],
            Settled = Settled.Append(column).ToHashSet(),
        };
    }

    /// <summary>The position of a heading as written, or else of one that differs only in case and punctuation; otherwise -1.</summary>
    public int IndexOf(string heading) => Array.IndexOf(Written, heading) is >= 0 and var exact
        ? exact
        : Array.FindIndex(Written, written => TableColumn.Key(written) == TableColumn.Key(heading));

    /// <summary>The cells of the first rows. On a pipe it waits for about as many lines as it is asked for.</summary>
    public List<string[]> SampleRows(LineReader lines, int count)
    {
        const int MostEmptyLines = 20;
        var rows = new List<string[]>();
        var first = HasHeader ? Line + 1 : Line;
        for (var ends = (int)first + count - 1; rows.Count == 0 && ends < (2 * first) + count + MostEmptyLines; ends++)
        {
            using var sample = lines.Sample(ends);
            var cells = new Cells(sample, Delimiter);
            while (sample.Next())
            {
                if (sample.Number >= first && cells.TrySplit() && cells.Filled > 1 && cells[0] is not [(byte)'#', (byte)' ', ..])
                {
                    rows.Add([.. Enumerable.Range(0, Math.Max(cells.Filled, Headings.Length)).Select(cells.Text)]);
                }
            }
        }

        return rows;
    }

    private static bool AreByPosition(IReadOnlyList<string> columns) => !columns.Any(column => column.Contains('=', StringComparison.Ordinal));

    private static string Identify(string name, IReadOnlyList<TableColumn> wanted)
    {
        var key = TableColumn.Key(name);
        var names = wanted.Select(column => column.Name);
        return key is "" or "skip" ? ""
            : (wanted.FirstOrDefault(column => column.Keys[0] == key) ?? wanted.FirstOrDefault(column => column.Keys.Contains(key)))?.Name
                ?? throw new InputException(
                    "--columns",
                    $"'{name}' is no column",
                    Suggestions.DidYouMean(name, names) ?? $"Use {string.Join(", ", names)}, or - to skip one.");
    }

    private InputException NoSuchHeading(string heading, LineReader lines) =>
        new(lines.PlaceOf(Line), $"no column is headed '{heading}'", Suggestions.DidYouMean(heading, Written) ?? "Check --columns.");
}
