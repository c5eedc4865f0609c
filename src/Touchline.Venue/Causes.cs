namespace Touchline.Venue;

internal enum Exchange : byte
{
    Nadex,
    Nfx,
}

/// <summary>Each <see cref="Cause"/> in words, with the rule behind it.</summary>
internal static class Causes
{
    /// <summary>Such as <c>the price is not a multiple of the tick (Nadex Rule 5.5(a)(ii))</c>.</summary>
    public static string Explain(Cause cause, Exchange exchange)
    {
        var (text, nadexRule, nfxRule) = Of(cause);
        return exchange switch
        {
            Exchange.Nadex when nadexRule is not null => $"{text} (Nadex Rule {nadexRule})",
            Exchange.Nfx when nfxRule?.Split('.') is [var chapter, var section] => $"{text} (NFX Chapter {chapter}, Section {section})",
            _ => text,
        };
    }

    private static (string Text, string? Nadex, string? Nfx) Of(Cause cause) => cause switch
    {
        Cause.UnknownContract => ("no such contract is listed", "5.5(a)(ii)", "IV.1"),
        Cause.UnknownAccount => ("the exchange has no such account", "5.5(a)(i)", "V.1(c)"),
        Cause.UnknownOrder => ("the account has no working order with this id", "5.5(a)(iii)", "IV.5(c)"),
        Cause.DuplicateId => ("a working order already has this id", "5.5(a)(iii)", "IV.5(a)"),
        Cause.BadQuantity => ("the quantity must be from 1 to 100,000,000 contracts", "5.5(a)(ii)", "IV.4(a)"),
        Cause.MissingPrice => ("a price is needed", "5.5(a)(ii)", "IV.4(a)(ii)"),
        Cause.NeedlessPrice => ("this type of order takes no limit price", "5.10(a)", "IV.4(a)"),
        Cause.OffTick => ("the price is not a multiple of the contract's tick", "5.5(a)(ii)", "IV.4(a)(viii)(iii)"),
        Cause.OutOfRange => ("the price is outside the contract's range", "5.5(a)(ii)", "IV.4(a)(ii)"),
        Cause.TypeNotAllowed => ("the exchange does not accept this type of order", "5.10", "IV.4(a)"),
        Cause.TimeInForceNotAllowed => ("this order cannot have that time in force", "5.10", "IV.4(b)"),
        Cause.BadReplace => ("a replace cannot change the contract, side or type, nor make an order IOC or FOK", "5.5(a)(ii)", "IV.5(c)"),
        Cause.Capacity => ("the trading system is at its capacity", "5.5(a)(iii)", "V.17"),
        Cause.BadQuote => ("a quote is a priced order that rests and shows its whole size", "5.10(b)", "I.1"),
        Cause.CrossedQuote => ("the quote would cross the account's own quote", "4.4(a)(iv)", "I.1"),
        Cause.TooManyQuotes => ("a mass quote covers at most 29 single-leg instruments", null, "I.1"),
        Cause.InsufficientFunds => ("the account lacks the funds for the greatest loss", "4.4(c)", null),
        Cause.PositionLimit => ("it could take the position past its limit", "4.4(d)", "V.13"),
        Cause.PostOnlyDuty => ("a market maker must send post-only orders in its designated classes", "4.4(b)(iii)", null),
        Cause.Halted => ("trading in the contract is halted", "5.5(a)(iii)", "IV.13(c)"),
        Cause.Closed => ("the session is closed: orders may only be changed or cancelled", null, "IV.3(d)"),
        Cause.Expired => ("trading in the contract has ended", "5.5(a)(ii)", "IV.2(a)"),
        Cause.NotInPreOpen => ("market and FOK orders are not accepted before the open", null, "IV.3(a)"),
        Cause.BadPhase => ("the book cannot go from its phase to that one", "5.11", "IV.3"),
        Cause.Requested => ("cancelled on request", null, null),
        Cause.MassCancel => ("cancelled with others on request", null, "IV.7(c)"),
        Cause.Requoted => ("a new quote took its place", null, null),
        Cause.ImmediateOrCancel => ("the rest could not trade at once", null, "IV.4(b)(v)"),
        Cause.FillOrKill => ("it could not trade in full at once", null, "IV.4(b)(iv)"),
        Cause.NoMarket => ("there was no price for a market-to-limit order to take", null, "IV.4(a)(iii)"),
        Cause.SessionEnd => ("its last session closed", null, "IV.3(c)"),
        Cause.NotMarketMaker => ("only a market maker may send post-only orders", "5.10(a)", null),
        Cause.PostOnlyReject => ("it would have traded with another post-only order", "5.10(b)(i)", null),
        Cause.PostOnlyAdjust => ("moved one tick from the opposite post-only order", "5.10(b)(ii)", null),
        Cause.NoRoomToAdjust => ("one tick from the opposite post-only order is outside the contract's range", "5.10(b)(ii)", null),
        Cause.MarketToLimit => ("a market-to-limit order takes the price of its execution", null, "IV.4(a)(iii)"),
        Cause.BadStop => ("stop and stop-limit orders, and no others, have a stop price", null, "IV.4(a)(iv)"),
        Cause.BadDisplay => ("an iceberg rests at a limit and shows at least a ten-thousandth of its size", null, "IV.4(a)(vi)"),
        Cause.BadDate => ("a GTD order needs a date that has not passed", null, "IV.4(b)(iii)"),
        Cause.MissingTags => ("an order needs a Trader ID, a CTI code from 1 to 4 and an origin code", null, "V.1(c)"),
        Cause.LimitsNotSet => ("the account's pre-trade limits must be set before it trades", null, "V.1(b)"),
        Cause.PreTradeLimit => ("it would reach a pre-trade limit of the account", null, "IV.7(b)"),
        Cause.Throttled => ("the account has sent its most messages for this second", null, "V.17"),
        Cause.PriceLimit => ("the price is beyond the order price limit", null, "IV.8"),
        Cause.SelfMatch => ("it would have traded with an order of its own group", null, "IV.10(b)"),
        Cause.MixedGroup => ("a participant and a customer cannot share a group", null, "IV.10(c)"),
        Cause.QuantityProtection => ("the group's quotes reached their volume threshold", null, "IV.9(b)(1)"),
        Cause.DeltaProtection => ("the group's quotes reached their net delta value", null, "IV.9(b)(2)"),
        Cause.QuotesFrozen => ("the group's quotes in this contract are frozen", null, "IV.9(c)"),
        Cause.LegCount => ("a combination has two to four different legs, unless it is a strip", null, "IV.4(a)(viii)(i)"),
        Cause.MixedLegs => ("the legs must be all futures or all options, each an outright", null, "IV.4(a)(viii)(i)"),
        Cause.OneWayOptions => ("calls alone, or puts alone, of one expiry need a buy leg and a sell leg", null, "IV.4(a)(viii)(i)"),
        Cause.UnknownStrategy => ("the legs form none of the accepted strategies", null, "IV.4(a)(viii)(ii)"),
        Cause.NoLegPrice => ("every leg needs a settlement or reference price before legs can be priced", null, "IV.4(a)(viii)(i)"),
        Cause.CombinationType => ("a combination takes no stop orders", null, "IV.4(a)(viii)(i)"),
        Cause.CalendarOptionType => ("one-time calendar options trade only as day limit orders or blocks", null, "IV.4(a)(xiv)"),
        Cause.TasNotOffered => ("this contract or month does not trade at settlement today", null, "IV.4(a)(vii)"),
        Cause.TasType => ("an order at settlement is a day limit order", null, "IV.4(a)(vii)(iii)"),
        Cause.TasHours => ("trading at settlement runs from the open until 14:30 New York time", null, "IV.4(a)(vii)(iii)"),
        Cause.TasHoliday => ("there is no trading at settlement on a US federal holiday", null, "IV.4(a)(vii)"),
        Cause.TasRange => ("a differential is at most 10 ticks from the settlement price", null, "IV.4(a)(vii)(i)"),
        Cause.BlockSize => ("the quantity is below the contract's block minimum", null, "IV.11(A)"),
        Cause.BlockParty => ("a block trade is between two different, eligible contract participants", null, "IV.11(B)"),
        Cause.BlockReport => ("a report needs both clearing firms and a time of execution that has passed", null, "IV.11(F)"),
        Cause.LateReport => ("it was reported after its reporting window", null, "IV.11(F)"),
        Cause.EfrpContract => ("an EFP or EFR is in a future, an EOO in an option, and none is at settlement", null, "IV.12"),
        Cause.EfrpParties => ("the two accounts must be independently controlled", null, "IV.12(B)"),
        Cause.UnknownTrade => ("no standing trade on record has this number", null, "V.5(a)"),
        Cause.NonReviewable => ("the price is within the non-reviewable range", null, "V.5(c)"),
        Cause.LateRequest => ("a party must ask within 10 minutes of the trade", null, "V.5(c)"),
        Cause.NothingToAverage => ("the account has no such customer fills on this trade date", null, "V.10"),
        Cause.MixedAverage => ("fills of different order instructions are not averaged together", null, "V.10(c)"),
        _ => throw new ArgumentOutOfRangeException(nameof(cause), cause, null),
    };
}
