using Touchline.Market;
using Touchline.Settlement.Catalog;

namespace Touchline.Settlement.Tests;

public class CatalogTests
{
    [Fact]
    public void The_catalog_holds_457_futures_and_15_options_in_twelve_families()
    {
        Assert.Equal(
            [12, 7, 2, 11, 14, 5, 6, 5, 361, 30, 4, 15],
            Enum.GetValues<SettlementFamily>().Select(family => NfxCatalog.All.Count(contract => contract.Family == family)));
        Assert.Equal(
            [169, 48, 48, 48, 48],
            Enum.GetValues<GridOperator>().Select(grid => NfxCatalog.All.Count(each => each.Power?.Operator == grid)));
        Assert.Equal(81, NfxCatalog.All.Count(contract => contract.Power?.Market == PowerMarket.RealTime));
    }

    [Fact]
    public void Every_contract_is_found_by_its_code_and_by_its_chapter() => Assert.All(NfxCatalog.All, contract =>
    {
        Assert.Same(contract, NfxCatalog.Find(contract.Code.ToLowerInvariant()));
        Assert.Same(contract, NfxCatalog.Find(contract.Chapter));
    });

    [Fact]
    public void A_contract_takes_the_terms_of_the_lines_above_it_unless_it_sets_its_own()
    {
        var brent = NfxCatalog.Find("BFQ")!;
        Assert.Equal((1000, "barrel", Price.Parse("0.01"), Price.Parse("0.0001")), (brent.Size, brent.Unit, brent.Tick, brent.LegTick));
        Assert.Equal((Price.Parse("0.75"), Price.Parse("1")), (brent.PriceLimit, brent.NonReviewableRange));
        Assert.Equal((10, 5, 5, 36), (brent.BlockMinimum, brent.BackMonthBlockMinimum, brent.BlockReportMinutes, brent.TasMonths));

        var option = NfxCatalog.Find("C4Q")!;
        Assert.Equal((null, null, null), (option.PriceLimit, option.NonReviewableRange, option.BlockReportMinutes));
        Assert.Equal("CS4Q", option.Option!.Underlying.Symbol);
    }

    [Fact]
    public void The_misprints_of_the_rulebook_are_corrected()
    {
        Assert.Equal(Price.Parse("0.00001"), NfxCatalog.Find("QROQ")!.Tick);
        Assert.Equal(PowerMarket.RealTime, NfxCatalog.Find("CPXQ")!.Power!.Market);
        Assert.Equal("INDIANA.HUB", NfxCatalog.Find("MCBQ")!.Power!.Node);
        Assert.Equal("Zone J", NfxCatalog.Find("OJJQ")!.Power!.Location);
        Assert.Equal("AEP Dayton Hub", NfxCatalog.Find("AOXQ")!.Power!.Location);
        Assert.Equal(["1209", "1306A", "1308", "1308A"], "TD3Q H6Q S10Q S0Q".Split(' ').Select(symbol => NfxCatalog.Find(symbol)!.Chapter));
    }

    [Theory]
    [InlineData("ZFDQ", "chapters 338A (5 MWh) and 338C (25 MWh)")]
    [InlineData("RTQI", "Did you mean RTIQ")]
    [InlineData("shredded", "Did you mean USSQ?")]
    [InlineData("pork bellies", "is no NFX contract. 'touchline contracts")]
    public void An_unknown_or_shared_symbol_gets_suggestions(string name, string expected)
    {
        Assert.Null(NfxCatalog.Find(name));
        Assert.Contains(expected, NfxCatalog.WhyNotFound(name));
    }

    [Theory]
    [InlineData("nyiso zone a peak", "NAYQ NMAQ NAAQ")]
    [InlineData("ERCOT west 7x8", "YFTQ YFFQ YFOQ")]
    [InlineData("treasury 10-yr", "2010")]
    [InlineData("options brent", "IOQ BCQ")]
    public void A_search_finds_the_contracts_that_hold_every_word(string words, string codes) =>
        Assert.Equal(codes.Split(' '), NfxCatalog.Search(words).Select(contract => contract.Code));
}
