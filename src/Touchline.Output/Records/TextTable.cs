namespace Touchline.Output.Records;

internal static class TextTable
{
    /// <summary>
    /// Prints indented rows in columns as wide as their widest cell. A column with nothing under its heading is left out.
    /// </summary>
    public static void Print(TextWriter writer, string[] headings, IEnumerable<string[]> body)
    {
        string[][] rows = [headings, .. body];
        var columns = Enumerable.Range(0, headings.Length)
            .Where(column => rows.Skip(1).Any(row => row[column] != ""))
            .Select(column => (At: column, Width: rows.Max(row => row[column].Length)))
            .ToArray();
        foreach (var row in rows)
        {
            writer.WriteLine(
                Messages.Printable(string.Concat(columns.Select(column => $"  {row[column.At].PadRight(column.Width)}")).TrimEnd()));
        }
    }
}
