using Touchline.Files.Layouts;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>All that is known of a table of ticks before its rows are read.</summary>
/// <param name="Table">Where it starts, and its columns' names.</param>
/// <param name="Vendor">The vendor's layout that it has, if any.</param>
internal sealed record TickLayout(TableLayout Table, VendorLayout? Vendor = null)
{
    /// <summary>The midnight from which the times count milliseconds, where the path gives one.</summary>
    public Timestamp? Midnight { get; init; }

    /// <summary>The instrument of every row, where the path gives it.</summary>
    public string? Instrument { get; init; }

    /// <summary>Whether the user or the path says that the table has only bids, or only asks.</summary>
    public bool AllowsOneSide { get; init; }

    public TickColumns Columns(LayoutCatalog catalog) => new(Table.Keys, catalog, AllowsOneSide);

    /// <summary>What a message calls a column.</summary>
    public string Label(int column) => Table.Written[column] is { Length: > 0 } heading ? heading : $"column {column + 1}";
}
