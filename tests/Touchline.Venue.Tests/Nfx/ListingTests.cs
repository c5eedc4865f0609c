using Touchline.Settlement.Catalog;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx.Listings;
using static Touchline.Venue.Tests.Desk;

namespace Touchline.Venue.Tests;

public sealed class ListingTests
{
    private readonly NfxDesk _desk = new(options: Small with { Books = 512, Trades = 1024 });

    [Fact]
    public void Every_one_of_the_472_contracts_opens_and_trades_on_its_tick()
    {
        Assert.Equal(472, NfxCatalog.All.Count);
        Assert.All(NfxCatalog.All, contract =>
        {
            _desk.In($"{contract.Code} 2020-06{(contract.Option is { } option ? $" C {option.StrikeStep}" : "")}");
            Assert.EndsWith($" 1@{contract.Tick * 7}", _desk.Cross(1, (contract.Tick * 7).ToDecimal()));
            Assert.Equal("Rejected OffTick", _desk.Buy(1, (contract.Tick * 7).ToDecimal() + 0.000001m));
        });
    }

    [Theory]
    [InlineData(" clq   2020-01", "CLQ 2020-01")]
    [InlineData("103 2020-01 tas", "CLQ 2020-01 TAS")]
    [InlineData("TOQ 2020-03 call 60.50", "TOQ 2020-03 C 60.5")]
    [InlineData("TOQ 2020-03 P60", "TOQ 2020-03 P 60")]
    [InlineData("- CLQ 2020-02 + CLQ 2020-01", "CLQ 2020-01 - CLQ 2020-02")]
    [InlineData("CLQ 2020-03 + CLQ 2020-01 + CLQ 2020-02", "CLQ 2020-01..2020-03")]
    [InlineData("CLQ 2020-01 - 2 * CLQ 2020-02 + CLQ 2020-03", "CLQ 2020-01 + CLQ 2020-03 - 2*CLQ 2020-02")]
    [InlineData("GOQ 2020-03/7.450 - BFQ 2020-03", "GOQ 2020-03 / 7.45 - BFQ 2020-03")]
    public void Every_spelling_finds_the_same_book(string spelling, string name)
    {
        Assert.Equal(name, _desk.In(spelling).Book.Name);
        Assert.Same(_desk.Book, _desk.Nfx.Open(name).Book);
    }

    [Theory]
    [InlineData("CLQ", "Write it like 'CLQ 2020-03'.")]
    [InlineData("CLQ 2020-13", "Write it like 'CLQ 2020-03'.")]
    [InlineData("CLQ 2020-01 C 60", "Write it like 'CLQ 2020-03'.")]
    [InlineData("TOQ 2020-01", "Write it like 'TOQ 2020-03 C 60'.")]
    [InlineData("1XCAL 2020-01 C 40", "Write it like '1XCAL 2020 C 60'.")]
    [InlineData("TOQ 2020-01 C 60.3", "multiples of 0.5")]
    [InlineData("CLLQ 2020-01", "Did you mean")]
    [InlineData("ZFDQ 2020-01", "Give the chapter")]
    [InlineData("CLQ 2020-06..2020-01", "runs forwards")]
    [InlineData("GOQ 2020-03 / 0 - BFQ 2020-03", "from 1 to 10,000")]
    [InlineData("", "no NFX contract")]
    [InlineData("- ", "no NFX contract")]
    public void A_misspelt_name_is_told_what_to_write(string name, string remedy) => Assert.Contains(remedy, _desk.Nfx.Open(name).Remedy);

    [Fact]
    public void An_option_trades_above_zero_on_its_tick_or_at_its_cabinet_price()
    {
        Assert.Equal("", _desk.In("TOQ 2020-03 C 90").Buy(1, 0.001m));
        Assert.Equal("Rejected OffTick", _desk.Buy(1, 0.002m));
        Assert.Equal("Rejected OutOfRange", _desk.Buy(1, 0));
    }

    [Fact]
    public void A_month_that_has_ended_takes_no_order() => Assert.Equal("Rejected Expired", _desk.In("CLQ 2019-11").Buy(1, 57));
}
