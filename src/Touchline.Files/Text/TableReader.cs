using System.Text;
using System.Text.Unicode;
using Touchline.Files.Streams;
using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>Reads a table of text, row by row, in any of the ways that people and spreadsheets save one.</summary>
internal sealed class TableReader : IDisposable
{
    private static readonly TableColumn DateColumn = new("date", "day", "trade date");

    private readonly Dictionary<TableColumn, int> _positions = [];
    private readonly byte[] _header;
    private readonly int _date, _width;
    private readonly bool _allowsRaggedRows;
    private FileList? _files;

    /// <summary>Starts on a text whose layout is known, and comes to own it.</summary>
    public TableReader(LineReader lines, TableLayout layout, TableOptions options, IEnumerable<TableColumn> wanted)
    {
        (Lines, Header, Cells) = (lines, layout.Headings, new Cells(lines, layout.Delimiter));
        (Times, Numbers) = (new TimeReader(lines, Cells, layout.Written, options), new NumberReader(lines, Cells, options));
        _allowsRaggedRows = options.AllowsRaggedRows;
        while (lines.NextNumber < layout.Line && lines.Next())
        {
            Preamble.Add(Encoding.UTF8.GetString(lines.Line));
        }

        _header = layout.HasHeader && lines.Next() ? lines.Line.ToArray() : [];
        var keys = layout.Keys;
        foreach (var column in wanted)
        {
            var index = _positions[column] = column.FindIn(keys);
            if (index >= 0 && Array.LastIndexOf(keys, keys[index]) != index)
            {
                throw new InputException(lines.PlaceOf(layout.Line), $"two columns are named '{Header[index]}'", "Rename or remove one.");
            }

            _width = column.Required ? Math.Max(_width, index + 1) : _width;
        }

        _date = DateColumn.FindIn(keys);
    }

    public IReadOnlyList<string> Header { get; }

    /// <summary>The lines above the header.</summary>
    public List<string> Preamble { get; } = [];

    public LineReader Lines { get; }

    public Cells Cells { get; }

    public TimeReader Times { get; }

    public NumberReader Numbers { get; }

    /// <summary>The file and the current line.</summary>
    public string Place => Lines.Place;

    /// <summary>Opens a file, or standard input for <c>-</c>, which may be compressed, and finds the header.</summary>
    public static TableReader Open(string path, TableOptions options, params TableColumn[] wanted)
    {
        var files = new FileList();
        try
        {
            files.Add(path);
            var table = files.Files is [var only]
                ? Open(only, options, wanted)
                : throw new InputException(path, $"it holds {files.Files.Count} files", "Give one table.");
            table._files = files;
            return table;
        }
        catch
        {
            files.Dispose();
            throw;
        }
    }

    /// <summary>Opens one of a <see cref="FileList"/>.</summary>
    public static TableReader Open(InputFile file, TableOptions options, params TableColumn[] wanted)
    {
        var lines = LineReader.OfTable(Compression.Unpack(file.Open(), file.Name), file, wanted, options.Notice);
        try
        {
            var required = Array.FindAll(wanted, column => column.Required);
            var layout = TableLayout.Find(lines, keys => Fits(keys, wanted, required), wanted, options.Columns)
                ?? TableLayout.Find(lines, keys => wanted.Any(column => column.FindIn(keys) >= 0));
            return layout is not null && Fits(layout.Keys, wanted, required)
                ? new TableReader(lines, layout, options, wanted)
                : throw NoHeader(lines, layout, required.Length > (layout is { HasHeader: true } ? 0 : 1) ? required : [.. wanted.Take(9)]);
        }
        catch
        {
            lines.Dispose();
            throw;
        }
    }

    /// <summary>Says which of the needed columns a text lacks.</summary>
    private static InputException NoHeader(LineReader lines, TableLayout? layout, TableColumn[] needed)
    {
        lines.ThrowIfFaulty(layout is null ? LayoutSearch.LongestPreamble : 0);
        var names = string.Join(",", needed.Select(column => column.Name));
        if (layout is not { HasHeader: true } || Array.Find(needed, column => column.FindIn(layout.Keys) < 0) is not { } missing)
        {
            return new InputException(lines.Name, "no header was found", $"Start the file with a line such as {names}.");
        }

        var near = Suggestions.Nearest(missing.Name, layout.Headings) is [var heading, ..] ? $"Is it '{heading}'? " : "";
        return new InputException(lines.PlaceOf(layout.Line), $"the header has no column '{missing.Name}'", $"{near}The columns needed are {names}.");
    }

