using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>Where a table starts within a text, and how its columns are set apart and named.</summary>
/// <param name="Delimiter">What stands between cells.</param>
/// <param name="Line">The line of the header, or of the first row where there is none.</param>
/// <param name="Headings">The columns' names, from the header, the user or inference.</param>
/// <param name="HasHeader">Whether <paramref name="Line"/> holds names and not a row.</param>
internal sealed record TableLayout(byte Delimiter, long Line, string[] Headings, bool HasHeader)
{
    public string[] Keys => Array.ConvertAll(Headings, TableColumn.Key);

    /// <summary>
    /// Finds the first line that is a header, or else the first row of data with the line above it as its header, if that has as many
    /// cells. Without either the text is no table.
    /// </summary>
    /// <param name="lines">The text, which is not advanced.</param>
    /// <param name="isHeader">Judges the keys of a line's cells.</param>
    public static TableLayout? Find(LineReader lines, Func<string[], bool> isHeader) =>
        LayoutSearch.Find(lines, depth: 1, isHeader) ?? LayoutSearch.Find(lines, LayoutSearch.LongestPreamble, isHeader);

    /// <summary>Finds the layout as <see cref="Find(LineReader, Func{string[], bool})"/> does, and names the columns as the user says.</summary>
    public static TableLayout? Find(
        LineReader lines, Func<string[], bool> isHeader, IReadOnlyList<TableColumn> wanted, IReadOnlyList<string>? columns)
    {
        if (columns is null)
        {
            return Find(lines, isHeader);
        }

        var pairs = columns.Select(column => column.Split('=', 2, StringSplitOptions.TrimEntries)).ToArray();
        var names = pairs.Select(pair => Identify(pair[0], wanted)).ToArray();
        if (pairs.All(pair => pair.Length == 1))
        {
            var found = Find(lines, isHeader) ?? LayoutSearch.FindByWidth(lines, names.Length);
            return found is null ? null : found with { Headings = [.. names, .. found.Headings.Skip(names.Length).Select(_ => "")] };
        }

        var headings = Array.ConvertAll(pairs, pair => pair[^1]);
        return Find(lines, keys => headings.All(heading => keys.Contains(TableColumn.Key(heading))))?.Rename(names, headings, lines);
    }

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

    private TableLayout Rename(string[] names, string[] headings, LineReader lines)
    {
        var keys = Keys;
        var renamed = Headings.Select((heading, index) => names.Any(name => TableColumn.Key(name) == keys[index]) ? "" : heading).ToArray();
        foreach (var (name, heading) in names.Zip(headings))
        {
            var exact = Array.IndexOf(Headings, heading);
            var index = exact >= 0 ? exact : Array.IndexOf(keys, TableColumn.Key(heading));
            if (index < 0)
            {
                throw new InputException(
                    lines.PlaceOf(Line), $"no column is headed '{heading}'", Suggestions.DidYouMean(heading, Headings) ?? "Check --columns.");
            }

            renamed[index] = name;
        }

        return this with { Headings = renamed };
    }
}
