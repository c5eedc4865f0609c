using Touchline.Market;

namespace Touchline.Settlement.Prices;

/// <summary>
/// The quality weighted average price of rule 2002.06 and its siblings: (2 x the trades' mean + the midpoint's mean) / 3.
/// </summary>
internal static class Qwap
{
    private static readonly Price Par = Price.Parse("100");

    /// <summary>The daily price from the future's own prices, or the closing price from the cash security's yields.</summary>
    /// <returns>Null where the minute had no two-sided market, and so the exchange sets the price.</returns>
    public static SettlementPrice? Of(SettlementRequest request, SettlementMinute minute, bool closing, string source)
    {
        var sheet = new Worksheet();
        var midpoints = Midpoints(minute, source, sheet);
        var trades = Trades(minute, source, sheet);
        if (midpoints.Count == 0)
        {
            return null;
        }

        if (minute.HasGap)
        {
            sheet.Warnings.Add("The feed has a gap in or just before the settlement minute, so quotes or trades may be missing.");
        }

        var core =
            trades.Count == 0 ? Fraction.Mean(midpoints) : Fraction.Mean([(Fraction.Mean(trades), 2), (Fraction.Mean(midpoints), 1)]);

        // The yield is rounded before it is subtracted, so a closing tie goes down in price.
        var rounded = core.Round(request.Step ?? request.Contract.Tick, request.Halves ?? Halves.Up);
        if (rounded * 2 > Par == closing)
        {
            throw new InputException(source, closing ? $"{rounded} is no yield" : $"{rounded} is no price of 100 less a yield",
                $"The closing price, on the last trading day ({request.Month.LastTradingDay:O}), comes from the cash security's yields, "
                + $"and any other day's from the future's prices. Give those, or use --qwap {(closing ? "daily" : "closing")}.");
        }

        return new(closing ? Par - rounded : rounded, closing ? Fraction.Of(Par) - core : core, midpoints.Count + trades.Count, sheet);
    }

    private static List<(Fraction, long)> Midpoints(SettlementMinute minute, string source, Worksheet sheet)
    {
        var terms = new List<(Fraction, long)>();
        var unsized = false;
        foreach (var (index, quote) in minute.Quotes.Index())
        {
            var until = index + 1 < minute.Quotes.Count ? minute.Quotes[index + 1].Time : minute.End;
            var nanos = until - Timestamp.Max(quote.Time, minute.Start);
            if (quote.Bid.IsNone || quote.Ask.IsNone || nanos == 0)
            {
                sheet.LeaveOut(
                    [new(quote.Time, Price.None, source)], nanos == 0 ? "a quote replaced at once" : "a quote without both sides");
                continue;
            }

            var (bidSize, askSize) = quote is { BidSize: > 0, AskSize: > 0 } ? (quote.BidSize, quote.AskSize) : (1, 1);
            unsized |= quote.BidSize <= 0 || quote.AskSize <= 0;
            var midpoint = Fraction.Mean([(Fraction.Of(quote.Bid), askSize), (Fraction.Of(quote.Ask), bidSize)]);
            terms.Add((midpoint, nanos));
            sheet.Use(
                new(quote.Time, Price.None, source),
                $"{quote.Bid} x{bidSize} / {quote.Ask} x{askSize}, weighted midpoint {midpoint}, "
                    + $"for {new Fraction(nanos, Timestamp.NanosPerSecond)} s");
        }

        if (unsized)
        {
            sheet.Warnings.Add("Some quotes have no sizes, so their sides weigh alike. The rule needs bid_size and ask_size.");
        }

        return terms;
    }

    private static List<(Fraction, long)> Trades(SettlementMinute minute, string source, Worksheet sheet)
    {
        sheet.LeaveOut(
            minute.Voided.Select(trade => new Observation(trade.Time, trade.Price, source)), "a trade that was busted or corrected");
        if (minute.Trades.Exists(trade => trade.Size <= 0))
        {
            sheet.Warnings.Add("Some trades have no size, and count as one lot each.");
        }

        minute.Trades.ForEach(trade => sheet.Use(new(trade.Time, trade.Price, source), $"a trade of {Math.Max(trade.Size, 1)}"));
        return minute.Trades.ConvertAll(trade => (Fraction.Of(trade.Price), Math.Max(trade.Size, 1)));
    }
}
