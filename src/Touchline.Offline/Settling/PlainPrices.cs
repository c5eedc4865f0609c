using NodaTime;
using Touchline.Files.Text;
using Touchline.Market;
using Touchline.Settlement.Dates;
using Touchline.Settlement.Prices;

namespace Touchline.Offline.Settling;

/// <summary>A table of times and prices, perhaps with delivery months, and perhaps of several series in its rows or its columns.</summary>
internal sealed class PlainPrices
{
    private static readonly TableColumn Time =
        new("time", ["interval start", .. TableColumn.TimeAliases, "trade date", "observation date", "day", "start", "hour beginning"])
        {
            Required = true,
        };

    private static readonly TableColumn Price =
        new("price", "settlement", "settlement price", "settle", "lmp", "lbmp", "spp", "assessment", "value", "close") { Required = true };

    private static readonly TableColumn Date = new("date", "trade date");
    private static readonly TableColumn Month = new("month", "delivery", "delivery month", "contract month");
    private static readonly TableColumn Symbol = new("symbol", "series", "location", "node", "instrument", "ticker");
    private static readonly TableColumn[] Columns = [Time, Price, Date, Month, Symbol];

    private readonly bool _isDaily, _isColumnNamed;
    private readonly DateTimeZone _zone;

    /// <param name="lines">The text.</param>
    /// <param name="wanted">The names that the series may go by.</param>
    /// <param name="options">What the user says about the text.</param>
    /// <param name="isDaily">Whether a price belongs to a date, and not to an instant.</param>
    public PlainPrices(LineReader lines, string[] wanted, TableOptions options, bool isDaily)
    {
        var layout = FindLayout(lines, options);
        Table = new TableReader(lines, layout, options, Columns);
        var named = Array.FindIndex(layout.Headings, heading => wanted.Contains(heading, StringComparer.OrdinalIgnoreCase));
        PriceColumn = named >= 0 ? named : Table.Has(Price) ? Table.IndexOf(Price) : OtherOfTwo(layout, wanted, options);
        (_isDaily, _isColumnNamed, _zone) = (isDaily, named >= 0, options.TimeZone ?? DateTimeZone.Utc);
    }

    public TableReader Table { get; }

    public int PriceColumn { get; }

    /// <summary>Whether a name can pick a series out of the table.</summary>
    public bool NamesSeries => _isColumnNamed || Table.Has(Symbol);

    /// <summary>The series of the current row; null where the whole column is one.</summary>
    public string? Series => Table.Has(Symbol) && !_isColumnNamed ? Table.Text(Symbol) : null;

    public Observation Observe(Price price)
    {
        if (!_isDaily)
        {
            return new(Table.Time(Time), price, Table.Place);
        }

        var day = Day();
        var delivery = Table.Has(Month)
            ? DeliveryMonths.Find(Table.Text(Month), day)
                ?? throw Table.Error($"'{Table.Text(Month)}' is no delivery month", "Write it such as 2019-12.")
            : (YearMonth?)null;
        return new(Timestamp.StartOf(day), price, Table.Place, delivery);
    }

    private static TableLayout FindLayout(LineReader lines, TableOptions options)
    {
        var layout = TableLayout.Find(lines, keys => Time.FindIn(keys) >= 0, Columns, options.Columns);
        layout = layout is { HasHeader: false, Headings: ["", ""] } ? layout with { Headings = [Time.Name, Price.Name] } : layout;
        if (layout is not null && Time.FindIn(layout.Keys) >= 0)
        {
            return layout;
        }

        lines.ThrowIfFaulty(LayoutSearch.LongestPreamble);
        throw layout is { HasHeader: true }
            ? new InputException(lines.PlaceOf(layout.Line), "the header has no column 'time'", "Name it with --columns time=HEADING.")
            : new InputException(lines.Name, "no header was found", "Start the file with a line such as time,price.");
    }

    private int OtherOfTwo(TableLayout layout, string[] wanted, TableOptions options)
    {
        if (layout.Headings.Length != 2)
        {
            var name = wanted.FirstOrDefault(Price.Name);
            var remedy =
                Suggestions.DidYouMean(name, layout.Headings) ?? $"Name the column with --series: {Worksheet.Some(layout.Headings)}.";
            throw new InputException(Table.Lines.PlaceOf(layout.Line), $"the header has no column '{name}'", remedy);
        }

        var other = 1 - Table.IndexOf(Time);
        options.Notice($"{Table.Lines.Name}: the column '{layout.Headings[other]}' is read as the price.");
        return other;
    }

    // The date is the one written, whatever time and offset follow it. Only a count of seconds needs a zone to have one.
    private DateOnly Day()
    {
        var column = Table.Has(Date) ? Date : Time;
        return NumberText.IsNumber(Table.Cells[Table.IndexOf(column)]) ? Days.DateIn(_zone, Table.Time(column)) : Table.Date(column);
    }
}
