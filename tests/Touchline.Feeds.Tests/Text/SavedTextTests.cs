using System.Text;
using Touchline.Feeds.Tests.Files;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;

namespace Touchline.Feeds.Tests.Text;

/// <summary>The same two quotes, as people and programs save them.</summary>
public sealed class SavedTextTests
{
    private const string A = "2014-05-13T21:00:00.462Z", B = "2014-05-13T21:00:02Z";
    private const string Plain = $"time,bid,ask\n{A},1.38817,1.3888\n{B},1.38794,1.38894\n";

    private static readonly string[] Rows = [$"{A} X 1.38817/1.3888", $"{B} X 1.38794/1.38894"];

    [Theory]
    [InlineData(Plain)]
    [InlineData($"time,bid,ask\r\n{A},1.38817,1.3888\r\n{B},1.38794,1.38894")]
    [InlineData($"time,bid,ask\r{A},1.38817,1.3888\r{B},1.38794,1.38894\r\u001A")]
    [InlineData($"time;bid;ask\n{A};1,38817;1,3888\n{B};1,38794;1,38894\n")]
    [InlineData($"sep=;\ntime;bid;ask\n{A};1.38817;1.3888\n;;\n{B};1.38794;1.38894\n")]
    [InlineData($"time\tbid\task\n{A}\t1,38817\t1,3888\n{B}\t1,38794\t1,38894\n")]
    [InlineData($"time|bid|ask\n{A}|1.38817|1.3888\n{B}|1.38794|1.38894\n")]
    [InlineData($"time      bid  ask\n{A}  1.38817   1.3888\n {B} 1.38794 1.38894 \n")]
    [InlineData($"\"time\",\"bid\",\"ask\"\n\"{A}\",\"1,38817\",\"1,3888\"\n\"{B}\",\"1,38794\",\"1,38894\"\n")]
    [InlineData($" ASK , Time Stamp ,Bid_Price\n1.3888 ,\u00A0{A}, 1.38817\n1.38894,{B},1.38794\n")]
    [InlineData($"Bid and ask by time\nExported 2014-06-01, by the desk\n\n{Plain}\n,,\n")]
    [InlineData($"# time,bid,ask\n{A},1.38817,1.3888\n# a pause, for lunch\n{B},1.38794,1.38894\n")]
    [InlineData($",time,note,bid,ask,\n0,{A},\"a \"\"b\"\",\nc\",1.38817,1.3888,\n1,{B},5\" wide,1.38794,1.38894\n")]
    [InlineData($"\uFEFFtime,bid,ask\n{A},1.38817,1.3888\n\uFEFFtime,bid,ask\n{B},1.38794,1.38894\n")]
    [InlineData($"time,bid,ask\n{A},1.3881700000000001,13888e-4\n{B},+1.387940000000,1.3889399999999998\n")]
    [InlineData("Time;Ask;Date;Bid\n21:00:00,462;1,3888;13.05.2014;1,38817\n21:00:02;1,38894;13.05.2014;1,38794\n")]
    [InlineData($"{A},1.38817,1.3888\n{B},1.38794,1.38894\n")]
    [InlineData($"A title\n1;{A};1,3888;1,38817;1,5;2,25\n2;{B};1,38894;1,38794;1,5;1,52\n")]
    [InlineData("20140513,210000462,1.38817,1.3888\n20140513,210002000,1.38794,1.38894\n")]
    [InlineData("1400014800462,1.38817,1.3888,1000000,1000000\n1400014802000,1.38794,1.38894,500000,2000000\n")]
    public void Each_form_gives_the_same_ticks_however_it_arrives(string text)
    {
        Assert.Equal(Rows, Reading.OfText(text).All);
        Assert.Equal(Rows, Reading.OfStream(new Trickle(Encoding.UTF8.GetBytes(text)), options: new ReadOptions { Underlying = "X" }).All);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32BE", true)]
    [InlineData("latin1", false)]
    public void Each_encoding_gives_the_same_ticks(string name, bool hasMark)
    {
        var bytes = Encoding.GetEncoding(name).GetBytes($"{(hasMark ? "\uFEFF" : "")}Kurse für März\n{Plain}");
        Assert.Equal(Rows, Reading.OfBytes(bytes, options: new ReadOptions { Underlying = "X" }).All);
    }

    [Theory]
    [InlineData("time,ask,-,bid", $"{A},1.3888,7,1.38817\n{B},1.38894,7,1.38794\n")]
    [InlineData("time,bid,ask", $"Zeit,Geld,Brief,Börse\n{A},1.38817,1.3888,a\n{B},1.38794,1.38894,b\n")]
    [InlineData("time,ask,bid", $"time,bid,ask\n{A},1.3888,1.38817\n{B},1.38894,1.38794\n")]
    [InlineData("bid=Geld,ask=Brief", $"time,bid,Brief,Geld\n{A},0,1.3888,1.38817\n{B},0,1.38894,1.38794\n")]
    public void The_user_may_name_the_columns(string columns, string text) =>
        Assert.Equal(Rows, Reading.OfText(text, new TableOptions { Columns = columns.Split(',') }).All);

    [Theory]
    [InlineData(',', "\"1,326.50\"", "\"1,326\"", "1326.5", "1326")]
    [InlineData(';', "1.326", "1.326,5", "1326", "1326.5")]
    [InlineData(';', "86,655", "86,728", "86.655", "86.728")]
    [InlineData('\t', "86,655", "86,72", "86.655", "86.72")]
    [InlineData(';', "86.655", "86.728", "86.655", "86.728")]
    [InlineData(';', "1 326,5", "1'326,75", "1326.5", "1326.75")]
    [InlineData(',', "(37.63)", "\u221237.63", "-37.63", "-37.63")]
    [InlineData(',', "-$37.63", "$.5", "-37.63", "0.5")]
    public void The_table_shows_what_a_mark_means(char delimiter, string first, string second, params string[] prices) => Assert.Equal(
        prices, Reading.OfText($"time{delimiter}price\n{A}{delimiter}{first}\n{B}{delimiter}{second}\n").Ticks.Select(tick => $"{tick.Price}"));

    [Theory]
    [InlineData($"time\tprice\n{A}\t86,655\n")]
    [InlineData($"time,price\n{A},\"86,655\"\n")]
    public void A_number_with_two_readings_names_the_flag(string text)
    {
        Assert.EndsWith("'86,655' may be 86655 or 86.655. Give --decimal-mark point or comma.", Reading.OfText(text).Error);
        Assert.Equal([$"{A} X 0@86.655"], Reading.OfText(text, new TableOptions { DecimalMark = DecimalMark.Comma }).All);
        Assert.Equal([$"{A} X 0@86655"], Reading.OfText(text, new TableOptions { DecimalMark = DecimalMark.Point }).All);
    }

    [Theory]
    [InlineData($"{B},1.2,x", "the ask 'x' is not a number")]
    [InlineData($"{B},1.2", "the row has 2 cells, but the table has 3 columns")]
    [InlineData($"{B},1,2,1,3", "the row has 5 cells")]
    [InlineData($"{B},,", "the row has no price")]
    [InlineData($"{B},1.0000000001,2", "has over nine decimals")]
    [InlineData($"{B},1e10,2", "exceeds a billion")]
    [InlineData($"{B},\"1.2,1.3", "a quotation mark is never closed")]
    [InlineData("2014-02-30T00:00:00Z,1,2", "is no date")]
    [InlineData("2014-05-13T21:00:60Z,1,2", "is not a time")]
    [InlineData("21:00:03,1,2", "has no date")]
    [InlineData("1.40001E+12,1,2", "has lost digits")]
    public void A_bad_row_is_named_by_its_line_after_all_before_it(string row, string cause)
    {
        var reading = Reading.OfText($"{Plain}\n{row}\n{B},1,2\n");
        Assert.Equal(Rows, reading.Rows);
        Assert.StartsWith("ticks, line 5: ", reading.Error);
        Assert.Contains(cause, reading.Error);
    }

    [Theory]
    [InlineData($"time,bid,aks\n{A},1,2\n", "line 1: the table has no column 'ask'. Is it 'aks'?")]
    [InlineData("when,bid,ask\n1400014800,1,2\n", "line 1: the table has no column 'time'")]
    [InlineData($"time,open,high,low,close\n{A},1,2,1,2\n", "these are bars")]
    [InlineData($"time,bid,ask,BID\n{A},1,2,1\n", "two columns are named")]
    [InlineData($"{A},1.1,1.2,1.15\n{A},1.1,1.101,1.1005\n{A},1.1,1.101,1.1005\n", "unclear which columns are the prices. Name its 4 columns in order with --columns")]
    [InlineData($"{A},1326,5\n", "unclear which columns are the prices")]
    [InlineData($"{A},{B},1.5\n", "unclear which column is the time")]
    [InlineData($"{A},gold,1.5\n{A},tin,1.5\n", "unclear whether a column of words holds symbols")]
    [InlineData($"2014-05-13T25:00:00Z,1.1,1.11\n{A},1.1,1.11\n{B},1.1,1.11\n", "line 1: '2014-05-13T25:00:00Z' is not a time")]
    [InlineData($"{A},x,y\n{A},1.1,1.11\n{B},1.1,1.11\n", "line 1: the bid 'x' is not a number")]
    [InlineData("Dear reader,\nthere are no ticks here.\n", "no table of ticks was found")]
    public void An_unclear_table_is_refused_with_the_reason(string text, string words) => Assert.Contains(words, Reading.OfText(text).Error);

    [Fact]
    public void What_was_inferred_is_said()
    {
        var reading = Reading.OfText($"CLM0,{A},7,20.25\nCLN0,{B},1200,21.5\n");
        Assert.Equal([$"{A} CLM0 7@20.25", $"{B} CLN0 1200@21.5"], reading.All);
        Assert.Contains("the columns are read as symbol,time,size,price. Change that with --columns.", reading.Notices[0]);
        Assert.Empty(Reading.OfText(Plain).Warnings);
    }

    /// <summary>A pipe that gives one byte at a time.</summary>
    private sealed class Trickle(byte[] bytes) : ForwardStream
    {
        private readonly MemoryStream _bytes = new(bytes);

        public override int Read(Span<byte> buffer) => _bytes.Read(buffer[..1]);
    }
}
