using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;

namespace Touchline.Settlement.Prices;

/// <summary>Picks the one price that a contract copies.</summary>
internal static class PublishedValue
{
    /// <summary>The price of the last trading day. A lone price is taken whatever its date.</summary>
    public static Observation Of(SettlementRequest request, PriceSeries series, Worksheet sheet)
    {
        var prices = OfMonth(request, series).ToList();
        var due = request.Date ?? request.Month.LastTradingDay;
        var published = prices.Where(price => request.Month.Holds(price.Day)).ToList();
        var day = prices switch
        {
            [] => throw new InputException(series.Name, $"there is no price for delivery in {request.Month.Month.Iso()}", "Check --month."),
            [var only] => only.Day,

            // AMM publishes its index once a month, on a day that need not be the last trading day.
            _ when request.Contract.Legs is [{ Publisher: Publisher.Amm }] && published is [var index] => index.Day,
            _ when request.Partial && prices.Max(price => price.Day) is var latest && (due is null || latest < due) => latest,
            _ => due ?? throw new InputException(
                series.Name,
                $"it holds several prices, and the last trading day of {request.Contract.Code} is announced, not computed",
                $"Give it with --last-day; the latest price is of {prices.Max(price => price.Day):O}."),
        };

        if (request.Partial && (due is null || day < due))
        {
            sheet.PartialThrough = day;
        }
        else if (due is not null && day != due)
        {
            sheet.Warnings.Add($"The price taken is dated {day:O}, but {request.Month} settles on that of {due:O}.");
        }

        return On(day, request, series, sheet);
    }

    public static Observation On(DateOnly day, SettlementRequest request, PriceSeries series, Worksheet sheet)
    {
        var prices = OfMonth(request, series).Where(price => price.Day == day).ToList();
        var chosen = prices.Count > 0
            ? Worksheet.Only(prices, $"{day:O}", " If they are of different delivery months, say so in a month column.")
            : throw new InputException(
                series.Name,
                $"there is no price for {day:O}, on which {request.Month} settles",
                "Add it, or give another day with --last-day.");
        sheet.Use(chosen, "the price of the day of settlement");
        sheet.LeaveOut(OfMonth(request, series).Where(price => price.Day != day), "another day");
        sheet.LeaveOut(series.Prices.Except(OfMonth(request, series)), "another delivery month");
        return chosen;
    }

    private static IEnumerable<Observation> OfMonth(SettlementRequest request, PriceSeries series) =>
        series.Prices.Where(price => price.Delivery is null || price.Delivery == request.Month.Month);
}
