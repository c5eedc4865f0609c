using Touchline.Files.Sources;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>Names the columns of a table without a header, where its first rows allow only one reading.</summary>
internal sealed class ColumnInference
{
    private const int SampleLines = 1000, MostColumns = 32;

    private readonly List<string[]> _rows = [];
    private readonly string _place;
    private readonly string[] _names;
    private readonly DecimalMark _mark;

    public ColumnInference(LineReader lines, TableLayout layout, TableOptions options)
    {
        _place = lines.PlaceOf(layout.Line);
        using var sample = lines.Sample(SampleLines);
        var cells = new Cells(sample, layout.Delimiter);
        while (sample.Next())
        {
            if (sample.Number >= layout.Line && cells.TrySplit() && cells.Filled > 1)
            {
                _rows.Add(cells.Texts());
            }
        }

        _names = [.. layout.Headings];
        var hasCommas = _rows.Any(row => row.Any(cell => cell.Contains(',') && !cell.Contains('.')));
        _mark = options.DecimalMark ?? (hasCommas ? DecimalMark.Comma : DecimalMark.Point);
    }

    /// <summary>A name for each column, empty for one that is not needed.</summary>
    public string[] Names()
    {
        if (_names.Length > MostColumns)
        {
            throw Unclear($"there are more than {MostColumns} columns");
        }

        NameTime();
        var numbers = Unnamed(column => Mostly(column, cell => Number(cell) is not null) && !Mostly(column, cell => Number(cell) == 0));
        NamePrices(numbers);

        // A word that never varies, such as an exchange's name, cannot be told from a symbol. A pair or a delivery month can.
        var words = Unnamed(column => !numbers.Contains(column) && Mostly(column, cell => cell.Any(char.IsLetter)));
        if (Array.FindAll(words, column => Mostly(column, IsSymbol)) is [var symbol])
        {
            _names[symbol] = "symbol";
        }
        else if (words.Any(column => !Mostly(column, IsSide) && _rows.DistinctBy(row => Cell(row, column)).Skip(1).Any()))
        {
            throw Unclear("it is unclear whether a column of words holds symbols");
        }

        return _names;
    }

    private static string Cell(string[] row, int column) => column < row.Length ? row[column] : "";

    private static byte[] Bytes(string cell) => System.Text.Encoding.UTF8.GetBytes(cell);

    private static bool IsSymbol(string cell) => InstrumentNames.AsPair(cell) is not null || cell is "CL" or "NG" or "SI"
        || (cell.TrimEnd([.. "0123456789"]) is [_, .., var month] root && root.Length < cell.Length
            && InstrumentNames.MonthCodes.Contains(month, StringComparison.Ordinal));

    private static bool IsSide(string cell) => cell.ToUpperInvariant() is "B" or "S" or "BUY" or "SELL" or "TRUE" or "FALSE";

    private decimal? Number(string cell) => NumberText.Read(Bytes(cell), _mark) is > -1e18m and < 1e18m and var value ? value : null;

    private int[] Unnamed(Func<int, bool> fits) => [.. Enumerable.Range(0, _names.Length).Where(column => _names[column] == "" && fits(column))];

    /// <summary>Holds for most rows. A few bad ones must not hide the layout; they are reported when they are reached.</summary>
    private bool Mostly(int column, Func<string, bool> holds) => 2 * _rows.Count(row => holds(Cell(row, column))) > _rows.Count;

    private void NameTime()
    {
        var instants = Unnamed(column => Mostly(column, cell => TimeReader.IsInstant(Bytes(cell))));
        var dates = Unnamed(column => Mostly(column, cell => TimeReader.IsDate(Bytes(cell))));
        if (dates is [var date, ..] && date + 1 < _names.Length && instants.All(column => column == date + 1)
            && Mostly(date + 1, cell => (cell.Contains(':') || cell.Length is 6 or 9) && ClockText.TryParse(Bytes(cell), out _)))
        {
            (_names[date], _names[date + 1]) = ("date", "time");
        }
        else
        {
            var times = instants is [] ? dates : instants;
            _names[times is [var only] ? only : throw Unclear("it is unclear which column is the time")] = "time";
        }
    }

    private void NamePrices(int[] numbers)
    {
        var pairs = (from low in numbers from high in numbers where IsSpread(low, high) select (Bid: low, Ask: high)).ToArray();

        // Sizes can lie near each other too, but prices have more decimals.
        var finest = numbers.Length > 0 ? numbers.Max(Decimals) : 0;
        if (pairs.Where(pair => Math.Max(Decimals(pair.Bid), Decimals(pair.Ask)) == finest).ToArray() is [var (bid, ask)])
        {
            (_names[bid], _names[ask]) = ("bid", "ask");
        }
        else if (numbers is [var only])
        {
            _names[only] = "price";
        }
        else if (pairs is [] && numbers.Length == 2 && numbers.Where(column => Decimals(column) > 0).ToArray() is [var price])
        {
            (_names[price], _names[numbers.Single(column => column != price)]) = ("price", "size");
        }
        else
        {
            throw Unclear("it is unclear which columns are the prices");
        }
    }

    private int Decimals(int column) => _rows.Max(row => Number(Cell(row, column))?.Scale ?? 0);

    /// <summary>Whether one column lies just below another: mostly within 5%, and lower at least twice as often as higher.</summary>
    private bool IsSpread(int low, int high)
    {
        var (near, lower, higher) = (0, 0, 0);
        foreach (var row in _rows)
        {
            if (Number(Cell(row, low)) is { } bid && Number(Cell(row, high)) is { } ask && Math.Abs(ask - bid) * 20 <= Math.Abs(ask))
            {
                (near, lower, higher) = (near + 1, lower + (bid < ask ? 1 : 0), higher + (bid > ask ? 1 : 0));
            }
        }

        return 2 * near > _rows.Count && lower > 2 * higher;
    }

    private InputException Unclear(string cause) =>
        new(_place, $"there is no header, and {cause}", "Name the columns with --columns, such as time,bid,ask,- or symbol,time,price,size.");
}
