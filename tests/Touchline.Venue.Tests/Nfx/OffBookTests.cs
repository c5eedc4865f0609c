using Touchline.Market;
using static Touchline.Venue.Nfx.Trades.OffBookKind;
using static Touchline.Venue.Tests.Desk;

namespace Touchline.Venue.Tests;

public sealed class OffBookTests
{
    private readonly NfxDesk _desk = new();

    [Theory]
    [InlineData("CLQ 2019-12", 10)]
    [InlineData("CLQ 2020-01", 5)]
    [InlineData("CLQ 2020-01..2020-03", 2)]
    public void A_block_is_at_least_the_minimum_of_its_front_or_back_month(string book, int least)
    {
        Assert.Equal("Rejected BlockSize", _desk.In(book).Report(Block, least - 1, 57));
        Assert.StartsWith($"Block {least}@57", _desk.Report(Block, least, 57));
    }

    [Fact]
    public void A_block_needs_two_eligible_parties_their_clearing_firms_and_a_time_that_has_passed()
    {
        var desk = new NfxDesk(options: Small with { ChecksAccounts = true });
        desk.Nfx.SetAccount(1, new() { IsEligible = true, Clearer = new("FIRM-A") });
        Assert.Equal("Rejected BlockParty", desk.Report(Block, 10, 57));

        desk.Nfx.SetAccount(2, new() { IsEligible = true });
        Assert.Equal("Rejected BlockReport", desk.Report(Block, 10, 57));

        desk.Nfx.SetAccount(2, new() { IsEligible = true, Clearer = new("FIRM-B") });
        Assert.Equal("Rejected BlockReport", desk.Report(Block, 10, 57, "2019-11-05T09:00:01-05:00"));
        Assert.Equal("Block 10@57", desk.Report(Block, 10, 57, "2019-11-05T08:59:00-05:00"));
        Assert.Equal(Timestamp.Parse("2019-11-05T13:59:00Z"), desk.Events[0].Executed);
    }

    [Fact]
    public void A_block_leaves_the_book_alone_and_triggers_no_stop()
    {
        _desk.Sell(1, 57);
        _desk.Stop(Side.Buy, 1, 57.5m);

        Assert.Equal("Block 10@58", _desk.Report(Block, 10, 58));
        Assert.Equal("#1 sell 1@57; #2 buy 1@", _desk.Resting());
    }

    [Fact]
    public void A_block_may_have_a_finer_tick_than_the_book()
    {
        Assert.Equal("Rejected OffTick", _desk.In("HRCQ 2020-01").Buy(1, 500.01m));
        Assert.Equal("Block 10@500.01", _desk.Report(Block, 10, 500.01m));
    }

    [Theory]
    [InlineData("CLQ 2020-01", "09:00", "09:05")]
    [InlineData("RBQ 2020-01", "09:00", "09:15")]
    [InlineData("C3AQ 2020-01", "09:00", "18:00")]
    [InlineData("RBQ 2020-01 - HOQ 2020-01", "09:00", "09:15")]
    [InlineData("CLQ 2020-01", "18:10", "19:15")]
    public void A_block_reported_after_its_window_stands_and_is_flagged(string book, string executed, string due)
    {
        _desk.SettleYesterday("RBQ 2020-01", 1.6m);
        _desk.SettleYesterday("HOQ 2020-01", 1.9m);
        _desk.In(book).At($"2019-11-05T{due}:00-05:00");
        _desk.Report(Block, 10, 1, $"2019-11-05T{executed}:00-05:00");
        Assert.True(_desk.Events[0] is { Type: VenueEventType.Block, Cause: Cause.None });

        _desk.At($"2019-11-05T{due}:01-05:00");
        Assert.StartsWith("Block 10@1 LateReport", _desk.Report(Block, 10, 1, $"2019-11-05T{executed}:00-05:00"));
    }

    [Fact]
    public void An_exchange_for_a_related_position_is_on_the_tick_in_its_own_kind_of_contract_between_independent_accounts()
    {
        Assert.Equal("Efr 1@57", _desk.Report(Efr, 1, 57));
        Assert.Equal("Rejected OffTick", _desk.Report(Efp, 1, 57.001m));
        Assert.Equal("Rejected EfrpContract", _desk.Report(Eoo, 1, 57));
        Assert.Equal("Eoo 1@2", _desk.In("TOQ 2020-03 C 60").Report(Eoo, 1, 2));

        _desk.Nfx.SetAccount(1, new() { Group = 1 });
        _desk.Nfx.SetAccount(2, new() { Group = 1 });
        Assert.Equal("Rejected EfrpParties", _desk.Report(Eoo, 1, 2));
    }

    [Fact]
    public void An_exchange_for_physical_is_allowed_out_of_hours_but_not_once_trading_has_ended()
    {
        _desk.At("2019-11-09T12:00:00-05:00");
        Assert.Equal("Efp 1@57", _desk.Report(Efp, 1, 57));

        _desk.At("2019-12-19T14:30:00-05:00");
        Assert.Equal("Rejected Expired", _desk.Report(Efp, 1, 57));
    }
}
