using Touchline.Engine.Indexing;
using Touchline.Market;

namespace Touchline.Engine.Tests.Contracts;

/// <summary>One bracket from 1.0950 to 1.1050 until 14:10, and one call spread with the same levels until 14:02.</summary>
public sealed class DoubtTests
{
    public const string Bracket = "EURUSD-TB-20200922T1410Z-1.0950-1.1050", Spread = "EURUSD-CS-20200922T1402Z-1.0950-1.1050";

    public const string Rules = """
        underlying."EUR/USD".series = false
        contract = [
          { underlying = "EUR/USD", kind = "touch-bracket", floor = 1.095, ceiling = 1.105, expires = 2020-09-22T14:10:00Z, relist-step = 50 },
          { underlying = "EUR/USD", kind = "call-spread", floor = 1.095, ceiling = 1.105, expires = 2020-09-22T14:02:00Z },
        ]

        """;

    private const string Tolerance = "template.currency.doubt = { gap-seconds = 2, gap-distance = 20 }";

    [Fact]
    public void A_bracket_that_lived_through_a_gap_is_flagged_to_its_end_and_so_is_its_successor()
    {
        var desk = Lose(Started(DoubtPolicy.Settle), "00:10", "00:20");

        Move(Move(desk, "01:00", 1.1m), "03:00", 1.106m).Until(At("10:00"));

        Assert.Equal(
            ["Doubt TB Gap", "Settled CS None", "Alert TB Gap", "Touched TB Gap", "Settled TB Gap", "Listed TB Gap", "Settled TB Gap, Stale"],
            Story(desk));
        Assert.Equal(IndexWarnings.None, desk.Index(At("03:01")).Flags);
    }

    [Fact]
    public void A_contract_listed_on_a_doubtful_value_is_flagged_when_it_settles_and_under_hold_is_listed_later()
    {
        var (settling, holding) = (new Desk(Rules), new Desk(Rules, new() { OnDoubt = DoubtPolicy.Hold }));
        foreach (var desk in new[] { settling, holding })
        {
            Move(Move(Lose(desk, "00:00", "00:00"), "00:00", 1.1m), "01:30", 1.1m).Until(At("02:00"));
        }

        Assert.Equal(IndexWarnings.Gap, Assert.Single(settling.Of(EventType.Settled)).Flags);
        Assert.All(holding.Of(EventType.Listed), listed => Assert.Equal((Desk.At(At("01:31")), IndexWarnings.None), (listed.Time, listed.Flags)));
        Assert.Equal(IndexWarnings.None, Assert.Single(holding.Of(EventType.Settled)).Flags);
    }

    [Fact]
    public void Under_hold_what_ends_in_doubt_is_held_and_has_no_successor()
    {
        var desk = Lose(Started(DoubtPolicy.Hold), "01:50", "02:10");

        Move(desk, "03:00", 1.106m).Until(At("10:00"));

        Assert.Equal(
            [(Spread, Reason.Expiry, BarrierSide.None, 1.1m), (Bracket, Reason.Touch, BarrierSide.Ceiling, 1.106m)],
            desk.Of(EventType.Held).Select(held => (held.ContractId!, held.Reason, held.Side, held.Value.ToDecimal())));
        Assert.Equal((0, 0, 2), (desk.Of(EventType.Touched).Length, desk.Of(EventType.Settled).Length, desk.Of(EventType.Listed).Length));
        Assert.Equal(2, desk.Engine.HeldContracts().Count());
    }

    [Fact]
    public void A_loss_that_shows_late_names_the_seconds_and_the_contracts_once()
    {
        var desk = Move(Started(DoubtPolicy.Hold), "01:50.5", 1.1m).Until(At("02:05"));

        Lose(Lose(desk, "01:50.5", "02:06").Until(At("02:06")), "01:50.5", "02:07");

        var doubts = desk.Of(EventType.Doubt);
        Assert.Equal([null, Spread, Bracket], doubts.Select(doubt => doubt.ContractId));
        Assert.All(doubts, doubt => Assert.Equal((Desk.At(At("01:51")), Desk.At(At("02:05")), IndexWarnings.Gap), (doubt.From, doubt.To, doubt.Flags)));
    }

    [Theory]
    [InlineData("00:12", 1.1, false)]
    [InlineData("00:12.1", 1.1, true)]
    [InlineData("00:11", 1.1029, false)]
    [InlineData("00:11", 1.103, true)]
    [InlineData("00:11", 1.097, true)]
    public void Only_a_short_gap_far_from_both_barriers_is_tolerated(string until, decimal price, bool isHeld)
    {
        var desk = Move(new Desk(Rules + Tolerance, new() { OnDoubt = DoubtPolicy.Hold }), "00:00", price);

        Move(Lose(desk, "00:10", until), "00:30", price).Until(At("10:00"));

        Assert.Equal(isHeld ? 1 : 0, desk.Of(EventType.Held).Length);
        Assert.Equal(IndexWarnings.Gap, desk.Index(At("00:13")).Flags);
    }

