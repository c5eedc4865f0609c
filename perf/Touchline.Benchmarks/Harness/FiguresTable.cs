namespace Touchline.Benchmarks.Harness;

/// <summary>A Markdown table of results. A line starts with a row's name in backquotes and a description, and the cells after those are its figures.</summary>
internal static class FiguresTable
{
    /// <summary>Rewrites a row's figures in a document, and says whether it has that row.</summary>
    public static bool Update(string path, Row row)
    {
        var lines = File.ReadAllLines(path);
        var at = Array.FindIndex(lines, line => line.StartsWith($"| `{row.Name}` |", StringComparison.Ordinal));
        if (at >= 0)
        {
            string[] cells = [Figure(row.Ours, "intended_us"), Figure(row.Baseline, "baseline_intended_us"), $"{Row.Round(row.Speedup)}", row.Verdict];
            lines[at] = $"{string.Join('|', lines[at].Split('|')[..3])}|{string.Concat(cells.Select(cell => cell is "" ? " |" : $" {cell} |"))}";
            File.WriteAllLines(path, lines);
        }

        return at >= 0;

        string Figure(double? value, string inBrackets)
        {
            var unit = row.Unit.Split('/')[0] is var plain && plain == "us" ? "µs" : plain;
            var aside = row.Details.Where(detail => detail.Name == inBrackets).Select(detail => $" ({Row.Round(detail.Value):#,0.###})");
            return value is null ? "" : $"{Row.Round(value):#,0.###} {unit}{string.Concat(aside)}";
        }
    }
}
