using System.Globalization;
using System.Text.RegularExpressions;
using Touchline.Files.Layouts;
using Touchline.Files.Sources;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>Finds the vendor's layout that a table has, by its header or else by its path and first row.</summary>
internal sealed class VendorSearch(LineReader lines, string path, ReadOptions options)
{
    /// <param name="table">The table as it was found without any vendor's help, if one was.</param>
    public TickLayout? Find(TableLayout? table)
    {
        if (table is { HasHeader: true })
        {
            var vendor = options.Layouts.Vendors.FirstOrDefault(each => each.HasHeader(table) && each.ReadPath(path) is not null);
            return vendor is null ? new TickLayout(table) : Apply(vendor, table);
        }

        // Rows whose times are not evident, such as Lean's, are not found as a table at all.
        var top = table?.Line == 1 ? null : LayoutSearch.FindByWidth(lines, width: 2);
        return ByRow(top) ?? ByRow(table) ?? (table is null ? null : new TickLayout(table));
    }

    private TickLayout? ByRow(TableLayout? table)
    {
        if (table is not { HasHeader: false } || table.SampleRows(lines, count: 1) is not [var cells, ..])
        {
            return null;
        }

        var row = string.Join(',', cells.Select(cell => cell.Replace(',', '.'))).TrimEnd(',');
        return options.Layouts.Vendors
            .Where(vendor => vendor.HasRow(row) && vendor.ReadPath(path) is not null)
            .Select(vendor => (Vendor: vendor, Table: table.WithoutHeader(vendor.Headings, Math.Max(cells.Length, table.Headings.Length))))
            .Where(each => IsPlausible(each.Table))
            .Select(each => Apply(each.Vendor, each.Table))
            .FirstOrDefault(layout => layout is not null);
    }

    /// <summary>Three neighbouring numbers could as well be a bar's, so the values must bear out a price, a bid and an ask.</summary>
    private bool IsPlausible(TableLayout table) => new TickColumns(table.Keys, options.Layouts) is not { HasQuotes: true, Price: >= 0 } columns
        || new ColumnInference(lines, table, options).AreTradeAndQuote(columns.Price, columns.Bid, columns.Ask);

    private TickLayout? Apply(VendorLayout vendor, TableLayout table)
    {
        var groups = vendor.ReadPath(path)!;
        var hasDate = DateOnly.TryParseExact(groups["date"].Value, "yyyyMMdd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date);
        if (groups["date"].Success && !(hasDate && date.Year is >= 1970 and < 2200))
        {
            return null;
        }

        var side = groups["side"].Value.ToLowerInvariant();
        return new TickLayout(side is "bid" or "ask" ? AsSide(vendor.Apply(table), side) : vendor.Apply(table), vendor)
        {
            Midnight = hasDate ? Timestamp.StartOf(date) : null,
            Instrument = InstrumentOf(groups),
            AllowsOneSide = side is "bid" or "ask",
        };
    }

    private static string? InstrumentOf(GroupCollection groups) => groups["symbol"] is { Success: true, Value: var symbol }
        ? InstrumentNames.AsPair(symbol) ?? symbol.ToUpperInvariant() + MonthCodes.Of(groups["month"].Value)
        : null;

    /// <summary>In a file of one side, the price is that side's. Beside a whole quote it only repeats the side.</summary>
    private TableLayout AsSide(TableLayout table, string side)
    {
        var columns = new TickColumns(table.Keys, options.Layouts);
        return columns.HasQuotes ? table.Name(columns.Price, "") : table.Name(columns.Price, side).Name(columns.Size, $"{side}-size");
    }
}
