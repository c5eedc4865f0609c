using System.Text;
using Touchline.Feeds.Tests.Files;
using Touchline.Files.Layouts;
using Touchline.Files.Sources;

namespace Touchline.Feeds.Tests.Text;

/// <summary>The built-in layouts, and a user's own. Every sample's ticks are at noon UTC on 1 June 2020.</summary>
public sealed class LayoutTests
{
    private const string Noon = "2020-06-01T12:00:00";
    private const string DataMine = "20200601,07:00:00,1,E,NG,F,2007,2,0,1.775,,,,,,,,,,,,20200601,XNYM\n";

    public static TheoryData<string, string, string> Samples => new()
    {
        { "NG 07-20.Last.txt", "20200601 120000;1.775;2\n", "Z NGN20 2@1.775" },
        { "NG JUL20.Last.txt", "20200601 120000 2500000;1.775;1.774;1.776;2\n", ".250Z NGN20 1.774/1.776|.250Z NGN20 2@1.775" },
        { "NG 07-20.Ask.txt", "20200601 120000;1.776;2\n", "Z NGN20 /1.776" },
        { "NG 07-20.Bid.txt", "20200601 120000 0000000;1.774;1.774;1.776;2\n", "Z NGN20 1.774/1.776" },
        { "DAT_NT_GBPUSD_T_ASK_202006.csv", "20200601 070000;1.24;0\n", "Z GBP/USD /1.24" },
        { "forex/fxcm/tick/gbpusd/20200601_gbpusd_tick_quote.csv", "25200000,1.23,1.24\n", "Z GBP/USD 1.23/1.24" },
        { "forex/oanda/tick/gbpusd/20200601_gbpusd_tick_quote.csv", "43200000,1.23,1.24\n", "Z GBP/USD 1.23/1.24" },
        { "NG.txt", "06/01/2020,08:00:00,1.775,1.774,1.776,2\n", "Z NG 1.774/1.776|Z NG 2@1.775" },
        { "NG.csv", "2020-06-01 08:00:00.5,1.775,2,900,1.774,1.776,77,C,36,01\n2020-06-01 08:00:01,1.7,9,909,1.774,1.776,78,O,36,01\n", ".500Z NG 1.774/1.776|.500Z NG 2@1.775" },
        { "NG.csv", "1591012799,1.775,0.5,0.8875,1591012800000,True,True\n", "Z NG 1@1.775" },
        { "t", DataMine + DataMine.Replace("1.775,,", "1.775,B,I") + DataMine.Replace(",F,", ",C,") + DataMine.Replace("2007", "2008"), "Z NGN20 2@1.775|Z NGQ20 2@1.775" },
        { "NGN20.txt", "Date, Time, Open, High, Low, Last, Volume, NumberOfTrades\n2020/6/1, 12:00:00, 1.775, 1.776, 1.774, 1.775, 2, 1\n", "Z NGN20 2@1.775" },
        { "t", $"#RIC,Date-Time,GMT Offset,Type,Price,Bid Price,Ask Price\nJPY=,{Noon}Z,+9,Quote,,107.5,107.6\nJPY=,{Noon}Z,+9,Quote,,,107.7\nNGN0^2,{Noon}Z,-4,Correction,1,,\n", "Z USD/JPY 107.5/107.6|Z USD/JPY 107.5/107.7" },
        { "t", "#RIC,Date[G],Time[G],GMT Offset,Type,Price\nNGc1,01-JUN-2020,12:00:00.000,-4,Trade,1.775\n", "Z NG 0@1.775" },
        { "t", "#RIC,Date[L],Time[L],GMT Offset,Type,Price\nNGN0^2,01-JUN-2020,08:00:00.000,-4,Trade,1.775\n", "Z NGN20 0@1.775" },
        { "NG.csv", $"Timestamp,TRDPRC_1,TRDVOL_1\n{Noon},1.775,2\n", "Z NG 2@1.775" },
        { "t", $"security,time,type,value,size,ticker\nx,{Noon},ASK,1.776,1,NGN0 Comdty\nx,{Noon},BEST_BID,1.774,1,NGN0 Comdty\nx,{Noon},TRADE,1.775,2,NGN0 Comdty\n", "Z NGN0 /1.776|Z NGN0 1.774/1.776|Z NGN0 2@1.775" },
        { "GBPUSD.csv", "time,priceBid,priceAsk\n20200601 07:00:00 US/Central,1.23,1.24\n", "Z GBP/USD 1.23/1.24" },
        { "t", "time,sym,bid,ask,bsize,asize\n2020.06.01D12:00:00.000000001,GBPUSD,1.23,1.24,1,1\n", ".000000001Z GBP/USD 1.23/1.24" },
        { "t", "ticker,ask_price,bid_price,participant_timestamp\nC:GBP-USD,1.2400000004321,1.23,1591012800000000000\n", "Z GBP/USD 1.23/1.24" },
        { "t", "exchange,symbol,timestamp,local_timestamp,asks[0].price,bids[0].price,asks[1].price\nx,GBPUSD.pro,1591012800000000,1,1.24,1.23,1.25\n", "Z GBP/USD 1.23/1.24" },
        { "NG.csv", "time,bid,ask,last,time_msc,flags\n1591012800,1.7,1.8,1.75,1591012800250,2\n1591012800,1.7,1.8,1.75,1591012800500,24\n", ".250Z NG 1.7/1.8|.500Z NG 1.7/1.8|.500Z NG 0@1.75" },
        { "NG.csv", "lTid,cDealable,RateDateTime,RateBid,RateAsk\n1,D,2020-06-01 08:00:00,1.7,1.8\n", "Z NG 1.7/1.8" },
        { "t", $"ts_recv,ts_event,rtype,price,flags,bid_px_00,ask_px_00,symbol\n{Noon}Z,,195,1.75,0,1.7,1.8,NGN0\n", "Z NGN0 1.7/1.8" },
        { "t", $"ts_event,rtype,action,price,flags,bid_px_00,ask_px_00,symbol\n{Noon}Z,1,A,1.7,32,1.6,1.8,NGN0\n{Noon}Z,1,A,1.7,0,1.7,1.8,NGN0\n", "Z NGN0 1.7/1.8" },
        { "symbol=NGN20/part-0.csv", $"time,price\n{Noon},1.775\n", "Z NGN20 0@1.775" },
    };

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_vendors_file_needs_no_flag(string path, string text, string ticks)
    {
        var reading = Read(text, path);
        Assert.Equal(ticks.Split('|').Select(tick => Noon + tick), reading.All);
        Assert.Empty(reading.Warnings);
    }

