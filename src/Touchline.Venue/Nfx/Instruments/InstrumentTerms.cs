using Touchline.Market;

namespace Touchline.Venue.Nfx.Instruments;

/// <summary>The kinds of NFX book (Chapter IV, Section 4(a)). Those from <see cref="TasSpread"/> on are combinations.</summary>
internal enum InstrumentKind : byte
{
    Outright,
    Tas,
    CalDay,
    CalendarOption,
    TasSpread,
    Strip,
    StripSpread,
    TimeSpread,
    InterCommoditySpread,
    VerticalSpread,
    CalendarSpread,
    Straddle,
    Strangle,
    Butterfly,
    Condor,
    IronCondor,
}

internal enum Right : byte
{
    Future,
    Call,
    Put,
}

/// <summary>What the NFX rules need to know of a book beyond its <see cref="BookTerms"/>.</summary>
/// <param name="Contract">The contract's symbol, which its months and strikes share.</param>
internal readonly record struct InstrumentTerms(Symbol Contract)
{
    public Price Strike { get; init; }

    /// <summary>How far from the reference price a limit order may reach; none for no limit.</summary>
    public Price PriceLimit { get; init; } = Price.None;

    /// <summary>How far from the true market price a trade stands whatever is asked; none where any trade may be reviewed.</summary>
    public Price NonReviewableRange { get; init; } = Price.None;

    /// <summary>The step of block prices; none for the book's tick.</summary>
    public Price BlockTick { get; init; } = Price.None;

    /// <summary>When it becomes the front month.</summary>
    public Timestamp FrontFrom { get; init; }

    /// <summary>When it comes among the months that trade at settlement.</summary>
    public Timestamp TasFrom { get; init; } = BookTerms.Never;

    /// <summary>The last trade date on which it trades at settlement.</summary>
    public DateOnly LastTasDate { get; init; } = DateOnly.MaxValue;

    /// <summary>The first day of the contract month.</summary>
    public DateOnly Month { get; init; }

    public int BlockMinimum { get; init; } = 1;

    public int BackMonthBlockMinimum { get; init; } = 1;

    /// <summary>The minutes in which a block trade must be reported; zero for the close of the session.</summary>
    public int BlockReportMinutes { get; init; } = 15;

    public InstrumentKind Kind { get; init; }

    public Right Right { get; init; }

    /// <summary>Whether the clock opens and closes its sessions. Otherwise it trades until it is told to stop.</summary>
    public bool FollowsTimetable { get; init; }

    public bool IsCombination => Kind >= InstrumentKind.TasSpread;

    public bool IsTas => Kind is InstrumentKind.Tas or InstrumentKind.TasSpread;

    /// <summary>Whether its price is made of different prices of its legs, which start from their reference prices.</summary>
    public bool IsNetPriced => Kind >= InstrumentKind.StripSpread;
}

/// <summary>One contract of a combination.</summary>
/// <param name="Book">The number of its outright book.</param>
/// <param name="Ratio">The contracts bought with each lot of the combination; negative for those sold.</param>
/// <param name="PriceRatio">What its price is multiplied by, to bring an inter-commodity spread to one unit.</param>
internal readonly record struct CombinationLeg(int Book, int Ratio, decimal PriceRatio = 1)
{
    public const int MaxRatio = 100;

    /// <summary>Two strips of twelve months.</summary>
    public const int MaxLegs = 24;

    /// <summary>The price ratio for a leg whose price is divided by a number (Chapter IV, Section 4(a)(viii)(ii)(i)).</summary>
    public static decimal PriceRatioOf(decimal divisor) =>
        Math.Round(Math.Round(1 / divisor, 14, MidpointRounding.AwayFromZero), 4, MidpointRounding.AwayFromZero);
}
