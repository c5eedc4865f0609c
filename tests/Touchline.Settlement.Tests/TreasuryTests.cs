using Touchline.Market;
using Touchline.Settlement.Prices;
using static Touchline.Settlement.Tests.Given;

namespace Touchline.Settlement.Tests;

public class TreasuryTests
{
    private static readonly Tick[] Quotes =
        [Quote(0, "97.930", 10, "97.936", 30), Quote(20, "97.930", 10, null, 0), Quote(30, "97.932", 20, "97.934", 20)];

    private static readonly Tick[] Trades = [Trade(35, "97.934", 5, id: 1), Trade(40, "97.936", 15, id: 2)];

    [Fact]
    public void The_daily_price_weighs_trades_twice_and_the_midpoint_once()
    {
        // Midpoints: (30 x 97.930 + 10 x 97.936) / 40 = 97.9315 for 20 s, and 97.933 for 30 s, so 97.9324.
        // Trades: (5 x 97.934 + 15 x 97.936) / 20 = 97.9355. (2 x 97.9355 + 97.9324) / 3 = 97.934466...
        Daily([.. Quotes, .. Trades])!.Is("97.934", "97.934466666666666667", 4);
    }

    [Fact]
    public void Without_trades_it_is_the_midpoint_alone() => Daily(Quotes)!.Is("97.932", "97.9324", 2);

    [Fact]
    public void Without_a_two_sided_market_there_is_no_price() => Assert.Null(Daily([Quotes[1], .. Trades]));

    [Fact]
    public void The_minute_starts_from_the_standing_quote_and_leaves_out_its_end()
    {
        // 97.901 for 15 s and 97.905 for 45 s.
        Daily(
        [
            Quote(-9, "90", 1, "91", 1), Quote(-5, "97.900", 1, "97.902", 1), Trade(-1, "90", 1), Quote(15, "97.904", 1, "97.906", 1),
            Trade(60, "90", 1), Quote(60, "90", 1, "91", 1),
        ])!.Is("97.904", "97.904", 2);
    }

    [Fact]
    public void A_quote_of_an_earlier_session_does_not_stand() => Assert.Null(Daily([Quote(-86_000, "97.900", 1, "97.902", 1), Trades[0]]));

    [Fact]
    public void A_bust_after_the_minute_takes_its_trade_out_and_a_correction_reprices_it()
    {
        // (2 x 97.94 + 97.9324) / 3.
        var bust = Trades[1] with { Kind = TickKind.Bust, Time = At(90) };
        var correction = Trade(95, "97.94", 5, id: 1) with { Kind = TickKind.Correction };
        Daily([.. Quotes, .. Trades, bust, correction])!.Is("97.937", "97.937466666666666667", 3);
    }

    [Fact]
    public void The_closing_price_rounds_the_yield_before_subtracting_it()
    {
        // The bid is the higher yield. 2.0655 rounds up to 2.066, where 97.9345 would have rounded up to 97.935.
        Settle("2005", [Quote(0, "2.066", 7, "2.065", 7)], closing: true)!.Is("97.934", "97.9345", 1);
    }

    [Fact]
    public void The_two_year_rounds_to_its_own_tick() =>
        Settle("2002", [Quote(0, "97.932", 1, "97.934", 1)], closing: false)!.Is("97.934", "97.933", 1);

    [Fact]
    public void Prices_given_for_yields_are_refused() =>
        Assert.Contains("--qwap daily", Assert.Throws<InputException>(() => Settle("2005", Quotes, closing: true)).Message);

    [Theory]
    [InlineData(-90, -80, 0)]
    [InlineData(10, 11, 1)]
    [InlineData(60, 70, 0)]
    public void A_gap_in_the_feed_warns_if_it_touches_the_minute(int from, int until, int warnings)
    {
        var minute = new SettlementMinute(Request("2005", "2019-11"), SettlementMinute.Usual);
        Array.ForEach(Quotes, minute.Add);
        minute.AddGap(At(from), At(until));
        Assert.Equal(warnings, Qwap.Of(Request("2005", "2019-11"), minute, closing: false, "ticks.csv")!.Working.Warnings.Count);
    }

    private static SettlementPrice? Daily(Tick[] ticks) => Settle("2005", ticks, closing: false);

    private static SettlementPrice? Settle(string contract, Tick[] ticks, bool closing)
    {
        var request = Request(contract, "2019-11");
        var minute = new SettlementMinute(request, SettlementMinute.Usual);
        Array.ForEach(ticks, minute.Add);
        return Qwap.Of(request, minute, closing, "ticks.csv");
    }

    private static Timestamp At(int second) => Timestamp.Parse("2019-11-14T19:59:00Z").AddNanos(second * Timestamp.NanosPerSecond);

    private static Tick Quote(int second, string bid, long bidSize, string? ask, long askSize) =>
        Tick.Quote(At(second), 0, Price.Parse(bid), ask is null ? Price.None : Price.Parse(ask), bidSize, askSize);

    private static Tick Trade(int second, string price, long size, long id = 0) => Tick.Trade(At(second), 0, Price.Parse(price), size, id);
}
