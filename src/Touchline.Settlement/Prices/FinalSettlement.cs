using Touchline.Market;
using Touchline.Settlement.Catalog;

namespace Touchline.Settlement.Prices;

/// <summary>Reduces each family that settles on published prices to a copy, a mean or a difference, and rounds the result.</summary>
internal static class FinalSettlement
{
    private static readonly Price CrackLegStep = Price.Parse("0.001");

    /// <summary>A future's final settlement price; or, for an option, the underlying's price that decides its exercise.</summary>
    /// <param name="request">What to settle.</param>
    /// <param name="prices">The first leg; or, of a spread without <paramref name="less"/>, the spread itself.</param>
    /// <param name="less">The leg that a spread subtracts.</param>
    public static SettlementPrice Of(SettlementRequest request, PriceSeries prices, PriceSeries? less = null)
    {
        request = request with { Month = request.Month with { Contract = Source(request, prices) } };
        var (contract, sheet) = (request.Contract, new Worksheet());
        if (contract.Legs is [var first, var second] && less is null)
        {
            sheet.Warnings.Add($"{prices.Name} is taken as the spread itself, {first.Name} less {second.Name}. "
                + "If it is the first leg, give the second with --less.");
        }

        var (value, count) = contract.Family switch
        {
            SettlementFamily.PowerHourlyAverage => HourlyMean.Of(request, prices, sheet),
            SettlementFamily.OptionExercise when contract.Option!.IsCalendarYear && prices.Prices.Count > 1 =>
                CalendarYear.Mean(request, prices, sheet),
            SettlementFamily.ReferenceCopy or SettlementFamily.IndexCopy or SettlementFamily.IndexBasis
                or SettlementFamily.OptionExercise =>
                (Copy(request, prices, less, sheet), 1),
            _ => DailyMean(request, prices, less, sheet),
        };
        var price = value.Round(request.Step ?? contract.Tick, request.Halves ?? Halves.AwayFromZero);
        if (price < contract.Floor)
        {
            sheet.Warnings.Add($"The mean is below the contract's floor, so it settles at {contract.Floor}.");
            price = contract.Floor.Value;
        }

        return new(price, value, count, sheet);
    }

    /// <summary>
    /// An option that expires with its future is decided by that future's final price: given, or worked out from its series.
    /// </summary>
    private static NfxContract Source(SettlementRequest request, PriceSeries prices) =>
        request is { Date: null, Contract: { Option: { } option, LastDay: { Anchor: LastDayAnchor.Underlying, DaysBack: 0 } } }
        && (prices.Prices.Count > 1 || request.Partial)
            ? option.Underlying
            : request.Contract;

    private static Fraction Copy(SettlementRequest request, PriceSeries prices, PriceSeries? less, Worksheet sheet)
    {
        var value = PublishedValue.Of(request, prices, sheet);
        return Fraction.Of(less is null ? value.Price : value.Price - PublishedValue.On(value.Day, request, less, sheet).Price);
    }

    private static (Fraction, int) DailyMean(SettlementRequest request, PriceSeries prices, PriceSeries? less, Worksheet sheet)
    {
        var first = new DailySeries(request, leg: 0, prices, sheet, isSpread: less is null && request.Contract.Legs.Count > 1).Choose();
        var second = less is null ? null : new DailySeries(request, leg: 1, less, sheet, isSpread: false).Choose();
        var terms = new List<Fraction>();
        foreach (var day in first.Keys.Union(second?.Keys.ToList() ?? []).Order())
        {
            var (line, other) = (first.GetValueOrDefault(day), second?.GetValueOrDefault(day));
            if (line is null || (second is not null && other is null))
            {
                sheet.LeaveOut([(line ?? other)!.Observation], "the other leg has no price on this day");
            }
            else if (other is null)
            {
                sheet.Lines.Add(line);
                terms.Add(Fraction.Of(line.Observation.Price));
            }
            else
            {
                terms.Add(InSpreadUnits(line, request.Contract.Legs[0], sheet) - Fraction.Of(other.Observation.Price));
                sheet.Use(other.Observation, $"{other.Reason}, subtracted");
            }
        }

        return terms.Count > 0
            ? (Fraction.Mean(terms), terms.Count)
            : throw new InputException(prices.Name, "no day has a price in both legs", "Give both legs for the same days.");
    }

    // Rules 105B.06 and 107C.06: each day's product price is turned into dollars a barrel, to a tenth of a cent.
    private static Fraction InSpreadUnits(WorksheetLine line, Leg leg, Worksheet sheet)
    {
        if (leg.PerBarrel is not var (times, over))
        {
            sheet.Lines.Add(line);
            return Fraction.Of(line.Observation.Price);
        }

        var perBarrel = Fraction.Of(line.Observation.Price).Scale(times.Nanos, over.Nanos).Round(CrackLegStep, Halves.AwayFromZero);
        sheet.Use(line.Observation, $"{line.Reason}, {perBarrel} a barrel");
        return Fraction.Of(perBarrel);
    }
}
