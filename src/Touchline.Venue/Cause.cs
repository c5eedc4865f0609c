namespace Touchline.Venue;

/// <summary>Why something was refused, cancelled or repriced. <see cref="Causes"/> has the words and the rule for each.</summary>
internal enum Cause : byte
{
    None,

    // Any order
    UnknownContract,
    UnknownAccount,
    UnknownOrder,
    DuplicateId,
    BadQuantity,
    MissingPrice,
    NeedlessPrice,
    OffTick,
    OutOfRange,
    TypeNotAllowed,
    TimeInForceNotAllowed,
    BadReplace,
    Capacity,
    BadQuote,
    CrossedQuote,
    TooManyQuotes,

    // The host's checks of an account
    InsufficientFunds,
    PositionLimit,
    PostOnlyDuty,

    // Phases
    Halted,
    Closed,
    Expired,
    NotInPreOpen,
    BadPhase,

    // The end of an order
    Requested,
    MassCancel,
    Requoted,
    ImmediateOrCancel,
    FillOrKill,
    NoMarket,
    SessionEnd,

    // Nadex
    NotMarketMaker,
    PostOnlyReject,
    PostOnlyAdjust,
    NoRoomToAdjust,

    // NFX orders and protections
    MarketToLimit,
    BadStop,
    BadDisplay,
    BadDate,
    MissingTags,
    LimitsNotSet,
    PreTradeLimit,
    Throttled,
    PriceLimit,
    SelfMatch,
    MixedGroup,
    QuantityProtection,
    DeltaProtection,
    QuotesFrozen,

    // NFX books
    LegCount,
    MixedLegs,
    OneWayOptions,
    UnknownStrategy,
    NoLegPrice,
    CombinationType,
    CalendarOptionType,
    TasNotOffered,
    TasType,
    TasHours,
    TasHoliday,
    TasRange,

    // NFX trades off the book, and after the trade
    BlockSize,
    BlockParty,
    BlockReport,
    LateReport,
    EfrpContract,
    EfrpParties,
    UnknownTrade,
    NonReviewable,
    LateRequest,
    NothingToAverage,
    MixedAverage,
}
