namespace Touchline.Files.Layouts;

/// <summary>What a column of a table of ticks holds. These are the names that <c>--columns</c> takes.</summary>
internal enum Role
{
    Time,
    Date,
    Bid,
    Ask,
    Price,
    Size,
    BidSize,
    AskSize,
    Symbol,

    /// <summary>The delivery month, where the symbol is only a future's root.</summary>
    Expiry,

    Type,
    TradeId,
    TimeZone,
    Millisecond,
    Microsecond,
    Nanosecond,

    /// <summary>Set on a row that is to be left out.</summary>
    Exclude,

    /// <summary>Databento's action, where T marks a trade.</summary>
    DbnAction,

    /// <summary>Databento's flags, which mark gaps and snapshots.</summary>
    DbnFlags,

    /// <summary>MetaTrader's flags, where 8 marks a new last price.</summary>
    MtFlags,
}
