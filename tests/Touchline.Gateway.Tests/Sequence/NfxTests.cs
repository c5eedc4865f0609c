using Touchline.Gateway.Records;
using Touchline.Gateway.Reports;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Venue;
using static Touchline.Gateway.Tests.Sequence.TestVenue;

namespace Touchline.Gateway.Tests.Sequence;

/// <summary>A contract of CLQ is 1,000 barrels.</summary>
public sealed class NfxTests
{
    private const string March = "CLQ 2020-03", April = "CLQ 2020-04";

    private static readonly DateOnly Monday = new(2020, 1, 6), Tuesday = new(2020, 1, 7);

    private readonly TestVenue _venue =
        new(Member("A"), Member("A2") with { Holder = "A" }, Member("B"), Member("NEW") with { NfxLimits = default });

    public NfxTests() => Array.ForEach([March, April], month => _venue.Apply(Listing(month, positionLimit: 100)));

    [Fact]
    public void Each_day_is_marked_to_its_own_price_even_when_that_comes_late_or_is_revised()
    {
        _venue.Trade("A", "B", March, 3, "60.00");
        _venue.Now = Timestamp.Parse("2020-01-07T15:00:00Z");
        _venue.Trade("B", "A", March, 1, "60.50");

        Assert.Equal(3 * 200, VariationOfA(Monday, "60.20"));
        Assert.Equal(3 * -100, VariationOfA(Monday, "60.10"));
        Assert.Equal(400 + (2 * -1_100), VariationOfA(Tuesday, "59.00"));
        Assert.Equal(2 * 2_000, VariationOfA(Tuesday, "61.00", isFinal: true));

        Assert.Equal((2_500m, -2_500m, 1_000_000m), (_venue["A"].Variation, _venue["B"].Variation, _venue["B"].Available));
        Assert.Empty(_venue["A"].Holdings);
        Assert.Equal(Cause.UnknownContract, _venue.Order("A", March, 1, "61"));
    }

    [Fact]
    public void A_position_opened_and_closed_within_a_day_is_paid_once()
    {
        _venue.Trade("A", "B", March, 1, "60.00");
        _venue.Trade("B", "A", March, 1, "60.30");
        Assert.Equal(300, VariationOfA(Monday, "50"));
        Assert.Empty(_venue.Apply(new Mark(March, Tuesday, Price.Parse("70"), false)));
    }

    [Fact]
    public void Limits_are_on_the_holders_net_position_in_a_month_and_over_all_months()
    {
        _venue.Trade("A", "B", March, 80, "60");
        Assert.Equal(Cause.PositionLimit, _venue.Order("A2", March, 1, "59.90"));
        Assert.Equal(Cause.PositionLimit, _venue.Order("A2", April, 21, "59.90"));
        Assert.Equal(Cause.None, _venue.Order("A2", April, 20, "59.90"));
        Assert.Equal(Cause.None, _venue.Order("A2", March, -160, "60.10"));
    }

    [Fact]
    public void Past_a_lowered_limit_a_holder_may_only_reduce()
    {
        _venue.Trade("A", "B", March, 50, "60");
        _venue.Apply(Listing(March, positionLimit: 10));
        Assert.Equal((Cause.PositionLimit, Cause.None), (_venue.Order("A", March, 1, "60"), _venue.Order("A", March, -1, "60")));
    }

    [Fact]
    public void The_reporting_level_in_one_month_makes_every_month_reportable()
    {
        _venue.Trade("B", "A", April, 2, "60");
        _venue.Trade("A", "B", March, 24, "60");
        Assert.Empty(Reportable());

        _venue.Trade("A2", "B", March, 1, "60");
        Assert.Equal([new("A", March, 25), new("A", April, -2), new("B", March, -25), new ReportablePosition("B", April, 2)], Reportable());

        _venue.Trade("B", "A", March, 1, "60");
        Assert.Empty(Reportable());

        IEnumerable<ReportablePosition> Reportable() => ReportablePosition.Of(
            [new Step(default, [.. _venue.State.House.Accounts.Select(account => new Enrol(account.Profile)), Listing(March, 0),
                Listing(April, 0), .. _venue.History], [], [])],
            Timestamp.MaxValue);
    }

    [Fact]
    public void An_account_without_pre_trade_limits_cannot_trade() => Assert.Equal(Cause.LimitsNotSet, _venue.Order("NEW", March, 1, "60"));

    [Fact]
    public void A_stop_is_reported_when_it_triggers_and_day_orders_end_with_the_session()
    {
        var stop = _venue.Terms(March, 1, "60.20") with { Type = OrderType.StopLimit, StopPrice = Price.Parse("60.10"), TimeInForce = TimeInForce.Day };
        _venue.Apply(new NewOrder("A2", stop));
        _venue.Trade("A", "B", March, 1, "60.10");
        _venue.Now = Timestamp.Parse("2020-01-06T23:00:00Z");
        _venue.Apply(new Clock());

        Assert.Equal(
            [(OrderChange.Accepted, OrderType.StopLimit), (OrderChange.Triggered, OrderType.Limit), (OrderChange.Expired, OrderType.Limit)],
            _venue.History.OfType<OrderReport>().Where(report => report.Order.Member == "A2")
                .Select(report => (report.Change, report.Order.Terms.Type)));
    }

