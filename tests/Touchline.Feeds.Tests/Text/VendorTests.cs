using System.Text;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Tests.Files;
using Touchline.Files.Layouts;
using Touchline.Files.Sources;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Text;

public sealed class VendorTests
{
    private const string Noon = "2020-06-01T12:00:00Z";
    private const string DatabentoHeader = "ts_recv,ts_event,rtype,publisher_id,instrument_id,action,side,depth,price,size";

    [Fact]
    public void TrueFx_rows_name_their_pair() => Assert.Equal(
        ["2020-06-01T12:00:00.125Z EUR/USD 1.1101/1.1102", "2020-06-01T12:00:01.500Z USD/JPY 107.5/107.512"],
        Reading.OfText("EUR/USD,20200601 12:00:00.125,1.1101,1.1102\nUSD/JPY,20200601 12:00:01.500,107.5,107.512\n").All);

    [Fact]
    public void HistData_is_five_hours_behind_all_year_unless_the_user_knows_better()
    {
        const string Text = "20200601 070000000,1.110100,1.110200,0\n";
        Assert.Equal([$"{Noon} X 1.1101/1.1102"], Reading.OfText(Text).All);
        Assert.Contains(Reading.OfText(Text).Notices, notice => notice.Contains("UTC-5 all year"));
        Assert.Equal([$"{Noon} X 1.1101/1.1102"], Reading.OfText(Text, new TableOptions { Columns = ["time", "bid", "ask"] }).All);
        Assert.Equal(["2020-06-01T11:00:00Z X 1.1101/1.1102"], Reading.OfText(Text, new TableOptions { TimeZone = LocalClock.FindZone("New York") }).All);
    }

    [Fact]
    public void MetaTrader_needs_its_zone_and_an_empty_side_is_unchanged()
    {
        var bytes = Encoding.Unicode.GetBytes(
            "\uFEFF<DATE>\t<TIME>\t<BID>\t<ASK>\t<LAST>\t<VOLUME>\t<FLAGS>\r\n2020.06.01\t15:00:00.000\t1.1\t1.2\t0.00000\t\t6\r\n"
            + "2020.06.01\t15:00:00.000\t\t1.3\t\t\t4\r\n2020.06.01\t15:00:00.000\t\t\t1.25\t2.00\t24\r\n2020.06.01\t15:00:00.000\t1.15\t\t\t\t2\r\n");
        const string Path = "EURUSD_202006010000_202006012359.csv";
        var athens = new ReadOptions { Text = new TableOptions { TimeZone = LocalClock.FindZone("Europe/Athens") } };

        Assert.Matches("broker's time.*--time-zone", Reading.OfBytes(bytes, Path).Error);
        Assert.Equal(
            [$"{Noon} EUR/USD 1.1/1.2", $"{Noon} EUR/USD 1.1/1.3", $"{Noon} EUR/USD 2@1.25", $"{Noon} EUR/USD 1.15/1.3"],
            Reading.OfBytes(bytes, Path, athens).All);
    }

    [Fact]
    public void Lean_futures_carry_their_month_and_their_sides_and_drop_what_is_suspicious()
    {
        var reading = Reading.OfBytes(
            "43200000,35.1,4,,,nymex,,0\n43200000,,,35.2,6,nymex,,0\n43200000,9,1,,,nymex,,1\n"u8.ToArray(), "20200601_cl_tick_quote_202007.csv");
        Assert.Equal([$"{Noon} CLN20 35.1/", $"{Noon} CLN20 35.1/35.2"], reading.All);
        Assert.Equal((4, 6), (reading.Ticks[1].BidSize, reading.Ticks[1].AskSize));
        Assert.Contains("suspicious", reading.Notices[^1]);
    }

