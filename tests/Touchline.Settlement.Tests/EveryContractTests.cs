using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Prices;
using static Touchline.Settlement.Catalog.SettlementFamily;
using static Touchline.Settlement.Tests.Given;

namespace Touchline.Settlement.Tests;

/// <summary>Settles the whole catalog for October 2019, which has no holiday, and checks each price by plain decimal arithmetic.</summary>
public class EveryContractTests
{
    [Fact]
    public void All_472_contracts_settle_on_generated_prices()
    {
        Assert.Equal(472, NfxCatalog.All.Count);
        var random = new Random(472);
        Assert.All(NfxCatalog.All, contract =>
        {
            var announced = Month(contract.Code, "2019-10").LastTradingDay is null ? "2019-09-17" : null;
            var request = Request(contract.Code, "2019-10", announced);
            var (result, exact) = contract.Family switch
            {
                PowerHourlyAverage => Power(request, random),
                TreasuryQwap => Treasury(request, random),
                _ when contract.Option is { IsCalendarYear: true } => Year(random),
                _ => Daily(request, random),
            };
            var tick = contract.Tick.ToDecimal();
            var expected = Math.Round(exact / tick, MidpointRounding.AwayFromZero) * tick;
            Assert.Equal(Math.Max(expected, contract.Floor?.ToDecimal() ?? decimal.MinValue), result.Price.ToDecimal());
        });
    }

    private static (SettlementPrice, decimal) Power(SettlementRequest request, Random random)
    {
        var terms = request.Contract.Power!;
        var (midnight, firstOfDaytime) = terms.Operator == GridOperator.Ercot ? ("2019-10-01T05:00:00Z", 6) : ("2019-10-01T04:00:00Z", 7);
        var prices = Intervals(midnight, 744, 60, _ => random.Next(-2000, 9000) / 100m).ToList();

        // The month starts on a Tuesday.
        bool Counts(int hour) => (terms.Hours, Daytime: (hour % 24) - firstOfDaytime is >= 0 and < 16, Weekend: hour / 24 % 7 is 4 or 5)
            is (HourBlock.Peak, true, false) or (HourBlock.OffPeak or HourBlock.TwoBySixteen, true, true) or (
                HourBlock.OffPeak or HourBlock.SevenByEight, false, _);
        return (request.Settle(prices), prices.Where((_, hour) => Counts(hour)).Average(price => price.Price.ToDecimal()));
    }

    private static (SettlementPrice, decimal) Daily(SettlementRequest request, Random random)
    {
        List<Observation> Series(int least) =>
            [.. Weekdays("2019-08-01", "2019-11-05", 0).But("2019-09-02")
                .Select(day => On($"{day.Day:O}", least + (random.Next(100_000) / 10_000m)))];
        var (contract, first, second) = (request.Contract, Series(least: 700), Series(least: 50));
        var last = request.Month.LastTradingDay!.Value;
        var (start, end) = (contract.Option?.Underlying ?? contract).Family switch
        {
            ReferenceCopy or IndexCopy or IndexBasis or PowerHourlyAverage => (last, last),
            TradeMonthAverage => (Date("2019-08-26"), Date("2019-09-25")),
            _ => (Date("2019-10-01"), Date("2019-10-31")),
        };
        var values = first.Zip(second).Where(day => day.First.Day >= start && day.First.Day <= end).Select(day =>
            (contract.Code, Price: day.First.Price.ToDecimal(), Less: contract.Legs.Count > 1 ? day.Second.Price.ToDecimal() : 0) switch
            {
                ("GZQ", var price, var less) => Math.Round(price / 7.45m, 3, MidpointRounding.AwayFromZero) - less,
                ("RBRQ", var price, var less) => Math.Round(price * 42, 3, MidpointRounding.AwayFromZero) - less,
                var (_, price, less) => price - less,
            });
        return (request.Settle(first, contract.Legs.Count > 1 ? second : null), values.Average());
    }

    private static (SettlementPrice, decimal) Year(Random random)
    {
        int[] peakDays = [22, 20, 22, 22, 20, 22, 23, 21, 21, 22, 20, 22];
        var prices = Enumerable.Range(1, 12).Select(month => On("2019-12-20", random.Next(2000, 6000) / 100m, $"2020-{month:00}")).ToList();
        return (
            Request("PMQ", "2020-01").Settle(prices), prices.Zip(peakDays, (price, days) => price.Price.ToDecimal() * days).Sum() / 257);
    }

    private static (SettlementPrice, decimal) Treasury(SettlementRequest request, Random random)
    {
        var (bid, traded) = (random.Next(1500, 2500) / 1000m, random.Next(1500, 2500) / 1000m);
        var minute = new SettlementMinute(request, SettlementMinute.Usual);
        var opens = Timestamp.Parse($"{request.Month.LastTradingDay:O}T18:59:00Z");
        minute.Add(Tick.Quote(opens, 0, Price.FromDecimal(bid), Price.FromDecimal(bid - 0.007m), bidSize: 2, askSize: 5));
        minute.Add(Tick.Trade(opens, 0, Price.FromDecimal(traded), size: 3));
        var tick = request.Contract.Tick.ToDecimal();
        var yield = Math.Round(((2 * traded) + bid - 0.002m) / 3 / tick, MidpointRounding.AwayFromZero) * tick;
        return (Qwap.Of(request, minute, closing: true, "ticks.csv")!, 100 - yield);
    }
}
