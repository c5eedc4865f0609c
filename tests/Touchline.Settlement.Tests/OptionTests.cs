using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Options;
using static Touchline.Settlement.Tests.Given;

namespace Touchline.Settlement.Tests;

public class OptionTests
{
    [Theory]
    [InlineData("TOQ", new[] { 54.25 }, "52", "57", 11)] // The tie rounds up to 54.50, with five either side.
    [InlineData("TOQ", new[] { 54.25, 56.1, 53.2 }, "50.5", "58.5", 17)]
    [InlineData("TOQ", new[] { 1.0 }, "0.5", "3.5", 7)]
    [InlineData("C5Q", new[] { 24_900.0 }, "18000", "30000", 7)]
    public void Strikes_stay_either_side_of_each_settlement_and_above_zero(
        string option, double[] prices, string lowest, string highest, int count)
    {
        var strikes = Strikes.Listed(Terms(option), [.. prices.Select(price => On("2019-10-01", (decimal)price))]);
        Assert.Equal((lowest, highest, count), ($"{strikes[0]}", $"{strikes[^1]}", strikes.Count));
    }

    [Fact]
    public void A_deeply_negative_price_lists_no_strike_and_a_wild_one_is_refused()
    {
        Assert.Empty(Strikes.Listed(Terms("TOQ"), [On("2020-04-20", -37.63m)]));
        Assert.Throws<InputException>(() => Strikes.Listed(Terms("OOQ"), [On("2019-10-01", 2), On("2019-10-02", 20_000)]));
    }

    [Fact]
    public void At_expiry_options_in_the_money_become_futures()
    {
        // Against 54.50: the 54 call and the 55 put are in the money by 0.50, and this option exercises the call at the money too.
        var outcomes = Run(
            "TOQ",
            "54.5",
            Call("a", "54", 3),
            Call("w", "54", -3),
            Call("a", "54.5", 2),
            Put("a", "54.5", 4),
            Put("a", "55", 5),
            Put("w", "55", -5));
        Assert.Equal(["a Exercised 3", "w Assigned 3", "a Exercised 2", "a Lapsed 4", "a Exercised 5", "w Assigned 5"], Brief(outcomes));
        Assert.Equal(
            [3, -3, 2, -5, 5], outcomes.SelectMany(outcome => outcome.Futures(Month("TOQ", "2019-11"))).Select(future => future.Quantity));
    }

    [Fact]
    public void A_contrary_instruction_holds_only_where_the_chapter_takes_one()
    {
        OptionPosition[] positions =
            [Call("a", "54", 3) with { Instruction = Instruction.Abandon }, Call("a", "54.5", 1),
                Call("a", "55", 2) with { Instruction = Instruction.Exercise }];
        Assert.Equal(["a Lapsed 3", "a Lapsed 1", "a Exercised 2"], Brief(Run("TIQ", "54.5", positions)));
        Assert.Contains("no contrary instruction", Assert.Throws<InputException>(() => Run("TOQ", "54.5", positions)).Message);
    }

    [Fact]
    public void Before_expiry_only_an_American_option_is_exercised_and_only_on_instruction()
    {
        OptionPosition[] positions =
            [Call("a", "54", 3) with { Instruction = Instruction.Exercise }, Call("b", "54", 1), Call("w", "54", -4)];
        Assert.Equal(
            ["a Exercised 3", "w Assigned 3"], Brief(new Exercise(Terms("TOQ"), Price.Parse("60"), atExpiry: false, 1).Run(positions)));
        Assert.Throws<InputException>(() => new Exercise(Terms("TIQ"), Price.Parse("60"), atExpiry: false, 1).Run(positions));
    }

