using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Venue;

internal enum Phase : byte
{
    /// <summary>Orders queue without matching, until the uncross.</summary>
    PreOpen,
    Open,
    Halted,

    /// <summary>The session has closed. Its GTC and GTD orders may be changed or cancelled.</summary>
    PostClose,

    /// <summary>Trading has ended for good, and no order is left.</summary>
    Expired,
}

/// <summary>How an incoming order is shared among the orders at one price.</summary>
internal enum Algorithm : byte
{
    PriceTime,
    ProRata,
}

/// <summary>What matching needs to know of a contract.</summary>
internal readonly record struct BookTerms(Price Tick)
{
    public static Timestamp Never => new(long.MaxValue);

    /// <summary>The lowest price of an order.</summary>
    public Price Lowest { get; init; } = -Price.MaxValue;

    /// <summary>The highest price of an order.</summary>
    public Price Highest { get; init; } = Price.MaxValue;

    /// <summary>The one price off the tick at which a nearly worthless option may trade.</summary>
    public Price Cabinet { get; init; } = Price.None;

    public Timestamp Expires { get; init; } = Never;

    /// <summary>The contracts in one lot: more than one in a combination.</summary>
    public int Lots { get; init; } = 1;

    public Algorithm Algorithm { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cause Check(Price price) =>
        price < Lowest || price > Highest ? Cause.OutOfRange
        : price.Nanos % Tick.Nanos != 0 && price != Cabinet ? Cause.OffTick
        : Cause.None;
}
