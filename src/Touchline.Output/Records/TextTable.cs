namespace Touchline.Output.Records;

/// <summary>Lays rows out in columns as wide as their widest cell, with two spaces between.</summary>
internal static class TextTable
{
    /// <summary>Prints an indented table. A column with nothing under its heading is left out.</summary>
    public static void Print(TextWriter writer, string[] headings, IEnumerable<string[]> body)
    {
        string[][] rows = [headings, .. body];
        var kept = Enumerable.Range(0, headings.Length).Where(column => rows.Skip(1).Any(row => row[column] != "")).ToList();
        Lines(rows.Select(row => kept.Select(column => row[column]).ToArray())).ForEach(line => writer.WriteLine($"  {line}".TrimEnd()));
    }

    /// <param name="rows">The cells, with any headings as the first row.</param>
    /// <param name="rightAligned">The positions of the columns that hold figures.</param>
    public static List<string> Lines(IEnumerable<string[]> rows, params int[] rightAligned)
    {
        var all = rows.ToList();
        var widths = all is [] ? [] : all[0].Select((_, column) => all.Max(row => row[column].Length)).ToArray();
        return all.ConvertAll(row => Messages.Printable(string.Join("  ", row.Select(Pad)).TrimEnd()));

        string Pad(string cell, int column) => rightAligned.Contains(column) ? cell.PadLeft(widths[column]) : cell.PadRight(widths[column]);
    }
}