    [Theory]
    [InlineData("CancelResting", "A")]
    [InlineData("CancelIncoming", "A2")]
    public void Accounts_of_one_group_do_not_trade_with_each_other(string choice, string cancelled)
    {
        Array.ForEach(["A", "A2"], name => _venue.Apply(new Enrol(_venue[name].Profile with { Group = "G", SelfMatch = Enum.Parse<SelfMatch>(choice) })));
        _venue.Order("A", March, 1, "60");
        _venue.Order("A2", March, -1, "60");

        Assert.Empty(_venue.History.OfType<Trade>());
        Assert.Equal(cancelled, _venue.History.OfType<OrderReport>().Single(report => report.Reason?.Cause == Cause.SelfMatch).Order.Member);
    }

    [Fact]
    public void A_combination_counts_in_every_legs_limits_and_ends_with_its_first_leg()
    {
        const string Strip = "CLQ 2020-04..2020-06", Spread = $"{March} - {April}";
        Array.ForEach(["CLQ 2020-05", "CLQ 2020-06", Strip, Spread], name => _venue.Apply(Listing(name, positionLimit: 100)));
        Array.ForEach([March, April], month => _venue.Apply(new Mark(month, Monday.AddDays(-3), Price.Parse("60"), false)));

        Assert.Equal(Cause.PositionLimit, _venue.Order("A", Strip, 34, "60"));
        Assert.Empty(_venue["A"].Holdings);
        Assert.Equal(Cause.None, _venue.Order("A", Strip, 33, "60"));
        Assert.Equal(Cause.PositionLimit, _venue.Order("A", Spread, 2, "0"));
        Assert.Equal(Cause.None, _venue.Order("A", Spread, 1, "0"));

        _venue.Apply(new Mark(April, Monday, Price.Parse("60"), IsFinal: true));
        Assert.Empty(_venue["A"].Holdings);
        Assert.DoesNotContain(_venue.State.Books.All, listed => listed.Product.Strategy is not null);
    }

    [Fact]
    public void A_spread_at_settlement_gives_positions_at_once_and_costs_only_its_differential()
    {
        const string Spread = $"{March} TAS - {April} TAS";
        _venue.Apply(Listing(Spread, positionLimit: 0));
        foreach (var (member, quantity) in new[] { ("A", 3), ("B", -3) })
        {
            _venue.Apply(new NewOrder(member, _venue.Terms(Spread, quantity, "0.02") with { TimeInForce = TimeInForce.Day }));
        }

        Assert.Equal([3, -3], _venue["A"].Holdings.Values.Select(holding => holding.Exposure.Net));
        Assert.Equal(0, VariationOfA(Monday, "60.20"));
        Assert.Equal(3 * 100, VariationOfA(Monday, "60.30"));

        // April gets no price for Monday, so its leg takes Tuesday's.
        _venue.Now = Timestamp.Parse("2020-01-07T15:00:00Z");
        _venue.Apply(new Mark(April, Tuesday, Price.Parse("61"), IsFinal: false));
        Assert.Equal((300m - 60, 60m - 300), (_venue["A"].Variation, _venue["B"].Variation));
    }

    /// <summary>Members send these, so any other exception would stop the venue.</summary>
    [Fact]
    public void An_extreme_name_is_a_book_or_a_mistake()
    {
        string[] names =
        [
            "CLQ 1980-01 TAS", "CLQ 2199-12 TAS", "1XCAL 2199 C 40", "QDAY 1980-01", "CLQ 2199-01..2199-12 - CLQ 1980-01..1980-12", "0*CLQ 2020-03",
            "999*CLQ 2020-03 - CLQ 2020-04", "GOQ 2020-03 / 10000 - BFQ 2020-03", "GOQ 2020-03 / 99999999999999999999 - BFQ 2020-03", "-", " - CLQ 2020-03",
            "CLQ 2020-03 TAS - CLQ 2020-04", "QDAY 2020-02 - QDAY 2020-03", "TOQ 2020-03 C 999999999 - TOQ 2020-03 C 1.2.3",
        ];
        Assert.All(names, name => Assert.True(Record.Exception(() => NfxProducts.Parse(name)) is null or FormatException, name));
    }

    private static ListNfx Listing(string month, long positionLimit) =>
        new(NfxProducts.Parse(month) with { PositionLimit = positionLimit, MonthLimit = 80, ReportingLevel = 25 }, null);

    private decimal VariationOfA(DateOnly date, string price, bool isFinal = false) =>
        _venue.Apply(new Mark(March, date, Price.Parse(price), isFinal)).OfType<Posting>().Single(posting => posting.Account == "A").Amount;
}
