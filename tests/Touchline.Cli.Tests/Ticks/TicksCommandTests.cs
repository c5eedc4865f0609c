using System.Text;

namespace Touchline.Cli.Tests.Ticks;

public sealed class TicksCommandTests : IDisposable
{
    private const string Header = "time,instrument,type,price,size,bid,ask";
    private const string Capture = "cme/captures/fx-futures-channel-320-v8.pcap";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [FactNeeding(Needs.Data)]
    public void The_real_capture_gives_its_63_trades_and_the_output_reads_back_as_itself()
    {
        var outcome = Child.RunTouchline("ticks", Checkout.Data(Capture)).Succeeded();
        var trades = outcome.Lines.Select(line => line.Split(',')).Where(cells => cells[2] == "trade").Select(cells => $"{cells[0]},{cells[1]},{cells[3]},{cells[4]}");

        Assert.Equal(File.ReadLines(Checkout.Data("expected/fx-futures-channel-320-trades.csv")).Skip(1), trades);
        Assert.StartsWith("63 trades and ", outcome.Error);
        Assert.Equal(outcome.Output, Child.RunTouchline("ticks", _scratch.Write("again.csv", outcome.Output)).Succeeded().Output);
    }

    [FactNeeding(Needs.Data)]
    public void An_id_is_mapped_and_scaled_and_the_underlying_alone_is_printed()
    {
        var outcome = Child.RunTouchline("ticks", Checkout.Data(Capture), "--map", "175316=eurusd:0.0001", "--underlying", "EUR/USD").Succeeded();
        Assert.Contains("2016-09-27T22:00:00.000951659Z,EUR/USD,trade,1.12595,11,,", outcome.Lines);
        Assert.All(outcome.Lines[1..], line => Assert.Contains(",EUR/USD,", line));
        Assert.Contains("other than EUR/USD left out", outcome.Error);
    }

    [FactNeeding(Needs.Data)]
    public void The_single_packets_of_every_schema_version_are_read()
    {
        var lines = Child.RunTouchline("ticks", Checkout.Data("cme/packets")).Succeeded().Lines;
        Assert.Contains("2015-10-30T19:44:44.846627883Z,13950,trade,207800,11,,", lines);
        Assert.Contains("2016-09-27T22:00:00.442630767Z,175316,trade,11260,1,,", lines);
        Assert.Contains("2018-09-12T13:55:35.670166278Z,170506,trade,12952,2,,", lines);
    }

    [Fact]
    public void Rows_on_standard_input_are_printed_as_they_come_and_a_bad_one_ends_the_run()
    {
        using var child = Child.StartTouchline("ticks", "-", "--underlying", "cl", "--time-zone", "America/Chicago");
        Send("time,price,size\n2020-04-20 13:00:00.5,-37.63,2\n");
        child.AwaitOutput("2020-04-20T18:00:00.500Z,CL,trade,-37.63,2,,\n");
        Send("2020-04-20 13:00:01,1,\n2020-04-20 13:00:02,cheap,1\n");

        var outcome = child.Wait();
        Assert.Equal((1, "2020-04-20T18:00:01Z,CL,trade,1,,,"), (outcome.ExitCode, outcome.Lines[^1]));
        Assert.EndsWith("\nerror: standard input, line 4: the price 'cheap' is not a number. Correct it, or remove the row.\n", outcome.Error);

        void Send(string text)
        {
            child.Input.Write(Encoding.UTF8.GetBytes(text));
            child.Input.Flush();
        }
    }

    [Fact]
    public void Swapped_columns_and_a_backward_order_each_get_a_warning_and_symbols_stay_text()
    {
        var rows = string.Concat(Enumerable.Range(0, 4).Select(i => $"{1_600_000_009 - i},\"=A1,\",1.3,1.2\n"));
        var outcome = Child.RunTouchline("ticks", _scratch.Write("odd.csv", $"time,symbol,bid,ask\n{rows}")).Succeeded();

        Assert.Equal([Header, "2020-09-13T12:26:49Z,\"'=A1,\",quote,,,1.3,1.2"], outcome.Lines[..2]);
        Assert.Contains("warning: 4 of 4 quotes have the bid above the ask", outcome.Error);
        Assert.Contains("warning: 3 of 4 ticks are earlier", outcome.Error);
    }

    [Theory]
    [InlineData("--rules")]
    [InlineData("--layouts")]
    public void An_empty_file_of_settings_gets_a_warning(string flag) => Assert.Contains(
        "a.toml: the file is empty",
        Child.RunTouchline("replay", _scratch.Write("NG.csv", "time,price\n1600783200,2\n"), flag, _scratch.Write("a.toml", "# none\n")).Succeeded().Error);

    [Theory]
    [InlineData("", "name a file to read")]
    [InlineData("a.csv --undrlying CL", "Did you mean --underlying?")]
    [InlineData("a.csv --time-zone Mars", "--time-zone: 'Mars' is no time zone")]
    [InlineData("a.csv --map 7", "--map: '7' is not such as")]
    [InlineData("a.csv --map 7=CL --map 7=NG", "the id 7 is mapped twice")]
    [InlineData("a.csv --columns time,price=Close", "not both")]
    public void A_wrong_call_is_explained(string arguments, string words)
    {
        var outcome = Child.RunTouchline(["ticks", .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(words, outcome.Error);
    }
}
