using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Touchline.Files.Streams;
using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>JSON Lines as a table. Its columns are the keys found in the first MiB, with nested objects and arrays flattened.</summary>
/// <param name="lines">The JSON, which this comes to own.</param>
/// <param name="wanted">The columns that must not be missed.</param>
/// <param name="notice">Receives warnings.</param>
internal sealed class JsonLinesTable(LineReader lines, IReadOnlyList<TableColumn> wanted, Action<string> notice) : GeneratedTable
{
    public const int DeepestValue = 16;

    public const string NotAnObject = "this is not one whole JSON object";

    private const char Separator = '\u001F';

    private readonly Dictionary<string, int> _columns = [];
    private readonly ArrayBufferWriter<byte> _values = new();
    private readonly Range?[] _cells = new Range?[MostColumns];
    private readonly byte[] _unescaped = new byte[LineReader.LongestLine];
    private readonly byte[] _mended = new byte[LineReader.LongestLine];
    private readonly char[] _path = new char[LineReader.LongestLine + (8 * DeepestValue)];
    private bool _hasHeader, _hasWarned;

    public override string RowName => "line";

    /// <summary>Whether a text opens with a brace, in any of the encodings that are read.</summary>
    public static bool Recognises(ReadOnlySpan<byte> head) => head.IndexOfAnyInRange((byte)'!', (byte)'~') is >= 0 and var at && head[at] == '{';

    protected override void WriteLines(ArrayBufferWriter<byte> output)
    {
        if (!_hasHeader)
        {
            FindColumns();
            WriteHeader(output, HeadingsOf([.. _columns.Keys.Select(path => path.Split(Separator))]));
            _hasHeader = true;
        }

        while (output.WrittenCount < LineReader.LongestLine && !(output.WrittenCount > 0 && lines.Unread.IsEmpty) && lines.Next())
        {
            Parse(lines);
            for (var column = 0; column < _columns.Count; column++)
            {
                output.Write(column > 0 ? ","u8 : []);
                output.Write(_values.WrittenSpan[_cells[column] ?? default]);
            }

            output.Write("\n"u8);
        }
    }

    protected override void Dispose(bool disposing)
    {
        lines.Dispose();
        base.Dispose(disposing);
    }

    private void FindColumns()
    {
        using var sample = lines.Sample();
        try
        {
            while (sample.Next())
            {
                Parse(sample);
            }
        }
        catch (InputException) when (sample.Number > 1 && _columns.Count > 0)
        {
            // It is reported when its turn comes, after the rows before it.
        }

        lines.ThrowIfFaulty(_columns.Count == 0 ? 1 : 0);
    }

    private void Parse(LineReader source)
    {
        _values.ResetWrittenCount();
        Array.Clear(_cells, 0, _columns.Count);
        if (source.Line.Trim(" \t"u8).IsEmpty)
        {
            return;
        }

        var json = new Utf8JsonReader(WithoutNaN(source.Line), new JsonReaderOptions { MaxDepth = DeepestValue });
        try
        {
            ReadValue(ref json, json.Read() && json.TokenType == JsonTokenType.StartObject ? 0 : throw new JsonException(), source);
            json.Read();
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            throw json.CurrentDepth >= DeepestValue - 1
                ? new InputException(source.Place, $"the JSON is nested more than {DeepestValue} deep", "Keep only the fields of the tick.")
                : new InputException(source.Place, NotAnObject, "Only JSON Lines are read, as 'jq -c' writes them.");
        }
    }

    /// <summary>Python writes a missing float as NaN, which is not JSON. It becomes an empty string.</summary>
    private ReadOnlySpan<byte> WithoutNaN(ReadOnlySpan<byte> line)
    {
        if (line.IndexOf("NaN"u8) < 0)
        {
            return line;
        }

        line.CopyTo(_mended);
        for (var (at, isInText) = (0, false); at < line.Length; at += line[at] == '\\' ? 2 : 1)
        {
            isInText ^= line[at] == '"';
            if (!isInText && line[at..].StartsWith("NaN"u8))
            {
                "\"\" "u8.CopyTo(_mended.AsSpan(at));
            }
        }

        return _mended.AsSpan(0, line.Length);
    }

    /// <summary>Reads the value at the reader, whose keys so far fill the start of the path.</summary>
    private void ReadValue(ref Utf8JsonReader json, int pathLength, LineReader source)
    {
        if (json.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
        {
            AddCell(ref json, ColumnOf(_path.AsSpan(1, pathLength - 1), source), source);
            return;
        }

        for (var index = 0; json.Read() && json.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray); index++)
        {
            _path[pathLength] = Separator;
            var name = _path.AsSpan(pathLength + 1);
            index.TryFormat(name, out var length, default, CultureInfo.InvariantCulture);
            if (json.TokenType == JsonTokenType.PropertyName)
            {
                length = json.CopyString(name);
                json.Read();
            }

            ReadValue(ref json, pathLength + 1 + length, source);
        }
    }

    private int ColumnOf(ReadOnlySpan<char> path, LineReader source) =>
        _columns.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(path, out var column) ? column : AddColumn(path, source);

    /// <summary>The column of a new key; or -1 for one that comes too late for the header, and can be ignored.</summary>
    private int AddColumn(ReadOnlySpan<char> path, LineReader source)
    {
        if (!_hasHeader)
        {
            return _columns.Count < MostColumns ? _columns[path.ToString()] = _columns.Count : throw TooWide(source.Place);
        }

        var heading = HeadingsOf([path.ToString().Split(Separator)])[0];
        var cause = $"the key {Cells.Show(Encoding.UTF8.GetBytes(heading))} is not in the first MiB of the file";
        if (wanted.Any(each => each.Keys.Contains(TableColumn.Key(heading))))
        {
            throw new InputException(source.Place, cause, "Add it to the first line, with the value null.");
        }

        if (!_hasWarned)
        {
            _hasWarned = true;
            notice($"warning: {source.Place}: {cause}. It is ignored, and so is any other such key.");
        }

        return -1;
    }

    private void AddCell(ref Utf8JsonReader json, int column, LineReader source)
    {
        var start = _values.WrittenCount;
        if (json.TokenType == JsonTokenType.String)
        {
            WriteText(_values, json.ValueIsEscaped ? _unescaped.AsSpan(0, json.CopyString(_unescaped)) : json.ValueSpan);
        }
        else if (json.TokenType != JsonTokenType.Null)
        {
            _values.Write(json.ValueSpan);
        }

        if (column >= 0)
        {
            _cells[column] = _cells[column] is null
                ? start.._values.WrittenCount
                : throw new InputException(source.Place, "a key is there twice", "Remove one.");
        }
    }
}
