using Touchline.Files.Layouts;
using Touchline.Files.Sources;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>Names the columns of a table without a header, where its first rows allow only one reading.</summary>
internal sealed class ColumnInference
{
    private const int SampleLines = 1000, MostColumns = 32;

    private readonly List<string[]> _rows;
    private readonly string _place;
    private readonly string[] _names;
    private readonly DecimalMark _mark;

    public ColumnInference(LineReader lines, TableLayout layout, ReadOptions options)
    {
        (_place, _rows, _names) = (lines.PlaceOf(layout.Line), layout.SampleRows(lines, SampleLines), [.. layout.Headings]);
        var hasCommas = _rows.Any(row => row.Any(cell => cell.Contains(',') && !cell.Contains('.')));
        _mark = options.Text.DecimalMark ?? (hasCommas ? DecimalMark.Comma : DecimalMark.Point);
    }

    /// <summary>Whether three columns mostly lie close together, with the bid seldom above the ask.</summary>
    public bool AreTradeAndQuote(int price, int bid, int ask) =>
        2 * Compare(price, bid).Near > _rows.Count && Compare(bid, ask) is var (near, lower, higher) && 2 * near > _rows.Count && lower >= 2 * higher;

    /// <summary>A name for each column, empty for one that is not needed.</summary>
    public string[] Names()
    {
        if (_names.Length > MostColumns)
        {
            throw Unclear($"there are more than {MostColumns} columns");
        }

        NameTime();
        var numbers = Unnamed(column => Mostly(column, cell => Number(cell) is not null) && !Mostly(column, cell => Number(cell) == 0));
        NamePrices(numbers.Any(column => Decimals(column) > 0) ? Array.FindAll(numbers, column => !IsCounter(column)) : numbers);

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

    private static bool IsSymbol(string cell) => InstrumentNames.IsSymbol(cell) || MonthCodes.EndsWithOne(cell);

    private static bool IsEpoch(string cell) => EpochText.TryParse(Bytes(cell), out _);

    private static bool IsSide(string cell) => cell.ToUpperInvariant() is "B" or "S" or "BUY" or "SELL" or "TRUE" or "FALSE";

    private decimal? Number(string cell) => NumberText.Read(Bytes(cell), _mark) is > -1e18m and < 1e18m and var value ? value : null;

    private int[] Unnamed(Func<int, bool> fits) => [.. Enumerable.Range(0, _names.Length).Where(column => _names[column] == "" && fits(column))];

    /// <summary>Holds for most rows. A few bad ones must not hide the layout; they are reported when they are reached.</summary>
    private bool Mostly(int column, Func<string, bool> holds) => 2 * _rows.Count(row => holds(Cell(row, column))) > _rows.Count;

    private void NameTime()
    {
        var instants = Unnamed(column => Mostly(column, cell => TimeReader.IsInstant(Bytes(cell))));
        var dates = Unnamed(column => Mostly(column, cell => TimeReader.IsDate(Bytes(cell))));

        // A long number may be an id, so a date and time written out outranks it.
        var written = Array.FindAll(instants, column => !Mostly(column, IsEpoch));
        if (dates is [var date, ..] && date + 1 < _names.Length && written.All(column => column == date + 1)
            && (instants.All(column => column == date + 1) || Mostly(date + 1, cell => cell.Contains(':')))
            && Mostly(date + 1, cell => (cell.Contains(':') || cell.Length is 6 or 9) && ClockText.TryParse(Bytes(cell), out _)))
        {
            (_names[date], _names[date + 1]) = ("date", "time");
        }
        else
        {
            var times = written is not [] ? written : instants is not [] ? instants : dates;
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
            if (numbers.Any(other => other != bid && other != ask && Decimals(other) > 0 && 2 * Compare(other, bid).Near > _rows.Count))
            {
                throw Unclear("there is a third price beside the bid and the ask");
            }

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
    private bool IsSpread(int low, int high) => Compare(low, high) is var (near, lower, higher) && 2 * near > _rows.Count && lower > 2 * higher;

    /// <summary>Whether a column holds large whole numbers that rise on every row, as ids and sequence numbers do.</summary>
    private bool IsCounter(int column) => Decimals(column) == 0 && _rows.All(row => Number(Cell(row, column)) >= 100_000)
        && _rows.Zip(_rows.Skip(1)).All(pair => Number(Cell(pair.First, column)) < Number(Cell(pair.Second, column)))
        && (_rows.Count > 2 || Mostly(column, cell => TimeReader.IsInstant(Bytes(cell))));

    /// <summary>Counts the rows where two columns are within 5%, and of those where the first is lower and higher.</summary>
    private (int Near, int Lower, int Higher) Compare(int low, int high)
    {
        var (near, lower, higher) = (0, 0, 0);
        foreach (var row in _rows)
        {
            if (Number(Cell(row, low)) is { } bid && Number(Cell(row, high)) is { } ask && Math.Abs(ask - bid) * 20 <= Math.Abs(ask))
            {
                (near, lower, higher) = (near + 1, lower + (bid < ask ? 1 : 0), higher + (bid > ask ? 1 : 0));
            }
        }

        return (near, lower, higher);
    }

    private InputException Unclear(string cause) => new(
        _place,
        $"there is no header, and {cause}",
        $"Name its {_names.Length} columns in order with --columns, as time, date, symbol, price, size, bid, ask, or - to skip one.");
}
