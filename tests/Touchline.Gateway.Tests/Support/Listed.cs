using Touchline.Engine;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Gateway.Tests.Support;

/// <summary>A contract, and the events that a tick processor publishes about it.</summary>
internal sealed record Listed(string Underlying, Contract Terms)
{
    /// <summary>A Monday morning in New York.</summary>
    public static readonly Timestamp Monday = Timestamp.Parse("2020-01-06T15:00:00Z");

    public static readonly Timestamp Friday = Timestamp.Parse("2020-01-10T20:00:00Z");

    public static readonly Listed Bracket = Spread(ContractKind.TouchBracket, "1.1000", "1.1250", limit: 100);
    public static readonly Listed OtherBracket = Spread(ContractKind.TouchBracket, "1.1050", "1.1300", limit: 100);
    public static readonly Listed CallSpread = Spread(ContractKind.CallSpread, "1.1000", "1.1100", limit: 0);
    public static readonly Listed Binary = CrudeBinary("60.25"), OtherBinary = CrudeBinary("61.25");

    public string Id => ContractIds.Format(new Symbol(Underlying), Terms);

    public EngineEvent Event(EventType type) => new() { Type = type, Underlying = new Symbol(Underlying), Contract = Terms };

    public EngineEvent Settled(string value, decimal toLong, decimal toShort) =>
        Event(EventType.Settled) with { Value = Price.Parse(value), LongCents = (long)(toLong * 100), ShortCents = (long)(toShort * 100) };

    private static Listed Spread(ContractKind kind, string floor, string ceiling, int limit) => new("EUR/USD", new Contract
    {
        Kind = kind,
        Floor = Price.Parse(floor),
        Ceiling = Price.Parse(ceiling),
        TickSize = Price.Parse("0.0001"),
        Multiplier = 10_000,
        Decimals = 4,
        PositionLimit = limit,
        Expires = Friday,
    });

    private static Listed CrudeBinary(string strike) => new("CL", new Contract
    {
        Kind = ContractKind.Binary,
        Floor = Price.Parse(strike),
        TickSize = Price.Parse("0.25"),
        Multiplier = 1,
        Decimals = 2,
        PositionLimit = 2_500,
        MakerLimitIsPerStrike = true,
        Expires = Friday,
    });
}
