using System.Globalization;
using NodaTime.Text;
using Touchline.Market;
using Touchline.Market.Calendar;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;
using Touchline.Settlement.Prices;

namespace Touchline.Settlement.Tests;

/// <summary>Requests and price series, written briefly.</summary>
internal static class Given
{
    public static DateOnly Date(string text) => DateOnly.Parse(text, CultureInfo.InvariantCulture);

    public static ContractMonth Month(string contract, string month) =>
        new(NfxCatalog.Find(contract)!, YearMonthPattern.Iso.Parse(month).Value);

    public static SettlementRequest Request(string contract, string month, string? lastDay = null) =>
        new(Month(contract, month) with { AnnouncedLastDay = lastDay is null ? null : Date(lastDay) });

    public static Observation On(string day, decimal price, string? delivery = null) =>
        new(
            Timestamp.StartOf(Date(day)),
            Price.FromDecimal(price),
            $"row of {day}",
            delivery is null ? null : YearMonthPattern.Iso.Parse(delivery).Value);

    /// <summary>One price on each weekday from the first to the last.</summary>
    public static IEnumerable<Observation> Weekdays(string first, string last, decimal price, string? delivery = null) =>
        Days.From(Date(first), Date(last)).Where(day => day.IsWeekday()).Select(day => On($"{day:O}", price, delivery));

    public static IEnumerable<Observation> But(this IEnumerable<Observation> prices, params string[] days) =>
        prices.Where(price => !days.Contains($"{price.Day:O}"));

    /// <summary>A price for each interval from an instant on, by its number.</summary>
    public static IEnumerable<Observation> Intervals(string start, int count, int minutes, Func<int, decimal> price) =>
        from index in Enumerable.Range(0, count)
        select new Observation(
            Timestamp.Parse(start).AddNanos(index * minutes * 60 * Timestamp.NanosPerSecond),
            Price.FromDecimal(price(index)),
            $"row {index}");

    public static SettlementPrice Settle(
        this SettlementRequest request, IEnumerable<Observation> prices, IEnumerable<Observation>? less = null) =>
        FinalSettlement.Of(request, new("prices.csv", [.. prices]), less is null ? null : new("less.csv", [.. less]));

    public static string Refusal(this SettlementRequest request, IEnumerable<Observation> prices, IEnumerable<Observation>? less = null) =>
        Assert.Throws<InputException>(() => request.Settle(prices, less)).Message;

    public static void Is(this SettlementPrice result, string price, string unrounded, int observations) =>
        Assert.Equal((Price.Parse(price), unrounded, observations), (result.Price, result.Unrounded.ToString(), result.Observations));
}
