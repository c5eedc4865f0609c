namespace Touchline.Venue;

internal enum Side : byte
{
    Buy,
    Sell,
}

internal enum OrderType : byte
{
    Limit,
    PostOnlyReject,
    PostOnlyAdjust,
    Market,
    MarketToLimit,
    Stop,
    StopLimit,

    /// <summary>NFX names it but has no rule for it, so both exchanges refuse it.</summary>
    Cross,
}

internal enum TimeInForce : byte
{
    Day,
    Gtc,
    Gtd,
    Ioc,
    Fok,
}

/// <summary>Whose funds stand behind an NFX order.</summary>
internal enum Origin : byte
{
    None,

    /// <summary>Origin code A: a customer's.</summary>
    Segregated,

    /// <summary>Origin code P: the house's.</summary>
    House,
}

internal static class Sides
{
    public static Side Opposite(this Side side) => side ^ Side.Sell;
}
