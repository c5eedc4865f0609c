using NodaTime;

namespace Touchline.Files.Text;

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>The settings for reading a table of text.</summary>
internal sealed record TableOptions
{
    /// <summary>The clock of times that carry no offset; UTC by default.</summary>
    public DateTimeZone? TimeZone { get; init; }

    /// <summary>The zone that the file's vendor is known to use, and the vendor's name. <see cref="TimeZone"/> outranks it.</summary>
    public (DateTimeZone Zone, string Vendor)? VendorZone { get; init; }

    /// <summary>Whether to say which zone was taken even where there is little doubt.</summary>
    public bool AlwaysNamesZone { get; init; }

    /// <summary>Whether epoch times count on the local clock, as MetaTrader's do, and not in UTC.</summary>
    public bool HasLocalEpoch { get; init; }

    public PriceScale? PriceScale { get; init; }

    /// <summary>Whether a price of over nine decimals is rounded, and not refused.</summary>
    public bool RoundsPrices { get; init; }

    public TimeFormat TimeFormat { get; init; }

    /// <summary>Unset, it goes by the order of the rows and warns that it does.</summary>
    public RepeatedHour? RepeatedHour { get; init; }

    /// <summary>Whether no two times that are read are the same, so that one which recurs in the repeated hour is its second pass.</summary>
    public bool TimesAreDistinct { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    /// <summary>Each column's name by its position, with <c>-</c> for one to skip; or pairs such as <c>price=Close</c>.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>Whether a row may be shorter or longer than the header, as in a report with notes and totals among its rows.</summary>
    public bool AllowsRaggedRows { get; init; }

    /// <summary>Receives what was inferred or assumed, in whole sentences that start with the place.</summary>
    public Action<string> Notice { get; init; } = _ => { };
}
