using System.Text;
using Touchline.Feeds.Tests.Files.Samples;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Text;

public sealed class TableReaderTests : IDisposable
{
    private static readonly TableColumn Time = new("time", "hour") { Required = true };
    private static readonly TableColumn Name = new("name") { Required = true };
    private static readonly TableColumn Count = new("quantity", "qty");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Cells_are_read_by_their_headings_in_a_packed_file_below_a_title()
    {
        var text = "Orders\nQTY;Name;Time\n1.200;\"a \"\"b\"\"; c\";2020-06-01 12:00\n\n;é;2020-06-02\n2,5;x;2020-06-03\n"u8.ToArray();
        using var table = TableReader.Open(_scratch.Write("t", Packed.Zip(("orders.csv", text))), new TableOptions(), Time, Name, Count);

        Assert.Equal(["Orders"], table.Preamble);
        Assert.True(table.Next());
        Assert.Equal((1200, "a \"b\"; c", Timestamp.Parse("2020-06-01T12:00Z")), (table.Integer(Count), table.Text(Name), table.Time(Time)));
        Assert.True(table.Next());
        Assert.Equal((true, "é", new DateOnly(2020, 6, 2)), (table.IsEmpty(Count), table.Text(Name), table.Date(Time)));
        Assert.True(table.Next());
        Assert.Contains("line 6: the quantity '2,5' is not a whole number", Assert.Throws<InputException>(() => table.Integer(Count)).Message);
        Assert.False(table.Next());
    }

    [Fact]
    public void An_optional_column_that_is_absent_is_empty()
    {
        using var table = Open("time,name\n2020-06-01,a\n");
        Assert.True(table.Next());
        Assert.Equal((false, true, ""), (table.Has(Count), table.IsEmpty(Count), table.Text(Count)));
    }

    [Theory]
    [InlineData("time,nmae\n2020-06-01,a\n", "line 1: the header has no column 'name'. Is it 'nmae'?")]
    [InlineData("2020-06-01,a,1\n", "no header was found. Start the file with a line such as time,name.")]
    [InlineData("", "no header was found")]
    public void A_missing_column_is_named(string text, string words) => Assert.Contains(words, Assert.Throws<InputException>(() => Open(text)).Message);

    [Fact]
    public void Text_in_an_unknown_code_page_is_refused_and_not_garbled()
    {
        using var table = TableReader.Open(_scratch.Write("t", Encoding.Latin1.GetBytes("time,name\n2020-06-01,Müller\n")), new TableOptions(), Time, Name);
        Assert.True(table.Next());
        Assert.Contains("Save the file as UTF-8", Assert.Throws<InputException>(() => table.Text(Name)).Message);
    }

    [Fact]
    public void Where_times_are_distinct_one_that_recurs_is_the_second_pass()
    {
        var options = new TableOptions { TimeZone = LocalClock.FindZone("America/New_York"), TimesAreDistinct = true };
        using var table = Open("hour,name\n2019-11-03 01:00,a\n2019-11-03 01:00,b\n", options);
        var times = new List<string>();
        while (table.Next())
        {
            times.Add($"{table.Time(Time)}");
        }

        Assert.Equal(["2019-11-03T05:00:00Z", "2019-11-03T06:00:00Z"], times);
    }

    [Fact]
    public void Ragged_rows_pass_only_on_request()
    {
        using var strict = Open("time,name\nTotal\n");
        Assert.Contains("the row has 1 cell,", Assert.Throws<InputException>(() => strict.Next()).Message);
        using var tolerant = Open("time,name\nTotal\n", new TableOptions { AllowsRaggedRows = true });
        Assert.True(tolerant.Next());
    }

    private TableReader Open(string text, TableOptions? options = null) =>
        TableReader.Open(_scratch.Write("table.csv", text), options ?? new TableOptions(), Time, Name, Count);
}
