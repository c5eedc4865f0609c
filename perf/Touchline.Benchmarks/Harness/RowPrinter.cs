using System.Text.Json.Nodes;
using Touchline.Market;
using Touchline.Output.Records;
using static Touchline.Benchmarks.Harness.Row;

namespace Touchline.Benchmarks.Harness;

/// <summary>Prints rows: as JSON or CSV as soon as each is measured, or as one table at the end.</summary>
internal sealed class RowPrinter
{
    private readonly List<string[]> _table = [["name", "ours", "baseline", "unit", "speedup", "target", "against"]];
    private readonly OutputFormat _format;

    public RowPrinter(OutputFormat format)
    {
        _format = format;
        if (format == OutputFormat.Csv)
        {
            Console.WriteLine(string.Join(',', _table[0]));
        }
    }

    public void Print(Row row)
    {
        string[] figures = [row.Name, $"{Round(row.Ours)}", $"{Round(row.Baseline)}", row.Unit, $"{Round(row.Speedup)}"];
        var notes = row.Details.Select(detail => $"{detail.Name}={Round(detail.Value)}").Prepend(row.Against).OfType<string>();
        _table.Add([.. figures, row.Verdict, string.Join("  ", notes)]);
        if (_format != OutputFormat.Table)
        {
            Console.WriteLine(_format == OutputFormat.Jsonl
                ? Json.Line(AsJson(row))
                : string.Join(',', [.. figures, $"{row.Target}", RecordPrinter.CsvText(row.Against ?? "")]));
        }
    }

    public void Finish()
    {
        if (_format == OutputFormat.Table)
        {
            TextTable.Lines(_table, 1, 2, 4).ForEach(Console.WriteLine);
        }
    }

    private static JsonObject AsJson(Row row)
    {
        var json = new JsonObject
        {
            ["name"] = row.Name,
            ["ours"] = Round(row.Ours),
            ["baseline"] = Round(row.Baseline),
            ["unit"] = row.Unit,
            ["speedup"] = Round(row.Speedup),
            ["target"] = row.Target,
            ["limit"] = row.Limit,
            ["against"] = row.Against,
        };
        foreach (var (name, value) in row.Details)
        {
            json[name] = Round(value);
        }

        return json;
    }
}
