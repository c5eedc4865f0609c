using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Touchline.Market;
using Touchline.Output.Records;

namespace Touchline.Benchmarks.Harness;

/// <summary>Prints each row as soon as it is measured.</summary>
internal sealed class RowPrinter
{
    private static readonly JsonSerializerOptions Plain = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly OutputFormat _format;

    public RowPrinter(OutputFormat format)
    {
        _format = format;
        if (format == OutputFormat.Table)
        {
            Console.WriteLine(Columns("name", "ours", "baseline", "unit", "speedup", "target", "against"));
        }
        else if (format == OutputFormat.Csv)
        {
            Console.WriteLine("name,ours,baseline,unit,speedup,target,against");
        }
    }

    public void Print(Row row) => Console.WriteLine(_format switch
    {
        OutputFormat.Jsonl => Json(row),
        OutputFormat.Csv => string.Join(
            ',', row.Name, Round(row.Ours), Round(row.Baseline), row.Unit, Round(row.Speedup), row.Target, RecordPrinter.CsvText(row.Against ?? "")),
        _ => Line(row),
    });

    private static string Line(Row row)
    {
        var target = row.Target is { } aim ? $"{aim} {(row.Speedup >= aim ? "met" : "missed")}" : "";
        var details = row.Details.Select(detail => $"{detail.Name}={Round(detail.Value)}");
        var notes = string.Join("  ", details.Prepend(row.Against).OfType<string>());
        return Columns(row.Name, Round(row.Ours), Round(row.Baseline), row.Unit, Round(row.Speedup), target, notes);
    }

    private static string Columns(params object?[] cells) =>
        $"{cells[0],-22} {cells[1],10} {cells[2],10} {cells[3],-10} {cells[4],8} {cells[5],-12} {cells[6]}".TrimEnd();

    private static string Json(Row row)
    {
        var json = new JsonObject
        {
            ["name"] = row.Name,
            ["ours"] = Round(row.Ours),
            ["baseline"] = Round(row.Baseline),
            ["unit"] = row.Unit,
            ["speedup"] = Round(row.Speedup),
            ["target"] = row.Target,
            ["against"] = row.Against,
        };
        foreach (var (name, value) in row.Details)
        {
            json[name] = Round(value);
        }

        return json.ToJsonString(Plain);
    }

    /// <summary>Three significant digits, or all of the whole part: the rest is noise.</summary>
    private static double? Round(double? value) =>
        value is { } known ? Math.Round(known, known == 0 ? 0 : Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(known))), 0, 9)) : null;
}
