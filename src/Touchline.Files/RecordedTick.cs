using Touchline.Market;

namespace Touchline.Files;

/// <summary>What a <see cref="RecordedTick"/> reports.</summary>
public enum RecordedTickKind
{
    /// <summary>A trade.</summary>
    Trade,

    /// <summary>The best bid and ask.</summary>
    Quote,

    /// <summary>The trade with this id is void.</summary>
    Bust,

    /// <summary>The trade with this id has a new price and size.</summary>
    Correction,

    /// <summary>The recording may have lost ticks, from <see cref="RecordedTick.Time"/> to <see cref="RecordedTick.Until"/>.</summary>
    Gap,
}

/// <summary>One tick from a file. A price that does not apply is <see cref="Price.None"/>, and a size or an id that is unknown is zero.</summary>
public readonly record struct RecordedTick
{
    /// <summary>What it reports.</summary>
    public RecordedTickKind Kind { get; init; }

    /// <summary>Such as <c>EUR/USD</c> or <c>CLM0</c>. It is empty in a gap that concerns more than one instrument.</summary>
    public string Symbol { get; init; }

    /// <summary>The exchange's time, or the start of a gap.</summary>
    public Timestamp Time { get; init; }

    /// <summary>The end of a gap, inclusive; otherwise the same as <see cref="Time"/>.</summary>
    public Timestamp Until { get; init; }

    /// <summary>A trade's price.</summary>
    public Price Price { get; init; }

    /// <summary>A trade's size.</summary>
    public long Size { get; init; }

    /// <summary>The id that ties a bust or a correction to its trade.</summary>
    public long TradeId { get; init; }

    /// <summary>A quote's bid.</summary>
    public Price Bid { get; init; }

    /// <summary>A quote's ask.</summary>
    public Price Ask { get; init; }

    /// <summary>The size at the bid.</summary>
    public long BidSize { get; init; }

    /// <summary>The size at the ask.</summary>
    public long AskSize { get; init; }
}
