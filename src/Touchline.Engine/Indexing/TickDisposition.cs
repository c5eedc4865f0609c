using System.ComponentModel;

namespace Touchline.Engine.Indexing;

/// <summary>What became of a tick. The engine counts each; snapshots store the counts in this order.</summary>
internal enum TickDisposition
{
    [Description("ticks that became samples")]
    Sample,

    [Description("samples stamped before their underlying's clock, and counted at the clock")]
    Late,

    [Description("quotes wider than the rule allows")]
    TooWide,

    [Description("quotes with the bid above the offer")]
    Crossed,

    [Description("quotes without a bid or without an offer")]
    OneSided,

    [Description("quotes at or below zero")]
    NotPositive,

    [Description("ticks with a price beyond a billion, or a time outside 1970 to 2200")]
    OutOfRange,

    [Description("ticks stamped too far ahead")]
    FarAhead,

    [Description("quotes for an index of trades, and trades for an index of midpoints")]
    OtherKind,

    [Description("samples of the next delivery month, kept for the roll")]
    NextMonth,

    [Description("ticks of delivery months not in use")]
    OtherMonth,

    [Description("ticks of spreads, options and underlyings left out")]
    OtherInstrument,

    [Description("ticks whose symbol is no underlying's")]
    UnknownSymbol,

    [Description("busts that took a trade out of a window")]
    Bust,

    [Description("corrections of a trade in a window")]
    Correction,

    [Description("busts and corrections of trades no longer in a window")]
    TradeNotFound,

    [Description("ticks of the exchange's weekend test hours")]
    WeekendTest,
}
