using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

/// <summary>What happened to an order.</summary>
internal enum OrderChange
{
    Accepted,
    Rejected,
    Filled,
    Cancelled,
    Expired,
    Replaced,
    Repriced,
    Triggered,
}

internal enum PostingKind
{
    Funding,
    Trade,
    Payout,
    Variation,
    FinalVariation,
    Refund,
}

internal enum TradeKind
{
    Book,
    Block,

    /// <summary>A block trade that was reported after its window. It stands.</summary>
    LateBlock,
}

internal enum CaptureKind
{
    Leg,
    AtSettlement,
    Block,
}

internal enum BlockState
{
    /// <summary>The counterparty has yet to report the same trade.</summary>
    Waiting,
    Matched,
    Rejected,
    Withdrawn,

    /// <summary>Its trade date ended while it was waiting.</summary>
    Lapsed,
}

/// <summary>Why something was refused: the cause, and a sentence that cites its rule.</summary>
internal sealed record Refusal(Cause Cause, string Text)
{
    public static Refusal Of(Cause cause, Exchange exchange) => new(cause, Causes.Explain(cause, exchange));
}

/// <summary>A book was listed, or changed its phase.</summary>
internal sealed record BookStatus(string Contract, int SecurityId, Phase Phase, string? Reason) : Activity;

/// <summary>An order as it stands after a change. It holds nothing of a counterparty.</summary>
internal sealed record OrderReport(long Number, OrderChange Change, MemberOrder Order) : Activity
{
    public string? OldClientId { get; init; }

    public Execution? Execution { get; init; }

    public Refusal? Reason { get; init; }
}

internal sealed record Execution(long Trade, Price Price, long Quantity);

/// <summary>A cancel or a replace was refused. The order is null where the member has none of that name.</summary>
internal sealed record CancelRefused(
    string Member, string ClientId, string OldClientId, bool WasReplace, MemberOrder? Order, Refusal Reason)
    : Activity;

internal sealed record MassCancelled(string Member, string ClientId, OrderScope Scope, int Orders, Refusal? Reason) : Activity;

/// <summary>A mass quote was taken, but for the sides named.</summary>
internal sealed record Quoted(string Member, string QuoteId, IReadOnlyList<RefusedQuote> Refused) : Activity;

internal sealed record RefusedQuote(OrderTerms Side, Refusal Reason);

/// <summary>The venue's own record of a trade, with the ids of both orders.</summary>
internal sealed record Trade(long Number, string Contract, int SecurityId, Price Price, long Quantity, long Buy, long Sell) : Activity
{
    public TradeKind Kind { get; init; }
}

/// <summary>An account's side of a trade that no order report gives: a combination's leg, a priced trade at settlement, or a block.</summary>
internal sealed record TradeCaptured(
    CaptureKind Kind, long Trade, string Account, long Order, string Contract, Side Side, Price Price, long Quantity, DateOnly TradeDate) : Activity;

/// <summary>What has become of a member's report of a block trade.</summary>
internal sealed record BlockStatus(string Member, string ReportId, string Contract, BlockState State, Refusal? Reason = null, long? Trade = null) : Activity;

internal sealed record CombinationDefined(string Member, string ClientId, string Contract, Refusal? Reason) : Activity;

/// <summary>A line of an account's statement: what it gained, and its cash and NFX variation afterwards.</summary>
internal sealed record Posting(string Account, PostingKind Kind, decimal Amount, decimal Cash, decimal Variation) : Activity
{
    public string? Contract { get; init; }

    public Price? Price { get; init; }

    /// <summary>The contracts bought in a trade, or held at a settlement; negative when sold or short.</summary>
    public long Quantity { get; init; }

    /// <summary>The account's position in the contract afterwards.</summary>
    public long Position { get; init; }

    public long? Trade { get; init; }
}

/// <summary>An account where the journal's records start, after retention has removed older ones. It is never stored.</summary>
internal sealed record CarriedOver(string Account, decimal Cash, decimal Variation, IReadOnlyDictionary<string, long> Positions) : Activity;

/// <summary>A market maker's standing in a contract, from now until the next change.</summary>
internal sealed record StandingChange(string Account, string Contract, string Class, Standing Standing) : Activity;

/// <summary>A holder reached the reporting level of an NFX contract, or fell below it.</summary>
internal sealed record LargeTrader(string Holder, string Contract, bool IsReportable) : Activity;