    /// <summary>Moves to the next row, past empty rows, comments and repeats of the header.</summary>
    public bool Next()
    {
        while (Lines.Next())
        {
            if (Lines.Line is [(byte)'#'] or [(byte)'#', (byte)' ' or (byte)'#', ..] || Lines.Line.SequenceEqual(_header))
            {
                continue;
            }

            Split();
            if (Cells.Filled > 0 && !(Cells.Filled == 1 && Cells[0][0] == '#'))
            {
                CheckWidth();
                return true;
            }
        }

        return false;
    }

    /// <summary>The position of a wanted column, or -1. Every cell at -1 is empty.</summary>
    public int IndexOf(TableColumn column) => _positions[column];

    public bool Has(TableColumn column) => IndexOf(column) >= 0;

    public bool IsEmpty(TableColumn column) => IsEmpty(IndexOf(column));

    public bool IsEmpty(int column) => Cells[column].IsEmpty;

    public string Text(TableColumn column) => Text(IndexOf(column));

    public string Text(int column) => Utf8.IsValid(Cells[column])
        ? Cells.Text(column)
        : throw Error($"{Cells.Show(Cells[column])} is in an unknown code page", "Save the file as UTF-8.");

    public Price Price(TableColumn column) => Numbers.ReadPrice(IndexOf(column), column.Name);

    public Price Price(int column) => Numbers.ReadPrice(column, Header[column]);

    /// <summary>A number of up to 28 digits.</summary>
    public decimal Decimal(TableColumn column) => Numbers.Read(IndexOf(column), column.Name, isCount: false);

    public long Integer(TableColumn column) => Integer(IndexOf(column), column.Name);

    public long Integer(int column) => Integer(column, Header[column]);

    /// <summary>A time, which a column named date completes where the cell has only a time of day.</summary>
    public Timestamp Time(TableColumn column) => Time(IndexOf(column));

    public Timestamp Time(int column) => Times.Read(column, _date);

    public DateOnly Date(TableColumn column) => Times.ReadDate(IndexOf(column));

    /// <summary>An error at the current row.</summary>
    public InputException Error(string cause, string? remedy = null) => new(Place, cause, remedy);

    public void RequireCells(int count)
    {
        if (Cells.Count < count)
        {
            throw WrongWidth("Complete or remove the row.");
        }
    }

    public void Dispose()
    {
        Lines.Dispose();
        _files?.Dispose();
    }

    private static bool Fits(string[] keys, TableColumn[] wanted, TableColumn[] required) =>
        required.All(column => column.FindIn(keys) >= 0) && wanted.Any(column => column.FindIn(keys) >= 0);

    private long Integer(int column, string what) =>
        Numbers.Read(column, what, isCount: true) is var value && decimal.IsInteger(value) && Math.Abs(value) <= long.MaxValue
            ? (long)value
            : throw Error($"the {what} {Cells.Show(Cells[column])} is not a whole number of up to 18 digits", "Correct it.");

    private void Split()
    {
        while (!Cells.TrySplit())
        {
            // Only a line with a quotation mark can close the cell.
            int length;
            do
            {
                length = Lines.Line.Length;
                if (!Lines.Join())
                {
                    throw Error("a quotation mark is never closed", "Close or remove it.");
                }
            }
            while (!Lines.Line[length..].Contains((byte)'"'));
        }
    }

    private void CheckWidth()
    {
        if (!_allowsRaggedRows)
        {
            RequireCells(_width);
            if (Cells.Filled > Header.Count)
            {
                throw WrongWidth($"Put a cell that holds a '{(char)Cells.Delimiter}' in quotation marks.");
            }
        }
    }

    private InputException WrongWidth(string remedy) =>
        Error($"the row has {Cells.Count} {(Cells.Count == 1 ? "cell" : "cells")}, but the table has {Header.Count} columns", remedy);
}
