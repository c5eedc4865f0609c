using Touchline.Market;

namespace Touchline.Venue;

internal enum VenueEventType : byte
{
    /// <summary>An order was taken, with its confirmation number in <see cref="VenueEvent.Number"/>.</summary>
    Accepted,

    /// <summary>An order, quote, replace, request or report was refused, and nothing changed.</summary>
    Rejected,

    /// <summary>A cancel was refused, and nothing changed.</summary>
    CancelRejected,

    /// <summary>Two orders matched. The event's own order is the incoming one, or the buy in an uncross.</summary>
    Trade,

    /// <summary>What was left of an order, <see cref="VenueEvent.Quantity"/>, is gone.</summary>
    Cancelled,
    Replaced,

    /// <summary>The exchange gave an order a price: an adjusted post-only order, or a market-to-limit one.</summary>
    Repriced,

    /// <summary>A stop became a market or limit order.</summary>
    Triggered,
    Phase,

    /// <summary>A session's opening price.</summary>
    Opening,

    /// <summary>One contract of a combination's trade, with that trade's number. Its side is what the event's own account does.</summary>
    Leg,

    /// <summary>One contract of a trade at settlement has its price; <see cref="VenueEvent.Basis"/> is the settlement price.</summary>
    Priced,

    /// <summary>A daily settlement price.</summary>
    Settlement,
    Rfq,

    /// <summary>Mass quote protection took a group's quotes.</summary>
    QuotesPulled,
    Block,

    /// <summary>An exchange of futures for physical.</summary>
    Efp,

    /// <summary>An exchange of futures for risk.</summary>
    Efr,

    /// <summary>An exchange of option for option.</summary>
    Eoo,
    Busted,

    /// <summary>A trade has a new price; <see cref="VenueEvent.Basis"/> is the old one.</summary>
    Adjusted,

    /// <summary>An average price, rounded to the tick; <see cref="VenueEvent.Basis"/> is the average to nine decimals.</summary>
    Average,
}

/// <summary>One thing that a trading system reports. It holds no reference. <see cref="Type"/> says which members apply.</summary>
internal record struct VenueEvent
{
    /// <summary>Stands in <see cref="Book"/> or <see cref="Account"/> where there is none.</summary>
    public const int Nobody = -1;

    /// <summary>Rises by one with each event, from 1.</summary>
    public long Seq;

    public Timestamp Time;

    /// <summary>When a trade off the book was agreed.</summary>
    public Timestamp Executed;

    /// <summary>The host's id of the order or report.</summary>
    public long Id;

    public long ContraId;

    /// <summary>The trade's number in an event about a trade, otherwise the order's confirmation number.</summary>
    public long Number;

    public Price Price;
    public Price Basis;
    public long Quantity;
    public int Book;
    public int Account;
    public int ContraAccount;

    /// <summary>The lots of the order that still work after the event.</summary>
    public int Remaining;

    public int ContraRemaining;
    public VenueEventType Type;
    public Side Side;
    public Cause Cause;

    /// <summary>The book's new phase; in a trade, <see cref="Phase.PreOpen"/> marks the uncross.</summary>
    public Phase Phase;

    /// <summary>A trade as its buyer or seller may see it, without the counterparty (NFX Chapter IV, Section 5(e)).</summary>
    public readonly Fill FillOf(Side side) =>
        side == Side ? new(Id, Account, Price, Quantity, Remaining) : new(ContraId, ContraAccount, Price, Quantity, ContraRemaining);
}

internal readonly record struct Fill(long Id, int Account, Price Price, long Quantity, int Remaining);

/// <summary>Takes events as they happen, which is in the middle of a command: it must send no command of its own.</summary>
internal interface IVenueSink
{
    void Accept(in VenueEvent venueEvent);
}