    [Theory]
    [InlineData("06/01/2020,08:00:00,1.775,1.79,1.76,2\n06/01/2020,08:01:00,1.78,1.80,1.77,2\n", "Name its 6 columns")]
    [InlineData("2020-06-01 12:00:00,1.774,1.774,1.776\n", "there is no header")]
    [InlineData("exchange,symbol,timestamp,local_timestamp,is_snapshot,side,price\nx,NG,1591012800000000,1,true,ask,1.8\n", "order-book levels, not trades")]
    [InlineData("12:00:00,1.775,2\n", "line 1: the time '12:00:00' has no date")]
    [InlineData("<TICKER>,<DATE>,<TIME>,<LAST>\nNG,20200601,120000,1.775\n", "a trading platform's export")]
    public void A_file_that_only_resembles_ticks_is_refused(string text, string cause) => Assert.Contains(cause, Read(text, "NG.txt").Error);

    [Fact]
    public void DataMine_asks_which_date_is_the_calendars_where_its_two_differ()
    {
        var text = DataMine.Replace("07:00:00", "17:00:00").Replace(",20200601,XNYM", ",20200531,XNYM");
        Assert.Contains("give --columns 'date=Entry Date'", Read(text).Error);
        Assert.Equal(["2020-05-31T22:00:00Z NGN20 2@1.775"], Read(text, options: new() { Text = new() { Columns = ["date=Entry Date", "skip=T.Date"] } }).All);
    }