    [Fact]
    public void Assignment_is_fair_by_lot_and_hangs_on_the_seed_alone()
    {
        OptionPosition[] positions =
            [Call("a", "54", 40), Call("b", "54", 60) with { Instruction = Instruction.Abandon },
                Call("x", "54", -25), Call("y", "54", -75)];
        long[] Assigned(long seed, IEnumerable<OptionPosition> given) =>
        [
            .. new Exercise(Terms("TIQ"), Price.Parse("60"), atExpiry: true, seed).Run(given)
                .Where(outcome => outcome is { Fate: Fate.Assigned, Position.Right: OptionRight.Call }).Select(outcome => outcome.Lots),
        ];

        // x has a quarter of the lots, so 10 of the 40 on average, with the hypergeometric variance 40 x 1/4 x 3/4 x 60/99 = 4.55.
        var draws = Enumerable.Range(0, 2000).Select(seed => Assigned(seed, positions)).ToList();
        Assert.All(draws, draw => Assert.Equal(40, draw.Sum()));
        Assert.InRange(draws.Average(draw => draw[0]), 9.8, 10.2);
        Assert.InRange(draws.Average(draw => Math.Pow(draw[0] - 10, 2)), 4.0, 5.1);
        Assert.Equal(draws[7], Assigned(7, [.. positions.Reverse(), Put("a", "50", 9), Put("x", "50", -9)]));
    }

    [Fact]
    public void The_lottery_is_SplitMix64() => Assert.Equal((long)(0xE220A8397B1DCDAF >> 2), new Lottery(0).Below(1L << 62));

    [Fact]
    public void A_series_with_part_of_its_writers_or_a_strike_off_the_grid_is_refused()
    {
        Assert.Contains(
            "3 lots long and 2 short",
            Assert.Throws<InputException>(() => Run("TOQ", "60", Call("a", "54", 3), Call("w", "54", -2))).Message);
        Assert.Contains("54.3 is no strike", Assert.Throws<InputException>(() => Run("TOQ", "60", Call("a", "54.3", 3))).Message);
    }

    [Fact]
    public void An_average_price_option_is_decided_by_its_futures_mean_given_or_worked_out()
    {
        // (22 x 54 + 77) / 23 = 55.
        Request("TIQ", "2019-10").Settle([.. Weekdays("2019-10-01", "2019-10-30", 54), On("2019-10-31", 77)]).Is("55", "55", 23);
        Request("TIQ", "2019-10").Settle([On("2019-10-31", 55)]).Is("55", "55", 1);
    }

    [Fact]
    public void The_calendar_year_option_weighs_months_and_delivers_lots_by_peak_days()
    {
        // 2020 has 257 peak days, 22 of them in January: (22 x 55.7 + 235 x 30) / 257 = 8275.4 / 257.
        Request("PMQ", "2020-01")
            .Settle(Enumerable.Range(1, 12).Select(month => On("2019-12-20", month == 1 ? 55.7m : 30, $"2020-{month:00}")))
            .Is("32.2", "32.2", 12);
        Assert.Equal(
            [22, 20, 22, 22, 20, 22, 23, 21, 21, 22, 20, 22],
            Run("PMQ", "32.2", Call("a", "32", 1))[0].Futures(Month("PMQ", "2020-01")).Select(future => future.Quantity));
    }

    private static OptionTerms Terms(string option) => NfxCatalog.Find(option)!.Option!;

    private static OptionPosition Call(string account, string strike, long lots) =>
        new(account, OptionRight.Call, Price.Parse(strike), lots, null, "row");

    private static OptionPosition Put(string account, string strike, long lots) =>
        Call(account, strike, lots) with { Right = OptionRight.Put };

    private static List<ExerciseOutcome> Run(string option, string settlement, params OptionPosition[] positions) =>
        new Exercise(Terms(option), Price.Parse(settlement), atExpiry: true, seed: 1).Run(positions);

    private static IEnumerable<string> Brief(List<ExerciseOutcome> outcomes) =>
        outcomes.Select(outcome => $"{outcome.Position.Account} {outcome.Fate} {outcome.Lots}");
}
