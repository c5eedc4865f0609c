using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;
using Touchline.Settlement.Prices;

namespace Touchline.Offline.Settling;

/// <summary>Gathers one series of prices from plain tables or from a grid operator's downloads.</summary>
/// <param name="contract">The contract that they settle.</param>
/// <param name="chosen">The series that the user named: a symbol, a location or a column's heading.</param>
/// <param name="options">How to read a plain table.</param>
/// <param name="intervalEnding">Whether a plain table stamps each interval of power with its end.</param>
internal sealed class SeriesReader(NfxContract contract, string? chosen, TableOptions options, bool intervalEnding)
{
    private const int MostPrices = 2_000_000;
    private const int MostNames = 30_000;

    /// <summary>Leaves room to turn gallons into barrels.</summary>
    private static readonly Price Largest = Price.Parse("10000000");

    private readonly string[] _wanted =
        chosen is not null ? [chosen] : contract.Power is { } power ? [power.Node, power.Location, contract.Code] : [];
    private readonly List<Observation> _prices = [];
    private readonly HashSet<string> _names = new(StringComparer.OrdinalIgnoreCase);

    public PriceSeries Read(string[] paths)
    {
        using var files = new FileList();
        Array.ForEach(paths, files.Add);
        foreach (var file in files.Files)
        {
            using var lines = LineReader.OfTable(Compression.Unpack(file.Open(), file.Name), file, wanted: [], options.Notice);
            if (TableLayout.Find(lines, keys => GridLayout.Of(keys) is not null) is { } layout && GridLayout.Of(layout.Keys) is { } grid)
            {
                ReadDownload(lines, layout, grid);
            }
            else
            {
                ReadPlain(new PlainPrices(lines, _wanted, options with { TimesAreDistinct = true }, isDaily: contract.Power is null));
            }
        }

        return Finish(NameOf(paths));
    }

    public static string NameOf(string[] paths) => paths is [InputFile.StandardInput] ? "standard input" : Worksheet.Some(paths);

    private PriceSeries Finish(string name) => (_wanted, _prices.Count, _names.Count) switch
    {
        ([], _, > 1) => throw new InputException(name, $"it holds several series: {Worksheet.Some(_names)}", "Choose one with --series."),
        (_, > 0, _) => new(name, _prices),
        ([var wanted, ..], _, > 0) when !_names.Overlaps(_wanted) => throw new InputException(
            name,
            $"there is no price for {wanted}, only for {Worksheet.Some(_names)}",
            $"{Suggestions.DidYouMean(wanted, _names)} Name the series with --series.".Trim()),
        _ => throw new InputException(name, "there is no price in it", "Give a table such as time,price."),
    };

    private void ReadPlain(PlainPrices plain)
    {
        if (chosen is not null && !plain.NamesSeries)
        {
            throw new InputException(
                plain.Table.Lines.Name,
                $"no column is headed '{chosen}', and none holds symbols",
                Suggestions.DidYouMean(chosen, plain.Table.Header) ?? "Check --series.");
        }

        var before = _prices.Count;
        while (plain.Table.Next())
        {
            if (IsWanted(plain.Series) && ReadPrice(plain.Table, plain.PriceColumn) is { } price)
            {
                _prices.Add(plain.Observe(price));
            }
        }

        if (intervalEnding)
        {
            var read = _prices[before..];
            var nanos = HourlyMean.Interval(read) * 60 * Timestamp.NanosPerSecond;
            _prices.RemoveRange(before, read.Count);
            _prices.AddRange(read.Select(price => price with { Time = price.Time.AddNanos(-nanos) }));
        }
    }

    private void ReadDownload(LineReader lines, TableLayout layout, GridLayout grid)
    {
        var owner = Words<GridOperator>.Of(grid.Operator).ToUpperInvariant();
        var terms = contract.Power?.Operator == grid.Operator
            ? contract.Power
            : throw new InputException(
                lines.Name, $"these are {owner}'s prices, but {contract.Code} is {contract.Name}", "Check --contract.");
        var clock = options with
        {
            TimeZone = PowerHours.Clock(grid.Operator),
            TimeFormat = options.TimeFormat == TimeFormat.Auto ? TimeFormat.Mdy : options.TimeFormat,
            RepeatedHour = RepeatedHour.InOrder,
            TimesAreDistinct = true,
        };
        var file = new GridFile(new TableReader(lines, layout, clock, grid.Columns), terms.Market);
        if (grid.Market(file) is { } market && market != terms.Market)
        {
            throw new InputException(
                lines.Name,
                $"these are {Words<PowerMarket>.Of(market)} prices, but {contract.Code} is {contract.Name}",
                "Give the other market's.");
        }

        while (file.Table.Next())
        {
            foreach (var (start, column) in IsWanted(file.Table.Text(grid.Location)) ? grid.Intervals(file) : [])
            {
                if (ReadPrice(file.Table, column) is { } price)
                {
                    _prices.Add(new(start, price, file.Table.Place));
                }
            }
        }
    }

    private bool IsWanted(string? series)
    {
        if (series is { Length: > 0 } && _names.Count < MostNames)
        {
            _names.Add(series);
        }

        return series is null || _wanted is [] || _wanted.Contains(series, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Null where the cell says that there is none. If one is needed, the calculation names its hour or day.</summary>
    private Price? ReadPrice(TableReader row, int column)
    {
        if (row.Text(column).ToUpperInvariant() is "" or "." or "-" or "NA" or "N/A" or "#N/A" or "NAN" or "NULL")
        {
            return null;
        }

        var price = row.Price(column);
        return price > Largest || price < -Largest ? throw row.Error($"the price {price} is beyond {Largest}", "Correct it.")
            : _prices.Count < MostPrices ? price
            : throw row.Error($"the series has over {MostPrices:N0} prices", "Give only the months around the one to settle.");
    }
}
