using Touchline.Market;

namespace Touchline.Venue;

/// <summary>Which order goes when two of one group would trade (NFX Chapter IV, Section 10).</summary>
internal enum SelfMatch : byte
{
    Allow,
    CancelResting,
    CancelIncoming,
}

/// <summary>An account's NFX pre-trade risk parameters, in contracts over all books. Zero sets no limit.</summary>
/// <param name="Order">No order may reach this size.</param>
/// <param name="Working">Its working orders together may not reach this.</param>
/// <param name="Daily">Its fills of the trade date and its working orders together may not reach this.</param>
/// <param name="MessagesPerSecond">The most orders, quote sides and replaces accepted in a second of the clock.</param>
internal readonly record struct PreTradeLimits(long Order = 0, long Working = 0, long Daily = 0, int MessagesPerSecond = 0)
{
    public bool AreSet => Order > 0 || Working > 0 || Daily > 0;
}

/// <summary>What an exchange has on record for an account.</summary>
internal readonly record struct AccountTerms
{
    public PreTradeLimits Limits { get; init; }

    /// <summary>Its clearing firm, which the report of a block trade must name.</summary>
    public Symbol Clearer { get; init; }

    /// <summary>
    /// A positive number shared by affiliated accounts, for self-match prevention and mass quote protection; zero for none.
    /// </summary>
    public int Group { get; init; }

    public SelfMatch SelfMatch { get; init; }

    /// <summary>Whether it may send Nadex post-only orders.</summary>
    public bool IsMarketMaker { get; init; }

    /// <summary>Whether it is an NFX participant's authorized customer.</summary>
    public bool IsCustomer { get; init; }

    /// <summary>Whether it is an eligible contract participant, and so may be party to a block trade.</summary>
    public bool IsEligible { get; init; }
}

/// <summary>An account's terms and what it has used of its limits.</summary>
internal record struct Account
{
    public long Working;
    public long TradedToday;

    /// <summary>The second that <see cref="Messages"/> counts in.</summary>
    public long Second;

    public int Messages;
    public AccountTerms Terms;
}
