namespace Touchline.Engine.Tests;

public sealed class WarningTests
{
    [Fact]
    public void A_file_of_months_not_in_use_is_told_the_month_wanted_and_the_flag() => Assert.Equal(
        "no index value was published for CL: the month in use is CLM20 (2020-06), and there were ticks only of CLK0, CLN0. "
        + "To use another month, add --month CL=2020-05.",
        Assert.Single(new Desk().Trades("CLK0", "2020-04-20T18:00:00Z", 1).Trades("CLN0", "2020-04-20T18:00:09Z", 1).Engine.Warnings()));

    [Fact]
    public void A_file_that_outlasts_its_month_is_told_why_the_index_stopped() => AssertWarns(
        new Desk().Trades("CLK0", "2020-04-17T20:59:00Z", 18).Trades("CLK0", "2020-04-20T18:00:00Z", 1), "its month in use is now CLM20");

    [Fact]
    public void Swapped_columns_are_suspected() =>
        AssertWarns(new Desk().Quotes("EURUSD", "2020-09-22T14:00:00Z", 1.2m, 1.1m), "most quotes (10) were crossed");

    [Fact]
    public void A_wrong_scale_is_suspected() =>
        AssertWarns(new Desk().Quotes("EURUSD", "2020-09-22T14:00:00Z", 11000, 11001), "wider than the rule allows");

    [Fact]
    public void A_backward_file_is_suspected() =>
        AssertWarns(
            new Desk().Trades("CL", "2020-09-22T14:00:09Z", 1, count: 1).Trades("CL", "2020-09-22T14:00:00Z", 1), "sorted backwards");

    [Fact]
    public void Unknown_symbols_are_named() =>
        AssertWarns(
            new Desk().Trades("GCZ3", "2020-09-22T14:00:00Z", 1),
            "25 ticks were left out because their symbols are no underlying's (GCZ3)");

    [Fact]
    public void Bare_security_ids_are_sent_to_the_map() => AssertWarns(new Desk().Trades("175316", "2020-09-22T14:00:00Z", 1), "--map");

    [Fact]
    public void Too_few_samples_are_counted() =>
        AssertWarns(new Desk().Trades("CL", "2020-09-22T14:00:00Z", 1, count: 7), "it needs 25 trades that count, and had 7");

    [Fact]
    public void Trades_of_a_pair_are_no_use() =>
        AssertWarns(new Desk().Trades("EURUSD", "2020-09-22T14:00:00Z", 1), "made of quotes, and there were none");

    [Fact]
    public void A_weekend_is_pointed_out() =>
        AssertWarns(new Desk().Trades("CL", "2020-09-26T14:00:00Z", 1), "the index starts at 2020-09-27T22:00:00Z");

    [Fact]
    public void No_ticks_at_all_are_pointed_out() => AssertWarns(new Desk(), "there were no ticks");

    [Fact]
    public void An_underlying_left_out_on_purpose_draws_no_warning()
    {
        var desk = new Desk(options: new() { Underlyings = ["cl"] }).Trades("NG", "2020-09-22T14:00:00Z", 2)
            .Trades("CL", "2020-09-22T14:00:00Z", 40);

        Assert.Equal("CL", desk.Until("2020-09-22T14:00:01Z").Index("2020-09-22T14:00:01Z").Underlying.ToString());
        Assert.Empty(desk.Engine.Warnings());
    }

    private static void AssertWarns(Desk desk, string words) =>
        Assert.Contains(desk.Engine.Warnings(), warning => warning.Contains(words, StringComparison.Ordinal));
}
