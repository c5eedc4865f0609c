using Touchline.Gateway.Sequence;
using Touchline.Gateway.Tests.Support;
using Touchline.Venue;
using Touchline.Venue.Members;
using static Touchline.Gateway.Tests.Sequence.TestVenue;

namespace Touchline.Gateway.Tests.Sequence;

public sealed class LimitAndDutyTests
{
    private const OrderType PostOnly = OrderType.PostOnlyReject;

    private static readonly string Binary = Listed.Binary.Id, OtherBinary = Listed.OtherBinary.Id;
    private static readonly string Bracket = Listed.Bracket.Id, OtherBracket = Listed.OtherBracket.Id;

    private readonly TestVenue _venue = new(
        Member("A"), Member("B"), Member("A2") with { Holder = "A" }, Maker("M", "CL", "EUR/USD"), Maker("OIL", "CL"));

    [Fact]
    public void Long_short_and_working_contracts_of_a_class_and_a_holder_count_together()
    {
        _venue.Trade("A", "B", Bracket, 60, "1.1100");
        Assert.Equal(Cause.None, _venue.Order("A2", OtherBracket, -30, "1.1200"));

        Assert.Equal(Cause.PositionLimit, _venue.Order("A", Bracket, 11, "1.1050"));
        Assert.Equal(Cause.None, _venue.Order("A", Bracket, 10, "1.1050"));
        Assert.Equal(Cause.PositionLimit, _venue.Order("A", Bracket, -131, "1.1200"));
        Assert.Equal(Cause.None, _venue.Order("A", Bracket, -130, "1.1200"));
        Assert.Equal(Cause.None, _venue.Order("A", Listed.CallSpread.Id, 5_000, "1.1010"));
    }

    [Fact]
    public void A_market_makers_binary_limit_is_for_each_strike_and_a_members_for_the_class()
    {
        Assert.Equal(Cause.None, _venue.Order("M", Binary, 2_500, "1", PostOnly));
        Assert.Equal(Cause.None, _venue.Order("M", OtherBinary, 2_500, "1", PostOnly));
        Assert.Equal(Cause.PositionLimit, _venue.Order("M", OtherBinary, 1, "1", PostOnly));

        Assert.Equal(Cause.None, _venue.Order("A", Binary, 2_500, "1"));
        Assert.Equal(Cause.PositionLimit, _venue.Order("A", OtherBinary, 1, "1"));
    }

    [Fact]
    public void Post_only_orders_are_for_market_makers_in_their_own_classes()
    {
        Assert.Equal(Cause.NotMarketMaker, _venue.Order("A", Binary, 1, "1", PostOnly));
        Assert.Equal(Cause.NotMarketMaker, _venue.Order("OIL", Bracket, 1, "1.11", PostOnly));
        Assert.Equal(Cause.None, _venue.Order("OIL", Bracket, 1, "1.11"));
        Assert.Equal(Cause.PostOnlyDuty, _venue.Order("OIL", Binary, 1, "1"));
    }

    [Fact]
    public void The_post_only_duty_lifts_at_ninety_percent_of_the_limit_and_returns_at_seventy_five()
    {
        Assert.Equal([false, true, true, false, false], new[] { 89, 1, -14, -1, 14 }.Select(MayUseLimitOrdersAfterBuying));

        bool MayUseLimitOrdersAfterBuying(int quantity)
        {
            _venue.Trade(quantity > 0 ? "M" : "B", quantity > 0 ? "B" : "M", Bracket, Math.Abs(quantity), "1.1100");
            var cause = _venue.Order("M", OtherBracket, 1, "1.1060");
            _venue.CancelAll("M");
            return cause != Cause.PostOnlyDuty;
        }
    }

    [Fact]
    public void A_lifted_duty_is_for_one_strike_where_the_limit_is()
    {
        _venue.Trade("M", "B", Binary, 2_250, "50");
        Assert.Equal((Cause.None, Cause.PostOnlyDuty), (_venue.Order("M", Binary, -1, "60"), _venue.Order("M", OtherBinary, -1, "60")));
    }

    [Fact]
    public void A_settlement_frees_the_limit_and_brings_the_duty_back()
    {
        _venue.Trade("M", "B", Bracket, 100, "1.1100");
        _venue.Hear(Listed.Bracket.Settled("1.1", 0, 250));
        Assert.Equal(
            (Cause.None, Cause.PostOnlyDuty), (_venue.Order("B", OtherBracket, 100, "1.11"), _venue.Order("M", OtherBracket, 1, "1.11")));
    }

    [Theory]
    [InlineData("10@49 -10@51", false, "Quoted")]
    [InlineData("4@50 6@49 -10@51", false, "Quoted")]
    [InlineData("4@50 6@48.75 -10@51", false, "Missed")]
    [InlineData("9@49 -10@51", false, "Missed")]
    [InlineData("10@49", false, "Missed")]
    [InlineData("1@20 -1@80", true, "FastMarket")]
    [InlineData("1@20", true, "Missed")]
    [InlineData("1@98", false, "DeepBinary")]
    [InlineData("1@97.75", false, "Missed")]
    [InlineData("-1@2", false, "DeepBinary")]
    [InlineData("-1@2.25", false, "Missed")]
    public void Quotes_are_judged_by_size_and_spread_with_the_reliefs(string orders, bool isFast, string standing)
    {
        _venue.Apply(new SetFastMarket("CL", isFast));
        foreach (var order in orders.Split(' ').Select(order => order.Split('@')))
        {
            _venue.Order("OIL", Binary, int.Parse(order[0], System.Globalization.CultureInfo.InvariantCulture), order[1], PostOnly);
        }

        Assert.Equal(Enum.Parse<Standing>(standing), StandingOfOil());
    }

    [Fact]
    public void A_fill_can_break_the_duty_and_a_halt_suspends_it()
    {
        _venue.Order("OIL", Binary, 10, "49", PostOnly);
        _venue.Order("OIL", Binary, -10, "51", PostOnly);
        _venue.Order("A", Binary, 1, "51");
        Assert.Equal(Standing.Missed, StandingOfOil());

        _venue.Apply(new SetIndexState("CL", IndexState.Missing));
        Assert.Equal(Standing.NoDuty, StandingOfOil());
    }

    private Standing StandingOfOil() =>
        _venue.History.OfType<StandingChange>().Last(change => (change.Account, change.Contract) == ("OIL", Binary)).Standing;
}
