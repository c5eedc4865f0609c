using Touchline.Market;
using Touchline.Venue.Nfx;

namespace Touchline.Venue.Tests;

public sealed class QuoteProtectionTests
{
    private const string Call = "TOQ 2020-03 C 60", Put = "TOQ 2020-03 P 55";

    private static readonly QuoteProtection TenLots = new(new Symbol("TOQ"), IntervalSeconds: 5, Quantity: 10, FrozenSeconds: 30);

    private readonly NfxDesk _desk = new(Call);

    [Fact]
    public void Reaching_the_quantity_completes_the_trade_and_pulls_the_groups_quotes_in_that_contract_alone()
    {
        _desk.Nfx.SetAccount(0, new() { Group = 1 });
        _desk.Nfx.SetAccount(1, new() { Group = 1 });
        _desk.Nfx.Risk.ProtectQuotes(0, TenLots);
        _desk.In(NfxDesk.Crude).Quote(_desk.Bid(1, 57));
        _desk.In(Put).Quote(_desk.Bid(7, 1, account: 1));
        _desk.In(Call).Quote(_desk.Bid(20, 2));

        Assert.Equal(
            "#3x#4 12@2; QuotesPulled QuantityProtection; Cancelled #2 7 QuantityProtection; Cancelled #3 8 QuantityProtection",
            _desk.Sell(12, 2, account: 9));
    }

    [Fact]
    public void An_interval_opens_with_an_execution_and_the_next_with_the_first_after_it()
    {
        _desk.Nfx.Risk.ProtectQuotes(0, TenLots);

        Assert.False(Pulls(Call, Side.Buy, 9, second: 3));
        Assert.False(Pulls(Call, Side.Buy, 9, second: 8));
        _desk.Restart();
        Assert.True(Pulls(Call, Side.Sell, 1, second: 12));
    }

    [Fact]
    public void An_interval_or_thresholds_of_zero_turn_the_protection_off()
    {
        _desk.Nfx.Risk.ProtectQuotes(0, TenLots with { IntervalSeconds = 0 });
        Assert.False(Pulls(Call, Side.Buy, 50));

        _desk.Nfx.Risk.ProtectQuotes(0, TenLots with { Quantity = 0 });
        Assert.False(Pulls(Call, Side.Buy, 50));
    }

    [Fact]
    public void Fills_of_orders_and_of_quotes_in_combinations_do_not_count()
    {
        _desk.Nfx.Risk.ProtectQuotes(0, TenLots);
        _desk.SettleYesterday(Put, 1);

        Assert.Equal("#2x#1 50@2", _desk.Cross(50, 2));
        Assert.False(Pulls($"{Call} + {Put}", Side.Buy, 50));
    }

    [Fact]
    public void Delta_nets_calls_bought_and_puts_sold_against_the_rest()
    {
        _desk.Nfx.Risk.ProtectQuotes(0, TenLots with { Quantity = 0, Delta = 10 });

        Assert.False(Pulls(Call, Side.Buy, 9) || Pulls(Put, Side.Buy, 9) || Pulls(Call, Side.Sell, 9) || Pulls(Put, Side.Sell, 18));
        Assert.True(Pulls(Call, Side.Buy, 1));
        Assert.Equal(Cause.DeltaProtection, _desk.Events[^1].Cause);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Futures_count_towards_delta_only_by_choice(bool countsFutures)
    {
        _desk.Nfx.Risk.ProtectQuotes(0, TenLots with { Quantity = 0, Delta = 10, CountsFutures = countsFutures });
        Pulls(Call, Side.Sell, 5);

        Assert.Equal(countsFutures, Pulls("TQ 2020-03", Side.Sell, 5));
    }

    [Fact]
    public void A_freeze_refuses_quotes_but_not_orders_for_the_chosen_seconds()
    {
        _desk.Nfx.Risk.ProtectQuotes(0, TenLots);
        Pulls(Call, Side.Buy, 10);
        _desk.At("2019-11-05T09:00:29-05:00");

        Assert.Equal("Rejected QuotesFrozen", _desk.Quote(_desk.Bid(1, 1)));
        Assert.Equal("", _desk.Buy(1, 1));
        _desk.At("2019-11-05T09:00:30-05:00");
        Assert.Equal("", _desk.Quote(_desk.Bid(1, 1)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_freeze_of_zero_outlasts_a_halt_and_ends_with_the_session_or_a_new_setting(bool setsAgain)
    {
        _desk.Nfx.Risk.ProtectQuotes(0, TenLots with { FrozenSeconds = 0 });
        Pulls(Call, Side.Buy, 10);
        Array.ForEach([Phase.Halted, Phase.PreOpen, Phase.Open], phase => _desk.To(phase));
        _desk.At("2019-11-05T17:59:00-05:00");
        Assert.Equal("Rejected QuotesFrozen", _desk.Quote(_desk.Bid(1, 1)));

        _ = setsAgain ? _desk.Do(() => _desk.Nfx.Risk.ProtectQuotes(0, TenLots)) : _desk.At("2019-11-05T19:00:00-05:00");
        Assert.Equal("", _desk.Quote(_desk.Bid(1, 1)));
    }

    /// <summary>Fills a quote of account 0, and says whether that pulled its quotes.</summary>
    private bool Pulls(string book, Side side, int quantity, int second = 0)
    {
        _desk.At($"2019-11-05T09:00:{second:00}-05:00");
        _desk.In(book).Quote(_desk.Bid(quantity, 2) with { Side = side });
        Assert.Contains($"{quantity}@2", _desk.Send(_desk.Bid(quantity, 2, account: 9) with { Side = side.Opposite() }));
        return _desk.Events.Exists(each => each.Type == VenueEventType.QuotesPulled);
    }
}
