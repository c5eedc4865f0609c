using Touchline.Engine;
using Touchline.Engine.Contracts;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Offline.Audits;

/// <summary>How a contract's published result compares with what the other recording gives.</summary>
internal enum Verdict
{
    /// <summary>It pays the same; or it is open, and should be.</summary>
    Right,

    Differs,

    /// <summary>The recording lacks a value that could have decided it.</summary>
    Unknown,
}

/// <summary>The second and the value that end a contract.</summary>
internal readonly record struct Outcome(Timestamp Time, Price Value, Reason Reason);

/// <summary>One contract of a journal: what was published about it, and what the true index values make of it.</summary>
internal sealed class AuditedContract(Symbol underlying, Contract terms, Timestamp listed)
{
    public Symbol Underlying => underlying;

    public Contract Terms => terms;

    public Timestamp Listed => listed;

    public string Id => ContractIds.Format(underlying, terms);

    /// <summary>Its last held, settled or voided event; null while it is open.</summary>
    public EngineEvent? Published { get; set; }

    /// <summary>When trading in it ended.</summary>
    public Timestamp? Ended { get; set; }

    /// <summary>Whether the engine has it in doubt now, or had when it ended.</summary>
    public bool IsFlagged { get; set; }

    /// <summary>Whether a value that could have decided it is to be had from neither the journal nor the recording.</summary>
    public bool LacksValues { get; set; }

    /// <summary>How it truly ends; null where it should still be open, or where that is unknown.</summary>
    public Outcome? Audited { get; private set; }

    public Verdict Verdict =>
        LacksValues ? Verdict.Unknown
        : Published is not { } published ? (Audited is null ? Verdict.Right : Verdict.Differs)
        : published.HasValue && Audited is { } audited && Payout.Of(terms, audited.Value) == Payout.Of(terms, published.Value) ? Verdict.Right
        : Verdict.Differs;

    /// <summary>Takes the true value of a second, or null where it is unknown, and says whether later ones can still matter.</summary>
    public bool Follow(Timestamp second, Price? value)
    {
        var (hasExpired, isBracket) = (second >= terms.Expires, terms.Kind == ContractKind.TouchBracket);
        if (second <= listed || !(hasExpired || isBracket))
        {
            return true;
        }

        if (value is not { } known)
        {
            LacksValues = true;
        }
        else if (hasExpired || known <= terms.Floor || known >= terms.Ceiling)
        {
            Audited = new Outcome(second, known, hasExpired ? Reason.Expiry : Reason.Touch);
        }

        return !LacksValues && Audited is null;
    }
}