    [Theory]
    [InlineData("1591012805000000000,1591012800000000000", "35100000000", "9223372036854775807")]
    [InlineData("2020-06-01T12:00:05.000000000Z,2020-06-01T12:00:00.000000000Z", "35.100000000", "")]
    public void Databento_csv_is_read_raw_or_pretty_by_the_time_of_the_event(string times, string price, string none) => Assert.Equal(
        [$"{Noon} CLN0 35.1/", $"{Noon} CLN0 2@35.1"],
        Reading.OfText(
            $"{DatabentoHeader},bid_px_00,ask_px_00,symbol\n{times},1,1,7,A,B,0,{price},5,{price},{none},CLN0\n{times},1,1,7,T,A,0,{price},2,{price},{none},CLN0\n").All);

    [Fact]
    public void Databento_orders_give_only_their_trades() => Assert.Equal(
        [$"{Noon} 7 2@35"],
        Reading.OfText($"{DatabentoHeader}\n{string.Concat("ATFC".Select(action => $"{Noon},{Noon},160,1,7,{action},B,0,35000000000,2\n"))}").All);

    [Fact]
    public void An_id_in_a_table_can_be_named_but_not_scaled()
    {
        Assert.Equal([$"{Noon} CL 0@35"], Read(factor: null).All);
        Assert.Contains("--map gives 7 a factor", Read(Price.Parse("0.01")).Error);

        static Reading Read(Price? factor) => Reading.OfBytes(
            Encoding.UTF8.GetBytes($"time,instrument_id,price\n{Noon},7,35\n"),
            options: new ReadOptions { Feed = new FeedSettings { Mappings = [new InstrumentMapping(7, new Symbol("CL"), factor)] } });
    }

    [Fact]
    public void Rows_may_say_their_type_and_bust_a_numbered_trade()
    {
        const string Header = "time,instrument,type,price,size,bid,ask,trade_id\n";
        var reading = Reading.OfText($"{Header}{Noon},eurusd,quote,,,1.1,\n{Noon},CLN0,Trade,35,2,34,36,9\n{Noon},CLN0,bust,35,2,,,9\n{Noon},CLN0,bust,35,2\n");
        Assert.Equal([$"{Noon} EUR/USD 1.1/", $"{Noon} CLN0 2@35", $"{Noon} CLN0 2@35"], reading.Rows);
        Assert.Equal((TickKind.Bust, 9), (reading.Ticks[2].Kind, reading.Ticks[2].TradeId));
        Assert.Contains("line 5: the bust does not say which trade", reading.Error);
    }

    [Fact]
    public void A_row_without_a_symbol_among_rows_with_one_is_not_given_to_the_underlying() =>
        Assert.Contains("line 3: some rows have a symbol", Reading.OfText($"time,symbol,price\n{Noon},NG,2\n{Noon},,2\n").Error);

    [Theory]
    [InlineData("/data/DAT_ASCII_GBPJPY_T_202001.csv", "GBP/JPY")]
    [InlineData("/data/eurusd/EUR_GBP/2020/01.csv", "EUR/GBP")]
    [InlineData("/data/usd-chf2020.csv", "USD/CHF")]
    [InlineData("/data/eurusd/clm20-trades.csv", "CLM20")]
    [InlineData("/data/CLM0-CLN0.csv", null)]
    [InlineData("/home/ng/neurusd/prices.csv", null)]
    public void The_path_may_give_the_instrument(string path, string? name) => Assert.Equal(name, InstrumentNames.InPath(path, LayoutCatalog.Standard));

    [Fact]
    public void The_flag_outranks_a_plain_path_with_a_warning_and_without_either_the_flag_is_named()
    {
        var bytes = Encoding.UTF8.GetBytes($"time,bid,ask\n{Noon},1,2\n");
        var reading = Reading.OfBytes(bytes, "gbpusd.csv", new ReadOptions { Underlying = "eurusd" });
        Assert.Equal([$"{Noon} EUR/USD 1/2"], reading.All);
        Assert.Single(reading.Notices, notice => notice.Contains("the path says GBP/USD"));
        Assert.Contains("--underlying", Reading.OfBytes(bytes).Error);
    }
}
