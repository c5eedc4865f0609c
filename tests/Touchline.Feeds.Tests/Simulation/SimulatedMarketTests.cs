using Touchline.Feeds.Mdp.Encode;
using Touchline.Market;
using Touchline.Simulation;

namespace Touchline.Feeds.Tests.Simulation;

public sealed class SimulatedMarketTests
{
    private static readonly SimulationSettings Usual = new(Timestamp.Parse("2020-11-30T14:00:00Z"));

    [Fact]
    public void A_seed_gives_the_same_market_again_and_another_seed_does_not()
    {
        Assert.Equal(Ticks(Usual, 500), Ticks(Usual, 500));
        Assert.NotEqual(Ticks(Usual, 500), Ticks(Usual with { Seed = 2 }, 500));
    }

    [Fact]
    public void Futures_trade_their_two_nearest_months_across_the_turn_of_the_year() => Assert.Equal(
        ["CLZ0", "CLF1", "SIZ0", "SIH1", "EUR/USD"],
        Inputs(Usual with { Underlyings = ["CL", "SI", "EUR/USD"] }).TakeWhile(input => input.Kind == InputKind.Definition)
            .Select(input => input.Definition.Symbol.ToString()));

    [Fact]
    public void Ticks_come_in_time_order_at_the_rate_asked_for()
    {
        var times = Ticks(Usual with { TicksPerSecond = 1000 }, 20_000).Select(tick => tick.Time).ToArray();

        Assert.Equal(times.Order(), times);
        Assert.InRange((times[^1] - Usual.Start) / 1e9, 19, 21);
    }

    [Fact]
    public void Quotes_lie_on_the_grid_and_are_narrow_enough_to_be_samples() => Assert.All(
        Ticks(Usual with { Underlyings = ["USD/JPY"], Volatility = 5000 }, 5000),
        quote =>
        {
            Assert.Equal(0, quote.Bid.ToDecimal() % 0.001m);
            Assert.InRange(quote.Bid.ToDecimal(), 70, 310);
            Assert.InRange((quote.Ask - quote.Bid).ToDecimal(), 0.001m, 0.1m);
        });

    [Fact]
    public void Volatility_scales_the_range_of_prices()
    {
        decimal Range(double volatility)
        {
            var bids = Ticks(Usual with { Underlyings = ["EUR/USD"], TicksPerSecond = 1, Volatility = volatility }, 5000).Select(quote => quote.Bid);
            return (bids.Max() - bids.Min()).ToDecimal();
        }

        Assert.InRange(Range(20) / Range(2), 8, 12);
    }

    [Fact]
    public void Simulating_and_encoding_allocate_nothing_once_warm()
    {
        var (market, packets) = (new SimulatedMarket(Usual), 0);
        var encoder = new MdpEncoder(_ => packets++);
        long AllocatedBy(int ticks)
        {
            var before = Heap.AllocatedByThisThread();
            for (var i = 0; i < ticks; i++)
            {
                encoder.Accept(market.Next());
            }

            return Heap.AllocatedByThisThread() - before;
        }

        AllocatedBy(1000);

        Assert.Equal(0, AllocatedBy(100_000));
        Assert.InRange(packets, 5000, 8000);
    }

    private static IEnumerable<Input> Inputs(SimulationSettings settings)
    {
        for (var market = new SimulatedMarket(settings); ;)
        {
            yield return market.Next();
        }
    }

    private static Tick[] Ticks(SimulationSettings settings, int count) =>
        [.. Inputs(settings).Where(input => input.Kind == InputKind.Tick).Take(count).Select(input => input.Tick)];
}
