using Touchline.Market;

namespace Touchline.Venue.Nfx.Instruments;

/// <summary>
/// Splits a combination's price among its legs. The rulebook gives no method, only that legs may lie outside their markets.
/// </summary>
internal sealed class LegPrices(InstrumentTable instruments)
{
    /// <summary>Chapter IV, Section 4(a)(viii)(ii)(i).</summary>
    private const decimal LegStep = 0.0001m;

    public bool CanPrice(Instrument combination)
    {
        foreach (var leg in combination.Terms.IsNetPriced ? combination.Legs : [])
        {
            if (instruments[leg.Book].Reference.IsNone)
            {
                return false;
            }
        }

        return true;
    }

    public void Split(Instrument combination, Price price, Span<Price> prices)
    {
        if (combination.Terms.Kind == InstrumentKind.StripSpread)
        {
            SplitStripSpread(combination.Legs, price, prices);
        }
        else if (combination.Terms.IsNetPriced)
        {
            SplitNetPrice(combination.Legs, price, prices);
        }
        else
        {
            // A strip's price is the mean of its legs, and a basket has one price for all.
            prices.Fill(price);
        }
    }

    /// <summary>The sold strip goes at the mean of its reference prices, and the bought one at that plus the net price.</summary>
    private void SplitStripSpread(ReadOnlySpan<CombinationLeg> legs, Price price, Span<Price> prices)
    {
        var (sum, count) = (0m, 0);
        foreach (var leg in legs)
        {
            (sum, count) = leg.Ratio < 0 ? (sum + instruments[leg.Book].Reference.ToDecimal(), count + 1) : (sum, count);
        }

        var sold = Nearest(sum / count, instruments[legs[0].Book].Book.Terms.Tick.ToDecimal());
        for (var at = 0; at < legs.Length; at++)
        {
            prices[at] = Price.FromDecimal(Within(legs[at], legs[at].Ratio < 0 ? sold : sold + price.ToDecimal()));
        }
    }

    /// <summary>
    /// Every leg starts at its reference price. Then each in turn takes up what it can of the difference, single lots first.
    /// </summary>
    private void SplitNetPrice(ReadOnlySpan<CombinationLeg> legs, Price price, Span<Price> prices)
    {
        var difference = price.ToDecimal();
        for (var at = 0; at < legs.Length; at++)
        {
            var instrument = instruments[legs[at].Book];
            prices[at] = Price.FromDecimal(
                Within(legs[at], Nearest(instrument.Reference.ToDecimal(), instrument.Book.Terms.Tick.ToDecimal())));
            difference -= legs[at].Ratio * legs[at].PriceRatio * prices[at].ToDecimal();
        }

        for (var turn = 0; turn < 2 * legs.Length; turn++)
        {
            var at = turn % legs.Length;
            var (weight, start) = (legs[at].Ratio * legs[at].PriceRatio, prices[at].ToDecimal());
            var step = Math.Min(LegStep, instruments[legs[at].Book].Book.Terms.Tick.ToDecimal());
            if (Math.Abs(weight) == 1 == turn < legs.Length && Math.Abs(difference) * 2 >= step)
            {
                var moved = Within(legs[at], start + Nearest(difference / weight, step));
                difference -= weight * (moved - start);
                prices[at] = Price.FromDecimal(moved);
            }
        }
    }

    private static decimal Nearest(decimal value, decimal step) => Math.Round(value / step, MidpointRounding.AwayFromZero) * step;

    /// <summary>No option is priced below nothing.</summary>
    private decimal Within(CombinationLeg leg, decimal price) =>
        Math.Clamp(price, instruments[leg.Book].Terms.Right == Right.Future ? -Price.Scale : 0, Price.Scale);
}
