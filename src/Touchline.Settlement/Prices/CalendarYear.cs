using NodaTime;
using Touchline.Market;
using Touchline.Settlement.Dates;

namespace Touchline.Settlement.Prices;

/// <summary>The basket of rule 316E.02: one lot for each peak day from January to December, at one price.</summary>
internal static class CalendarYear
{
    public static IEnumerable<(YearMonth Month, int PeakDays)> Months(ContractMonth option) =>
        from number in Enumerable.Range(1, 12)
        let month = new YearMonth(option.Month.Year, number)
        select (month, PowerHours.Count(option.Contract.Option!.Underlying.Power!, month) / 16);

    /// <summary>The twelve months' prices, weighted by peak days. Without a delivery month, a price is for the month of its date.</summary>
    public static (Fraction Mean, int Months) Mean(SettlementRequest request, PriceSeries series, Worksheet sheet)
    {
        var lastDay = request.Month.LastTradingDay;
        var severalDays = series.Prices[0].Delivery is not null && series.Prices.Any(price => price.Day != series.Prices[0].Day);
        var byMonth = series.Prices
            .Where(price => !severalDays || price.Day == lastDay)
            .ToLookup(price => price.Delivery ?? new YearMonth(price.Day.Year, price.Day.Month));
        var terms = new List<(Fraction, long)>();
        foreach (var (month, peakDays) in Months(request.Month))
        {
            var price = byMonth.Contains(month)
                ? Worksheet.Only(byMonth[month], month.Iso())
                : throw new InputException(
                    series.Name,
                    $"there is no price for delivery in {month.Iso()}",
                    $"Give the settlements of all twelve months on {lastDay:O}.");
            sheet.Use(price, $"{peakDays} peak days");
            terms.Add((Fraction.Of(price.Price), peakDays));
        }

        sheet.LeaveOut([.. series.Prices.Except(sheet.Lines.Select(line => line.Observation))], "another day or year");
        return (Fraction.Mean(terms), terms.Count);
    }
}
