namespace Touchline.Venue.Nfx.Instruments;

/// <summary>Recognises the combinations of Chapter IV, Sections 4(a)(viii), (xi) and (xii) by their legs.</summary>
internal static class Strategies
{
    private const int MostLegs = 4;

    /// <summary>The strategy that legs form, or why they form none.</summary>
    public static (InstrumentKind Kind, Cause Cause) Classify(IEnumerable<(InstrumentTerms Terms, CombinationLeg Leg)> given)
    {
        var legs = given.OrderBy(each => each.Terms.Month).ThenBy(each => each.Terms.Strike).ToArray();
        var terms = Array.ConvertAll(legs, each => each.Terms);
        var ratios = Array.ConvertAll(legs, each => each.Leg.Ratio);
        var contracts = terms.DistinctBy(leg => leg.Contract).Count();
        if (legs.Length < 2 || legs.DistinctBy(each => each.Leg.Book).Count() < legs.Length)
        {
            return (default, Cause.LegCount);
        }

        if (terms.Any(leg => leg.Kind != InstrumentKind.Outright || (leg.Right == Right.Future) != (terms[0].Right == Right.Future)))
        {
            return (default, Cause.MixedLegs);
        }

        var kind = ratios.Any(ratio => ratio is 0 or < -CombinationLeg.MaxRatio or > CombinationLeg.MaxRatio) ? null
            : contracts > 1 ? OfSeveralContracts(terms, contracts, legs.Select(each => each.Leg.PriceRatio))
            : legs.Any(each => each.Leg.PriceRatio != 1) ? null
            : terms[0].Right == Right.Future ? OfStrips(terms, ratios) ?? OfShape(ratios, InstrumentKind.TimeSpread)
            : OfOptions(terms, ratios);
        return kind is { } known ? (known, Cause.None)
            : legs.Length > MostLegs ? (default, Cause.LegCount)
            : AreOneWayOptions(terms, ratios) ? (default, Cause.OneWayOptions)
            : (default, Cause.UnknownStrategy);
    }

    private static InstrumentKind? OfSeveralContracts(InstrumentTerms[] legs, int contracts, IEnumerable<decimal> priceRatios) =>
        legs[0].Right == Right.Future && contracts <= 3 && contracts == legs.Length && priceRatios.All(ratio => ratio is > 0 and <= 1)
            ? InstrumentKind.InterCommoditySpread
            : null;

    private static InstrumentKind? OfStrips(InstrumentTerms[] legs, int[] ratios)
    {
        var bought = legs.Where((_, at) => ratios[at] == 1).Select(leg => leg.Month).ToArray();
        var sold = legs.Where((_, at) => ratios[at] == -1).Select(leg => leg.Month).ToArray();
        var isQuarter = bought is [{ Month: 1 or 4 or 7 or 10 }, _, _] && AreConsecutive(bought);
        return bought.Length == legs.Length && (isQuarter || IsStrip(bought)) ? InstrumentKind.Strip
            : bought.Length + sold.Length == legs.Length && IsStrip(bought) && IsStrip(sold) ? InstrumentKind.StripSpread
            : null;

        static bool IsStrip(DateOnly[] months) => months.Length is >= 5 and <= 12 && AreConsecutive(months);

        static bool AreConsecutive(DateOnly[] months) => months.Index().All(each => each.Item == months[0].AddMonths(each.Index));
    }

    private static InstrumentKind? OfOptions(InstrumentTerms[] legs, int[] ratios)
    {
        var puts = legs.Count(leg => leg.Right == Right.Put);
        var (oneRight, strikes) = (puts == 0 || puts == legs.Length, legs.DistinctBy(leg => leg.Strike).Count());
        if (legs.Any(leg => leg.Month != legs[0].Month))
        {
            return oneRight && strikes == 1 && ratios is [1, -1] or [-1, 1] ? InstrumentKind.CalendarSpread : null;
        }

        // Both options of a strangle are out of the money, which takes a put below a call.
        return oneRight ? OfShape(ratios, InstrumentKind.VerticalSpread)
            : ratios is [1, 1] or [-1, -1] && strikes == 1 ? InstrumentKind.Straddle
            : ratios is [1, 1] or [-1, -1] && legs[0].Right == Right.Put ? InstrumentKind.Strangle
            : puts == 2 && strikes == 4 && OfShape(ratios, default) == InstrumentKind.Condor ? InstrumentKind.IronCondor
            : null;
    }

    private static InstrumentKind? OfShape(int[] ratios, InstrumentKind spread) => ratios switch
    {
        [1, -1] or [-1, 1] => spread,
        [1, -2, 1] or [-1, 2, -1] => InstrumentKind.Butterfly,
        [1, -1, -1, 1] or [-1, 1, 1, -1] => InstrumentKind.Condor,
        _ => null,
    };

    private static bool AreOneWayOptions(InstrumentTerms[] legs, int[] ratios) =>
        legs[0].Right != Right.Future
        && legs.DistinctBy(leg => (leg.Contract, leg.Month, leg.Right)).Count() == 1
        && ratios.DistinctBy(Math.Sign).Count() == 1;
}
