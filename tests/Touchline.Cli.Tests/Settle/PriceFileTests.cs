using Touchline.Files.Text;
using Touchline.Market;
using Touchline.Offline.Settling;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;
using Touchline.Settlement.Prices;

namespace Touchline.Cli.Tests.Settle;

public sealed class PriceFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("time,price\n2019-10-22,54.16\n")]
    [InlineData("2019-10-22,54.16\n")]
    [InlineData("\uFEFFDate;Settle\r\n22.10.2019;54,16\r\n;\r\n")]
    [InlineData("observation_date,DCOILWTICO\n2019-10-21,.\n2019-10-22,54.16\n")]
    [InlineData("time,price\n2019-10-22T00:00:00+08:00,54.16\n")]
    [InlineData("time,price\n2019-10-22T23:30:00-05:00,54.16\n")]
    [InlineData("time,price\n1571769000,54.16\n")]
    [InlineData("time,price\n20191022,54.16\n")]
    [InlineData("Date,Time,Symbol,Open,Close\n10/22/2019,14:30,CL,53,54.16\n")]
    public void A_daily_price_keeps_the_date_that_is_written(string text) =>
        Assert.Equal("2019-10-22 54.16", Assert.Single(Read("CLQ", text).Select(price => $"{price.Day:O} {price.Price}")));

    [Theory]
    [InlineData("2020-01")]
    [InlineData("202001")]
    [InlineData("Jan-20")]
    [InlineData("JAN 2020")]
    [InlineData("F20")]
    [InlineData("CLF0")]
    public void A_delivery_month_is_read_as_traders_write_it(string month) =>
        Assert.Equal("2020-01", Read("RTIQ", $"time,month,price\n2019-10-22,{month},54\n")[0].Delivery?.Iso());

    [Theory]
    [InlineData("CLQ", "B", "time,symbol,price\n2019-10-22,A,1\n2019-10-22,b,2\n")]
    [InlineData("CLQ", "B", "time,A,B\n2019-10-22,1,2\n")]
    [InlineData("PJCQ", null, "time,location,price\n2019-10-22T00:00Z,AECO,1\n2019-10-22T00:00Z,Western Hub,2\n")]
    [InlineData("PJCQ", null, "time,AECO,WESTERN HUB\n2019-10-22T00:00Z,1,2\n")]
    public void A_series_is_picked_from_rows_or_columns(string contract, string? series, string text) =>
        Assert.Equal(Price.Parse("2"), Assert.Single(Read(contract, text, series)).Price);

    [Theory]
    [InlineData(null, "time,symbol,price\n2019-10-22,A,1\n2019-10-23,B,2\n", "several series: A, B")]
    [InlineData("brnet", "time,brent,wti\n2019-10-22,1,2\n", "Did you mean brent?")]
    [InlineData("wti", "time,price\n2019-10-22,1\n", "no column is headed 'wti'")]
    [InlineData(null, "time,brent,wti\n2019-10-22,1,2\n", "Name the column with --series")]
    [InlineData(null, "time,price\n2019-10-22,1\n2019-10-23,abc\n", "line 3")]
    [InlineData(null, "time,price\n2019-10-22,999999999\n", "line 2: the price 999999999 is beyond")]
    [InlineData(null, "time,month,price\n2019-10-22,soon,1\n", "line 2: 'soon' is no delivery month")]
    [InlineData(null, "time,price\n", "there is no price")]
    [InlineData(null, "", "no header")]
    public void A_bad_file_is_refused_with_its_cause(string? series, string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read("CLQ", text, series)).Message);

    [Fact]
    public void Local_times_that_end_their_intervals_pass_through_the_repeated_hour()
    {
        var file = _scratch.Write("prices.csv", "time,price\n2019-11-03 01:00,1\n2019-11-03 01:00,2\n2019-11-03 02:00,3\n");
        var reader =
            new SeriesReader(NfxCatalog.Find("PJDQ")!, chosen: null, new TableOptions { TimeZone = Days.Eastern }, intervalEnding: true);
        Assert.Equal([4, 5, 6], reader.Read([file]).Prices.Select(price => price.Time.ToDateTimeOffset().Hour));
    }

    [Fact]
    public void A_misspelt_column_of_instructions_is_not_passed_over()
    {
        var file = _scratch.Write("positions.csv", "account,right,strike,quantity,instuction\na,call,50,1,abandon\n");
        Assert.Contains("line 1: the column 'instuction'", Assert.Throws<InputException>(() => PositionFile.Read(file, new())).Message);
    }

    public void Dispose() => _scratch.Dispose();

    private IReadOnlyList<Observation> Read(string contract, string text, string? series = null) =>
        new SeriesReader(NfxCatalog.Find(contract)!, series, new TableOptions(), intervalEnding: false)
            .Read([_scratch.Write("prices.csv", text)]).Prices;
}
