using QuickFix.Fields;
using Touchline.Gateway.Sequence;
using Touchline.Venue;
using Side = Touchline.Venue.Side;
using TimeInForce = Touchline.Venue.TimeInForce;

namespace Touchline.Gateway.Fix;

/// <summary>FIX 4.4's codes for the venue's words.</summary>
internal static class FixCodes
{
    public static readonly (string Code, Side Value)[] Sides = [("1", Side.Buy), ("2", Side.Sell)];

    public static readonly (string Code, OrderType Value)[] Types =
    [
        ("1", OrderType.Market), ("2", OrderType.Limit), ("3", OrderType.Stop), ("4", OrderType.StopLimit), ("K", OrderType.MarketToLimit),
    ];

    public static readonly (string Code, OrderType Value)[] PostOnly = [("R", OrderType.PostOnlyReject), ("A", OrderType.PostOnlyAdjust)];

    public static readonly (string Code, TimeInForce Value)[] TimesInForce =
        [("0", TimeInForce.Day), ("1", TimeInForce.Gtc), ("3", TimeInForce.Ioc), ("4", TimeInForce.Fok), ("6", TimeInForce.Gtd)];

    public static string? CodeOf<T>(this (string Code, T Value)[] codes, T value)
        where T : struct, Enum => Array.Find(codes, each => EqualityComparer<T>.Default.Equals(each.Value, value)).Code;

    public static string ExecTypeOf(OrderChange change) => change switch
    {
        OrderChange.Accepted => "0",
        OrderChange.Cancelled => "4",
        OrderChange.Replaced => "5",
        OrderChange.Rejected => "8",
        OrderChange.Expired => "C",
        OrderChange.Filled => "F",
        _ => "D",
    };

    public static string StatusOf(MemberOrder? order) => order?.Status switch
    {
        OrderStatus.Working => order.Filled == 0 ? "0" : "1",
        OrderStatus.Filled => "2",
        OrderStatus.Cancelled => "4",
        OrderStatus.Expired => "C",
        _ => "8",
    };

    public static int StatusOf(Phase phase) => phase switch
    {
        Phase.Open => 17,
        Phase.Halted => SecurityTradingStatus.TRADING_HALT,
        Phase.PreOpen => SecurityTradingStatus.PRE_OPEN,
        Phase.PostClose => 18,
        _ => SecurityTradingStatus.NO_OPEN_NO_RESUME,
    };

    /// <summary>OrdRejReason (103).</summary>
    public static int OrderReasonOf(Cause cause) => cause switch
    {
        Cause.DuplicateId => OrdRejReason.DUPLICATE_ORDER,
        Cause.TypeNotAllowed or Cause.TimeInForceNotAllowed or Cause.NotMarketMaker or Cause.PostOnlyDuty => 11,
        Cause.BadQuantity => OrdRejReason.INCORRECT_QUANTITY,
        Cause.UnknownAccount => OrdRejReason.UNKNOWN_ACCOUNT,
        _ => SharedReasonOf(cause) ?? OrdRejReason.OTHER,
    };

    /// <summary>QuoteEntryRejectReason (368), which has no code for "other".</summary>
    public static int? QuoteReasonOf(Cause cause) => cause switch
    {
        Cause.CrossedQuote => 7,
        Cause.OffTick or Cause.OutOfRange or Cause.MissingPrice or Cause.PriceLimit => 8,
        Cause.NotMarketMaker or Cause.UnknownAccount or Cause.MissingTags or Cause.LimitsNotSet => 9,
        _ => SharedReasonOf(cause),
    };

    /// <summary>CxlRejReason (102).</summary>
    public static int CancelReasonOf(Cause cause) => cause switch
    {
        Cause.Expired => CxlRejReason.TOO_LATE_TO_CANCEL,
        Cause.UnknownOrder => CxlRejReason.UNKNOWN_ORDER,
        Cause.DuplicateId => 6,
        _ => CxlRejReason.OTHER,
    };

    private static int? SharedReasonOf(Cause cause) => cause switch
    {
        Cause.UnknownContract => OrdRejReason.UNKNOWN_SYMBOL,
        Cause.Halted or Cause.Closed => OrdRejReason.EXCHANGE_CLOSED,
        Cause.InsufficientFunds or Cause.PositionLimit or Cause.PreTradeLimit or Cause.Capacity => OrdRejReason.ORDER_EXCEEDS_LIMIT,
        Cause.Expired => OrdRejReason.TOO_LATE_TO_ENTER,
        _ => null,
    };
}
