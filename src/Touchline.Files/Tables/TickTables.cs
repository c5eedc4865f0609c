using System.Text;
using Touchline.Files.Layouts;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>Works out how a table lays out its ticks: by the user's word, its vendor's layout, its header, or its values.</summary>
internal static class TickTables
{
    /// <summary>Null where the text holds no table with times at all.</summary>
    public static TickTableSource? Open(PeekStream content, InputFile file, ReadOptions options)
    {
        var lines = LineReader.OfTable(content, file, options.Layouts.Columns, options.Notice);
        try
        {
            if (Find(lines, file, options) is not { } layout)
            {
                lines.Dispose();
                return null;
            }

            var text = (layout.Vendor?.Apply(options.Text, file.FullPath) ?? options.Text) with { AlwaysNamesZone = true };
            return new TickTableSource(lines, layout, file, options with { Text = text });
        }
        catch
        {
            lines.Dispose();
            throw;
        }
    }

    private static TickLayout? Find(LineReader lines, InputFile file, ReadOptions options)
    {
        var (catalog, named) = (options.Layouts, options.Text.Columns);
        bool IsHeader(string[] keys) => new TickColumns(keys, catalog).IsComplete || catalog.Vendors.Any(vendor => vendor.HasHeader(keys));
        var table = TableLayout.Find(lines, IsHeader, named) ?? TableLayout.Find(lines, keys => catalog[Role.Time].FindIn(keys) >= 0);
        if (new VendorSearch(lines, file.FullPath, options).Find(table) is not { } layout)
        {
            RefuseTimesWithoutDates(lines);
            lines.ThrowIfFaulty(LayoutSearch.LongestPreamble);
            return null;
        }

        var place = lines.PlaceOf(layout.Table.Line);
        if (named is not null)
        {
            table = layout.Table.Name(named, catalog.Columns, lines);
            var namesSide = named.Any(column => column.Split('=')[0].Trim().ToLowerInvariant() is "bid" or "ask");
            layout = layout with { Table = table, AllowsOneSide = layout.AllowsOneSide || namesSide };
        }
        else if (layout.Vendor?.Refusal(place) is { } refusal)
        {
            throw refusal;
        }
        else if (layout is { Vendor: null, Table.HasHeader: false })
        {
            layout = layout with { Table = layout.Table.Name(new ColumnInference(lines, layout.Table, options).Names(), catalog.Columns, lines) };
        }

        layout = new FirstRow(lines, layout, catalog).Refine();
        if (layout.Columns(catalog) is { IsComplete: false } columns)
        {
            // A manifest or a report that lies beside the ticks is no error.
            return lines.Generator is not null && file.IsIncidental && columns is { HasQuotes: false, Price: < 0 } && !Bars.HasHeadings(layout.Table)
                ? null
                : throw Incomplete(place, layout.Table, catalog);
        }

        Bars.Refuse(lines, layout, layout.Columns(catalog));
        return layout;
    }

    private static void RefuseTimesWithoutDates(LineReader lines)
    {
        if (LayoutSearch.FindByWidth(lines, width: 2) is { HasHeader: false } table && table.SampleRows(lines, count: 1) is [var row, ..]
            && Array.Find(row, FirstRow.IsTimeOfDay) is { } time && row.Any(cell => NumberText.IsNumber(Encoding.UTF8.GetBytes(cell))))
        {
            throw new InputException(lines.PlaceOf(table.Line), $"the time '{time}' has no date", "Add the date to each time, or add a date column.");
        }
    }

    private static InputException Incomplete(string place, TableLayout table, LayoutCatalog catalog)
    {
        var keys = table.Keys;
        bool Has(Role role) => catalog[role].FindIn(keys) >= 0;
        if (Bars.HasHeadings(table) && table.IndexOf("close") is >= 0 and var close && Has(Role.Time))
        {
            return Bars.Refusal(place, table.Written[close]);
        }

        var missing = !Has(Role.Time) ? "time" : Has(Role.Bid) ? "ask" : Has(Role.Ask) ? "bid" : "price";
        var near = Suggestions.Nearest(missing, table.Written) is [var heading, ..] ? $"Is it '{heading}'? " : "";
        return new(place, $"the table has no column '{missing}'", $"{near}Ticks need time,bid,ask or time,price. Name it with --columns {missing}=HEADING.");
    }
}
