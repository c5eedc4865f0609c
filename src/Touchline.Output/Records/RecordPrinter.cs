using System.Buffers;
using System.Text;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Output.Records;

/// <summary>Prints events that are not the engine's, as JSON Lines, CSV or a table. It gives each its <c>seq</c> and <c>type</c>.</summary>
internal sealed class RecordPrinter : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");

    private readonly TextWriter _writer;
    private readonly OutputFormat _format;
    private readonly IReadOnlySet<string>? _emit;
    private readonly string[] _columns;
    private long _seq;

    /// <param name="format">How to print.</param>
    /// <param name="emit">The types to print; null for all.</param>
    /// <param name="columns">Every field that an event may have, in the order of the CSV's columns.</param>
    /// <param name="writer">Where to print; standard output by default.</param>
    public RecordPrinter(OutputFormat format, IReadOnlySet<string>? emit, IEnumerable<string> columns, TextWriter? writer = null)
    {
        (_format, _emit, _columns) = (format, emit, [.. columns]);
        _writer = writer ?? new StreamWriter(StandardStream.Output, new UTF8Encoding(false), bufferSize: 1 << 16, leaveOpen: true);
        if (format == OutputFormat.Csv)
        {
            _writer.WriteLine(string.Join(',', ["seq", "type", .. _columns]));
        }
    }

    /// <summary>A cell of text that a spreadsheet neither splits nor takes for a formula.</summary>
    public static string CsvText(string text)
    {
        var inert = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? $"'{text}" : text;
        return inert.AsSpan().ContainsAny(NeedQuotes) ? $"\"{inert.Replace("\"", "\"\"")}\"" : inert;
    }

    public void Print(string type, params ReadOnlySpan<RecordField> fields)
    {
        _seq++;
        if (_emit?.Contains(type) == false)
        {
            return;
        }

        switch (_format)
        {
            case OutputFormat.Jsonl:
                Json.WriteLine(_writer, _seq, type, fields);
                break;
            case OutputFormat.Csv:
                PrintCsv(type, fields);
                break;
            default:
                PrintRow(type, fields);
                break;
        }
    }

    public void Flush() => _writer.Flush();

    public void Dispose() => Flush();

    private void PrintCsv(string type, ReadOnlySpan<RecordField> fields)
    {
        var cells = new string?[_columns.Length];
        foreach (var field in fields)
        {
            var column = Array.IndexOf(_columns, field.Name);
            cells[column >= 0 ? column : throw new ArgumentException($"No column was declared for {field.Name}.", nameof(fields))] =
                field is { Kind: RecordField.FieldKind.Text, Value: { } text } ? CsvText(text) : field.Value;
        }

        _writer.WriteLine($"{_seq},{type},{string.Join(',', cells)}");
    }

    private void PrintRow(string type, ReadOnlySpan<RecordField> fields)
    {
        var (time, details) = ("", new StringBuilder());
        foreach (var field in fields)
        {
            if (field is { Name: "time", Value: { } stamp })
            {
                time = $"{stamp,-24}  ";
            }
            else if (field.Value is { } value)
            {
                details.Append("  ").Append(field.Name).Append('=').Append(value.ReplaceLineEndings(" "));
            }
        }

        _writer.WriteLine(Messages.Printable($"{time}{type,-12}{details}".TrimEnd()));
    }
}
