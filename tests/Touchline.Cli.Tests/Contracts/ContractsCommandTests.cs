namespace Touchline.Cli.Tests.Contracts;

public class ContractsCommandTests
{
    [Fact]
    public void Without_words_every_contract_is_listed()
    {
        var events = Child.RunTouchline("contracts", "--month", "2019-11").Succeeded().Events;
        Assert.Equal(472, events.DistinctBy(each => each.GetProperty("contract").GetString()).Count());
        Assert.Equal(401, events.Single(each => each.GetProperty("contract").GetString() == "PJDQ").GetProperty("hours").GetInt32());
    }

    [Fact]
    public void A_search_prints_a_row_for_each_contract() => Assert.Equal(
        [
            "contract  chapter  size  unit  tick  name",
            "YFTQ      324F     50    MWh   0.01  ERCOT West Hub Real-Time 7x8 Futures",
            "YFFQ      324G     5     MWh   0.01  ERCOT West Hub Real-Time 7x8 Mini Futures",
            "YFOQ      324H     1     MWh   0.01  ERCOT West Hub Real-Time 7x8 Mini Futures",
        ],
        Child.RunTouchline("contracts", "ercot", "west", "7x8", "--format", "table").Succeeded().Lines);

    [Fact]
    public void One_contract_shows_its_terms_and_dates()
    {
        var sheet = Child.RunTouchline("contracts", "clq", "--month", "2020-05", "--format", "table").Succeeded().Output;
        Assert.Matches(@"tick_value +10\.00\n", sheet);
        Assert.Matches("trading_ends +2020-04-21T18:30:00Z\n", sheet);
    }

    [Fact]
    public void A_misspelt_word_gets_a_suggestion()
    {
        var outcome = Child.RunTouchline("contracts", "brnet", "options");
        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains("Did you mean Brent?", outcome.Error);
    }
}
