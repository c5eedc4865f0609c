using System.Globalization;
using Touchline.Market;

namespace Touchline.Settlement.Catalog;

/// <summary>How a contract's final settlement is found.</summary>
internal enum SettlementFamily
{
    ReferenceCopy,
    FrontMonthAverage,
    CrackSpreadAverage,
    TradeMonthAverage,
    IndexMonthAverage,
    IndexSpreadAverage,
    IndexCopy,
    IndexBasis,
    PowerHourlyAverage,
    FreightAverage,
    TreasuryQwap,
    OptionExercise,
}

/// <summary>One chapter of the NFX rulebook: a future or an option, in all its months.</summary>
internal sealed record NfxContract
{
    public required string Chapter { get; init; }

    /// <summary>Null for a Treasury future, which gets a symbol with each listing. Two chapters share <c>ZFDQ</c>.</summary>
    public required string? Symbol { get; init; }

    /// <summary>The name that finds this contract and no other: its symbol, or else its chapter.</summary>
    public required string Code { get; init; }

    public required string Name { get; init; }

    public required SettlementFamily Family { get; init; }

    /// <summary>How many of <see cref="Unit"/> one contract is, and so what one point of price is worth.</summary>
    public required int Size { get; init; }

    public required string Unit { get; init; }

    public required Price Tick { get; init; }

    /// <summary>The step of a leg's price in a combination with contracts of another size.</summary>
    public required Price LegTick { get; init; }

    public required Price BlockTick { get; init; }

    /// <summary>The least price at which the contract trades or settles.</summary>
    public required Price? Floor { get; init; }

    /// <summary>How far from the reference price an order may be; null where no limit applies.</summary>
    public required Price? PriceLimit { get; init; }

    /// <summary>How far from the true market price a trade stands; null where every trade may be reviewed.</summary>
    public required Price? NonReviewableRange { get; init; }

    public required int BlockMinimum { get; init; }

    public required int BackMonthBlockMinimum { get; init; }

    /// <summary>The minutes in which a block trade must be reported; null for the close of the session.</summary>
    public required int? BlockReportMinutes { get; init; }

    /// <summary>How many of the nearest months trade at settlement; zero for none.</summary>
    public required int TasMonths { get; init; }

    public required bool TasOnLastDay { get; init; }

    public required LastDayRule LastDay { get; init; }

    /// <summary>When trading ends on the last trading day, in Eastern time.</summary>
    public required TimeOnly TradingEnds { get; init; }

    /// <summary>The clearing days from the last trading day to the final settlement date.</summary>
    public required int DaysToPayment { get; init; }

    /// <summary>The published series that settles a future; of two, the second is subtracted. Power and options have none.</summary>
    public required IReadOnlyList<Leg> Legs { get; init; }

    /// <summary>Whether the chapter must mean a shorter averaging period than the month, without saying which.</summary>
    public required bool PeriodInDoubt { get; init; }

    public required PowerTerms? Power { get; init; }

    /// <summary>Null for a future.</summary>
    public required OptionTerms? Option { get; init; }

    /// <summary>What one contract is worth in dollars at a price. Null for a Treasury, whose DV01 is fixed with each listing.</summary>
    public string? DollarsAt(Price price) =>
        Family == SettlementFamily.TreasuryQwap ? null : (price.ToDecimal() * Size).ToString("0.00#######", CultureInfo.InvariantCulture);
}
