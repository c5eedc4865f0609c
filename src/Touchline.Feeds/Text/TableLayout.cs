using Touchline.Market;

namespace Touchline.Feeds.Text;

/// <summary>Where a table starts within a text, and how its columns are set apart and named.</summary>
/// <param name="Delimiter">What stands between cells.</param>
/// <param name="Line">The line of the header, or of the first row where there is none.</param>
/// <param name="Headings">The columns' names, from the header, the user or inference.</param>
/// <param name="HasHeader">Whether <paramref name="Line"/> holds names and not a row.</param>
internal sealed record TableLayout(byte Delimiter, long Line, string[] Headings, bool HasHeader)
{
    /// <summary>The most line ends that a title and empty rows may take up.</summary>
    private const int LongestPreamble = 400;

    public string[] Keys => Array.ConvertAll(Headings, TableColumn.Key);

    /// <summary>
    /// Finds the first line that is a header, or else the first row of data with the line above it as its header, if that has as many
    /// cells. Without either the text is no table.
    /// </summary>
    /// <param name="lines">The text, which is not advanced.</param>
    /// <param name="isHeader">Judges the keys of a line's cells.</param>
    public static TableLayout? Find(LineReader lines, Func<string[], bool> isHeader) =>
        Search(lines, 1, isHeader) ?? Search(lines, LongestPreamble, isHeader);

    /// <summary>Finds the layout as <see cref="Find(LineReader, Func{string[], bool})"/> does, and names the columns as the user says.</summary>
    public static TableLayout? Find(LineReader lines, Func<string[], bool> isHeader, IReadOnlyList<TableColumn> wanted, IReadOnlyList<string>? columns)
    {
        if (columns is null)
        {
            return Find(lines, isHeader);
        }

        var pairs = columns.Select(column => column.Split('=', 2, StringSplitOptions.TrimEntries)).ToArray();
        var names = pairs.Select(pair => Identify(pair[0], wanted)).ToArray();
        if (pairs.All(pair => pair.Length == 1))
        {
            var found = Find(lines, isHeader) ?? FindByWidth(lines, names.Length);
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
                    "--columns", $"'{name}' is no column", Suggestions.DidYouMean(name, names) ?? $"Use {string.Join(", ", names)}, or - to skip one.");
    }

    private static TableLayout? Search(LineReader lines, int depth, Func<string[], bool> isHeader)
    {
        using var sample = lines.Sample(depth);
        var splits = Array.ConvertAll(Cells.Delimiters.ToArray(), delimiter => new Cells(sample, delimiter));
        var above = new TableLayout?[splits.Length];
        while (sample.Next())
        {
            for (var i = 0; i < splits.Length; i++)
            {
                if (!splits[i].TrySplit() || splits[i].Filled < 2)
                {
                    continue;
                }

                var here = new TableLayout(splits[i].Delimiter, sample.Number, splits[i].Texts(), HasHeader: true);
                if (IsData(splits[i]))
                {
                    return above[i] is { } header && header.Headings.Length >= here.Headings.Length && header.Headings.Length <= splits[i].Count
                        ? header
                        : here with { Headings = Array.ConvertAll(here.Headings, _ => ""), HasHeader = false };
                }

                // Words in a title are set apart by spaces too.
                if (isHeader(here.Keys) && (here.Delimiter != ' ' || IsAboveData(lines, here)))
                {
                    return here;
                }

                // A bad first row is still a row, and must not pass for a header.
                above[i] = here.Headings.Any(heading => heading is [>= '0' and <= '9', ..]) ? null : here;
            }
        }

        return null;
    }

    private static bool IsAboveData(LineReader lines, TableLayout header)
    {
        using var sample = lines.Sample(LongestPreamble);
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

    /// <summary>Whether a row has a time and a number, and, where only spaces part its cells, few words.</summary>
    private static bool IsData(Cells cells)
    {
        var (times, numbers) = (0, 0);
        for (var i = 0; i < cells.Filled; i++)
        {
            var isTime = times == 0 && (TimeReader.IsInstant(cells[i]) || TimeReader.IsDate(cells[i]));
            (times, numbers) = (times + (isTime ? 1 : 0), numbers + (!isTime && NumberText.IsNumber(cells[i]) ? 1 : 0));
        }

        return times > 0 && numbers > 0 && (cells.Delimiter != ' ' || cells.Filled - numbers <= 3);
    }

    /// <summary>The first line of so many cells, for a table whose times are not evident.</summary>
    private static TableLayout? FindByWidth(LineReader lines, int width)
    {
        using var sample = lines.Sample(LongestPreamble);
        while (sample.Next())
        {
            foreach (var delimiter in Cells.Delimiters)
            {
                var cells = new Cells(sample, delimiter);
                if (cells.TrySplit() && cells.Count >= width && cells.Filled > 1)
                {
                    return new(delimiter, sample.Number, cells.Texts(), HasHeader: !cells.Texts().Any(text => text is [>= '0' and <= '9', ..]));
                }
            }
        }

        return null;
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
                throw new InputException(lines.PlaceOf(Line), $"no column is headed '{heading}'", Suggestions.DidYouMean(heading, Headings) ?? "Check --columns.");
            }

            renamed[index] = name;
        }

        return this with { Headings = renamed };
    }
}