    [Fact]
    public void Four_quotes_at_ten_times_the_price_are_flagged_and_under_hold_relisting_does_not_run_away()
    {
        var (settling, holding) = (new Desk(), new Desk(options: new() { OnDoubt = DoubtPolicy.Hold }));
        foreach (var desk in new[] { settling, holding })
        {
            Move(desk, "00:00", 1.1m).Quotes("EUR/USD", At("00:20"), 11m, count: 4).Until(At("03:20"));
            Assert.All(desk.Of(EventType.Index)[20..], index => Assert.True(index.Flags.HasFlag(IndexWarnings.Jump)));
            Assert.Equal(IndexWarnings.None, Move(desk, "03:30", 1.1m).Until(At("03:31")).Index(At("03:31")).Flags);
        }

        Assert.InRange(settling.Of(EventType.Touched).Length, 400, 1000);
        Assert.All(settling.Of(EventType.Settled), settled => Assert.True(settled.Flags.HasFlag(IndexWarnings.Jump)));
        Assert.Equal((0, 0, 4), (holding.Of(EventType.Touched).Length, holding.Of(EventType.Settled).Length, holding.Of(EventType.Held).Length));
        Assert.All(holding.Of(EventType.Listed), listed => Assert.Equal(Desk.At(At("00:01")), listed.Time));
    }

    [Theory]
    [InlineData(1.1, 0)]
    [InlineData(1.105, 1)]
    public void An_outlier_that_is_cut_flags_the_value_and_only_brackets_that_the_other_samples_reach(decimal other, int doubted)
    {
        var desk = Started(DoubtPolicy.Hold).Quotes("EUR/USD", At("00:20"), other, count: 1).Quotes("EUR/USD", At("00:20"), 11m, count: 1).Until(At("00:21"));

        Assert.Equal((1.1m, IndexWarnings.Jump), (desk.Value(At("00:21")), desk.Index(At("00:21")).Flags));
        Assert.Equal(doubted, desk.Of(EventType.Doubt).Length);
    }

    [Fact]
    public void A_new_level_is_trusted_once_ticks_have_kept_coming_at_it_for_a_minute()
    {
        var desk = Started(DoubtPolicy.Settle);
        for (var second = 20; second < 120; second++)
        {
            Move(desk, $"{second / 60:00}:{second % 60:00}", 1.2m);
        }

        var flagged = desk.Of(EventType.Index).Where(index => index.Flags == IndexWarnings.Jump).Select(index => index.Time).ToArray();
        Assert.Equal((Desk.At(At("00:21")), Desk.At(At("01:21")), 61), (flagged[0], flagged[^1], flagged.Length));
    }

    [Fact]
    public void A_wild_sample_in_the_very_first_window_is_flagged_and_a_roll_to_a_distant_month_is_not()
    {
        var first = Move(new Desk(), "00:00", 1.1m).Quotes("EUR/USD", At("00:00"), 11m, count: 1).Until(At("00:01"));
        var rolled = new Desk().Trades("CLK0", "2020-04-17T20:59:00Z", 18).Trades("CLM0", "2020-04-17T20:59:00Z", 45).Until("2020-04-19T22:00:01Z");

        Assert.Equal(IndexWarnings.Jump, first.Index(At("00:01")).Flags);
        Assert.Equal((45, IndexWarnings.Stale), (rolled.Value("2020-04-19T22:00:01Z"), rolled.Index("2020-04-19T22:00:01Z").Flags));
    }

    [Fact]
    public void A_tick_further_ahead_than_its_lead_allows_is_dropped_counted_and_flags_a_gap()
    {
        var desk = Move(new Desk(Rules, new() { MaxTickLead = TimeSpan.FromSeconds(5) }), "00:00", 1.1m).Until(At("00:30"));

        desk.Quotes("EUR/USD", At("01:15"), 1.1m, count: 1).Until(At("00:31"));

        Assert.Equal((31, 1), (desk.Of(EventType.Index).Length, desk.Engine.Counters[TickDisposition.FarAhead]));
        Assert.Equal((IndexWarnings.None, IndexWarnings.Gap), (desk.Index(At("00:30")).Flags, desk.Index(At("00:31")).Flags));
    }

    [Fact]
    public void The_past_of_a_version_1_journal_carries_only_the_flags_of_each_value()
    {
        var desk = Lose(Move(new Desk(Rules, new() { TracksDoubt = false }), "00:00", 1.1m).Until(At("00:15")), "00:10", "00:20");

        Move(desk, "01:00", 1.106m).Until(At("01:01"));

        Assert.Equal(["Alert TB Gap", "Touched TB None", "Settled TB None", "Listed TB None"], Story(desk));
    }

    internal static string At(string minutes) => $"2020-09-22T14:{minutes}Z";

    internal static Desk Started(DoubtPolicy policy) => Move(new Desk(Rules, new() { OnDoubt = policy }), "00:00", 1.1m).Until(At("00:01"));

    internal static Desk Move(Desk desk, string minutes, decimal price) => desk.Quotes("EUR/USD", At(minutes), price);

    internal static Desk Lose(Desk desk, string from, string until) => desk.Apply(Input.Gap(Desk.At(At(from)), Desk.At(At(until)), channel: 0));

    /// <summary>The events of contracts after the first listings.</summary>
    private static IEnumerable<string> Story(Desk desk) =>
        desk.Events.Where(each => each.HasContract).Skip(2).Select(each => $"{each.Type} {each.ContractId![7..9]} {each.Flags}");
}