    [Fact]
    public void A_file_of_bids_and_a_file_of_asks_make_quotes_together()
    {
        using var scratch = new Scratch();
        scratch.Write("GBPUSD.Bid.txt", "20200601 120000;1.23;1\n20200601 120002;1.22;1\n");
        scratch.Write("GBPUSD.Ask.txt", "20200601 120001;1.24;1\n");
        Assert.Equal(["1.23/", "1.23/1.24", "1.22/1.24"], Reading.OfFiles(scratch.Folder).All.Select(row => row.Split(' ')[^1]));
    }

    [Fact]
    public void The_underlying_does_not_merge_files_whose_names_give_different_months()
    {
        using var scratch = new Scratch();
        var july = scratch.Write("NGN20.csv", $"time,price\n{Noon},1.775\n");
        scratch.Write("NG 08-20.Last.txt", "20200601 120001;1.9;1\n");
        var options = new ReadOptions { Underlying = "NG" };
        Assert.Equal(["NGN20", "NGQ20"], Reading.OfFiles(options, scratch.Folder).All.Select(row => row.Split(' ')[1]));
        Assert.Equal([$"{Noon}Z NG 0@1.775"], Reading.OfFiles(options, july).All);
    }

    [Fact]
    public void The_manuals_example_adds_a_layout_a_heading_and_a_spelling()
    {
        var example = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "layouts.md")).Split("```toml\n")[1].Split("```")[0];
        var options = new ReadOptions { Layouts = LayoutCatalog.Parse(example, "desk.toml") };

        var reading = Read("Zeit,Wert,Kurs,Status\n2020-06-01 14:00:00,spot:GBPUSD,1.23,ok\n2020-06-01 14:00:01,spot:GBPUSD,9,storno\n", options: options);

        Assert.Equal([$"{Noon}Z GBP/USD 0@1.23"], reading.All);
        Assert.Contains(reading.Notices, notice => notice.Contains("as Our desk writes them"));
    }

    [Fact]
    public void A_built_in_layout_can_be_changed_or_switched_off()
    {
        const string Row = "06/01/2020,12:00:00,1.775,1.774,1.776,2\n";
        Assert.StartsWith(Noon, Read(Row, "NG.txt", new() { Layouts = LayoutCatalog.Parse("layout.kibot.zone = 'UTC'", "l") }).All[0]);
        Assert.Contains("no header", Read(Row, "NG.txt", new() { Layouts = LayoutCatalog.Parse("layout.kibot = false", "l") }).Error);
    }

    [Theory]
    [InlineData("version = 2", "line 1: version: '2' is not a whole number from 1 to 1")]
    [InlineData("[headings]\nprize = ['x']", "line 2: 'prize' is not a setting here. Did you mean price")]
    [InlineData("[layout.a]\nzone = 'UTC'", "nothing says which files have this layout")]
    [InlineData("[layout.a]\nheader = ['x']\nzone = 'Mars'", "line 3: zone: 'Mars' is no time zone")]
    [InlineData("[layout.a]\nrow = '('\nheadings = ['time']", "line 2: row: ")]
    [InlineData("[layout.a]\nlike = 'a'", "in a circle")]
    [InlineData("[spelling]\na = { pattern = 'x' }", "'symbol' is missing")]
    [InlineData("[headings]\nprice\u00A0= ['x']", "line 2: the line has a no-break space (U+00A0)")]
    public void A_mistake_in_a_file_of_layouts_is_named_at_once(string text, string message) =>
        Assert.Contains(message, Assert.Throws<Market.InputException>(() => LayoutCatalog.Parse(text, "l")).Message);

    private static Reading Read(string text, string path = "ticks", ReadOptions? options = null) => Reading.OfBytes(Encoding.UTF8.GetBytes(text), path, options);
}
