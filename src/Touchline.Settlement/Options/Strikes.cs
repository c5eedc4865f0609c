using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;
using Touchline.Settlement.Prices;

namespace Touchline.Settlement.Options;

internal enum OptionRight
{
    Call,
    Put,
}

internal enum Moneyness
{
    InTheMoney,
    AtTheMoney,
    OutOfTheMoney,
}

/// <summary>The strikes that an option lists, and where each stands against the underlying.</summary>
internal static class Strikes
{
    public const int MostListed = 100_000;

    /// <summary>
    /// The strikes listed on a day, by default the last, and the underlying's latest settlement. A settlement lists strikes the day after.
    /// </summary>
    public static (List<Price> Strikes, Observation Latest) Of(SettlementRequest request, PriceSeries underlying)
    {
        var day = request.Date ?? request.Month.LastTradingDay ?? DateOnly.MaxValue;
        var settlements = underlying.Prices
            .Where(price => price.Day <= day && (price.Delivery is null || price.Delivery == request.Month.Month))
            .GroupBy(price => price.Day, (date, prices) => Worksheet.Only(prices, $"{date:O}"))
            .ToList();
        return settlements.FindAll(price => price.Day < day) is [_, ..] earlier
            ? (Listed(request.Contract.Option!, earlier), settlements.MaxBy(price => price.Day)!)
            : throw new InputException(
                underlying.Name,
                $"there is no price of {request.Month.Month.Iso()} from which to list",
                "Strikes follow the settlements of earlier days.");
    }

    /// <summary>
    /// The strikes listed once the underlying has settled at each of these prices. They stay consecutive, and none is delisted.
    /// </summary>
    public static List<Price> Listed(OptionTerms option, IReadOnlyCollection<Observation> settlements)
    {
        var (step, reach) = (option.StrikeStep, option.StrikeStep * option.StrikesEachSide);
        var (low, high) = (settlements.MinBy(each => each.Price)!, settlements.MaxBy(each => each.Price)!);
        var lowest = Math.Max(step.Nanos, (AtTheMoney(option, low.Price) - reach).Nanos);
        var count = Math.Max(0, (((AtTheMoney(option, high.Price) + reach).Nanos - lowest) / step.Nanos) + 1);
        return count <= MostListed
            ? [.. Enumerable.Range(0, (int)count).Select(index => new Price(lowest) + (step * index))]
            : throw new InputException(
                high.Place, $"prices from {low.Price} to {high.Price} list over {MostListed:N0} strikes", "Check them.");
    }

    public static Moneyness Against(OptionRight right, Price strike, Price settlement) =>
        strike == settlement ? Moneyness.AtTheMoney
        : strike < settlement == (right == OptionRight.Call) ? Moneyness.InTheMoney
        : Moneyness.OutOfTheMoney;

    private static Price AtTheMoney(OptionTerms option, Price settlement) => Fraction.Of(settlement).Round(option.StrikeStep, Halves.Up);
}
