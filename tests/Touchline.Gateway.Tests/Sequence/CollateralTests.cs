using CsCheck;
using Touchline.Gateway.Sequence;
using Touchline.Gateway.Tests.Support;
using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;
using static Touchline.Gateway.Tests.Sequence.TestVenue;

namespace Touchline.Gateway.Tests.Sequence;

public sealed class CollateralTests
{
    private static readonly string Binary = Listed.Binary.Id, Bracket = Listed.Bracket.Id;

    private readonly TestVenue _venue = new(Member("A", 1_000), Member("B"), Maker("M1", "CL"), Maker("M2", "CL"));

    [Fact]
    public void The_greatest_loss_is_reserved_on_entry_and_released_on_cancel()
    {
        _venue.Order("A", Binary, -10, "70");
        _venue.Order("A", Bracket, 7, "1.1100");
        Assert.Equal((1_000m, 300m + 700m), (_venue["A"].Cash, _venue["A"].Reserved));
        Assert.Equal(Cause.InsufficientFunds, _venue.Order("A", Bracket, 1, "1.1001"));

        _venue.CancelAll("A");
        Assert.Equal((1_000m, 0m), (_venue["A"].Cash, _venue["A"].Reserved));
        Assert.Empty(_venue["A"].Holdings);
    }

    [Fact]
    public void A_fill_costs_the_price_of_the_trade_and_not_the_limit()
    {
        _venue.Order("B", Binary, -10, "30");
        _venue.Order("A", Binary, 10, "99");
        Assert.Equal((700m, 0m, 1_000m), (_venue["A"].Cash, _venue["A"].Reserved, _venue.State.House.Held));
    }

    [Fact]
    public void Closing_a_position_needs_no_funds_and_frees_its_collateral_at_once()
    {
        _venue.Trade("A", "B", Binary, 20, "50");
        Assert.Equal(0, _venue["A"].Available);
        Assert.Equal(Cause.InsufficientFunds, _venue.Order("A", Binary, -21, "0.25"));

        _venue.Trade("B", "A", Binary, 20, "60");
        Assert.Equal((1_200m, 999_800m, 0m), (_venue["A"].Cash, _venue["B"].Cash, _venue.State.House.Held));
    }

    [Fact]
    public void A_replace_needs_only_the_difference()
    {
        _venue.Order("A", Binary, 20, "40", name: "one");
        Assert.IsType<OrderReport>(Assert.Single(_venue.Apply(new ReplaceOrder("A", "one", _venue.Terms(Binary, 20, "50", "two")))));
        var refused =
            Assert.IsType<CancelRefused>(Assert.Single(_venue.Apply(new ReplaceOrder("A", "two", _venue.Terms(Binary, 20, "50.25")))));
        Assert.Equal((Cause.InsufficientFunds, 1_000m), (refused.Reason.Cause, _venue["A"].Reserved));
    }

    [Fact]
    public void An_adjusted_post_only_order_reserves_at_its_new_price()
    {
        _venue.Order("M1", Binary, -1, "50", OrderType.PostOnlyReject);
        _venue.Order("M2", Binary, 4, "60", OrderType.PostOnlyAdjust);
        Assert.Equal(4 * 49.75m, _venue["M2"].Reserved);
    }

    [Fact]
    public void Trading_with_oneself_moves_no_money()
    {
        _venue.Trade("A", "A", Binary, 15, "50");
        Assert.Equal((1_000m, 0m, 0m), (_venue["A"].Cash, _venue["A"].Reserved, _venue.State.House.Held));
    }

    [Fact]
    public void Day_orders_end_at_five_in_New_York_and_all_orders_at_expiry()
    {
        _venue.Apply(new NewOrder("A", _venue.Terms(Binary, 1, "10") with { TimeInForce = TimeInForce.Day }));
        _venue.Order("A", Binary, 1, "20");

        Assert.Equal([30m, 20m, 20m, 0m],
            new[] { "2020-01-06T21:59:59Z", "2020-01-06T22:00:00Z", "2020-01-10T19:59:59Z", "2020-01-10T20:00:00Z" }.Select(ReservedAt));
        Assert.Equal(Cause.Expired, _venue.Order("A", Binary, 1, "20"));

        decimal ReservedAt(string time)
        {
            _venue.Now = Timestamp.Parse(time);
            _venue.Apply(new Clock());
            return _venue["A"].Reserved;
        }
    }

    [Fact]
    public void An_account_taken_from_its_member_loses_its_orders_but_is_still_paid()
    {
        _venue.Trade("A", "B", Binary, 2, "50");
        _venue.Order("A", Binary, 1, "10");
        _venue.Apply(new Enrol(_venue["A"].Profile with { Member = null }));

        Assert.Equal((0m, Cause.UnknownAccount), (_venue["A"].Reserved, _venue.Order("A", Binary, 1, "10")));
        _venue.Hear(Listed.Binary.Settled("61", 100, 0));
        Assert.Equal(1_100, _venue["A"].Cash);
    }

    [Theory]
    [InlineData(1_200, 1_000, 1_000_000, 1_000_000)]
    [InlineData(50, 0, 999_925, 999_925)]
    public void A_void_undoes_every_trade_and_shares_a_gain_that_was_withdrawn(int left, int a, int b, int maker)
    {
        _venue.Trade("A", "B", Binary, 10, "40");
        _venue.Trade("M1", "A", Binary, 10, "60");
        _venue.Apply(new Enrol(_venue["A"].Profile with { Funding = left - 200 }));

        _venue.Hear(Listed.Binary.Event(Engine.EventType.Voided));

        Assert.Equal((a, b, maker, 0), (_venue["A"].Cash, _venue["B"].Cash, _venue["M1"].Cash, _venue.State.House.Held));
        Assert.All(_venue.State.House.Accounts, account => Assert.Empty(account.Holdings));
    }

    [Fact]
    public void The_reserve_is_exactly_the_most_that_any_mix_of_fills_could_cost()
    {
        var product = Product.Of(new Symbol("CL"), Listed.Binary.Terms);
        Gen.Select(Gen.Int[-5, 5], Gen.Select(Gen.Bool, Gen.Int[1, 99]).Array[0, 8]).Sample(
            (net, lots) =>
            {
                var exposure = lots.Aggregate(
                    default(Exposure) with { Net = net }, (sum, lot) =>
                        sum.Working(product, lot.Item1 ? Side.Buy : Side.Sell, Price.FromDecimal(lot.Item2), 1));
                var worst = Enumerable.Range(0, 1 << lots.Length).Max(mix => Outlay(net, lots.Where((_, at) => ((mix >> at) & 1) != 0)));
                Assert.Equal(worst, exposure.Collateral(product));
            },
            seed: "0000000000aa",
            iter: 2_000,
            threads: 1);

        // Opening pays the greatest loss; closing receives the price.
        static int Outlay(int net, IEnumerable<(bool Buys, int Price)> fills) =>
            fills.Sum(fill => fill.Buys ? (net++ < 0 ? fill.Price - 100 : fill.Price) : (net-- > 0 ? -fill.Price : 100 - fill.Price));
    }
}
