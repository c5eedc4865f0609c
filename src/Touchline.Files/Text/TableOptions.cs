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
