using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>What a vendor's rows mean beyond their columns' names.</summary>
internal sealed record TickDialect
{
    /// <summary>Whether an empty side of a quote is unchanged, and not absent.</summary>
    public bool CarriesSides { get; init; }

    /// <summary>Whether a price without a point is in billionths, and the largest 64-bit number is no price.</summary>
    public bool HasBillionths { get; init; }

    /// <summary>The midnight from which the times count milliseconds, where they do.</summary>
    public Timestamp? Midnight { get; init; }

    /// <summary>The instrument of every row, where the layout gives it.</summary>
    public string? Instrument { get; init; }
}
