using Touchline.Market;

namespace Touchline.Settlement.Catalog;

internal enum Publisher
{
    Nfx,
    Nfi,
    Nymex,
    Ice,
    Argus,
    Cci,
    Opis,
    Amm,
    Baltic,
    Platts,
}

/// <summary>A published series of prices.</summary>
/// <param name="Publisher">Who publishes it, and so on which days.</param>
/// <param name="Name">The publisher and the series, such as <c>ICE Brent</c>.</param>
/// <param name="PerBarrel">In a crack spread, what turns the price into dollars a barrel.</param>
internal sealed record Leg(Publisher Publisher, string Name, (Price Times, Price Over)? PerBarrel = null);

internal enum GridOperator
{
    Pjm,
    Miso,
    Nyiso,
    IsoNe,
    Ercot,
}

internal enum PowerMarket
{
    DayAhead,
    RealTime,
}

/// <summary>The hours of a month that a power contract averages.</summary>
internal enum HourBlock
{
    Peak,
    OffPeak,

    /// <summary>The sixteen daytime hours of weekends and holidays.</summary>
    TwoBySixteen,

    /// <summary>The eight night hours of every day.</summary>
    SevenByEight,
}

/// <summary>What a power contract averages. The node is the location's name in its operator's price files.</summary>
internal sealed record PowerTerms(GridOperator Operator, string Location, string Node, PowerMarket Market, HourBlock Hours);

internal enum ExerciseStyle
{
    American,
    European,
}

/// <summary>The terms that only an option has.</summary>
internal sealed record OptionTerms
{
    public required NfxContract Underlying { get; init; }

    public required ExerciseStyle Style { get; init; }

    public required Price StrikeStep { get; init; }

    /// <summary>The step of the strikes that the exchange may add; <see cref="StrikeStep"/> where it names no other.</summary>
    public required Price FinestStrikeStep { get; init; }

    public required int StrikesEachSide { get; init; }

    public required bool ExercisesAtTheMoneyCalls { get; init; }

    public required bool TakesContraryInstructions { get; init; }

    /// <summary>Whether it delivers January to December of its underlying at one price.</summary>
    public required bool IsCalendarYear { get; init; }

    /// <summary>A price below the tick at which a worthless option may be closed.</summary>
    public required Price? CabinetPrice { get; init; }

    /// <summary>When it expires on its last trading day, in Eastern time.</summary>
    public required TimeOnly Expires { get; init; }
}

internal enum LastDayAnchor
{
    /// <summary>A day of a month, or the business day before it.</summary>
    DayOfMonth,

    Underlying,

    /// <summary>The second Friday before the contract month.</summary>
    SecondFriday,

    /// <summary>It follows from a calendar that is not the exchange's, so the exchange announces it.</summary>
    Announced,
}

/// <summary>The last trading day, as a number of business days before an anchor. The month is counted from the contract month.</summary>
internal sealed record LastDayRule(LastDayAnchor Anchor, int DaysBack = 0, int Month = 0, int Day = 0, int DecemberDay = 0);
