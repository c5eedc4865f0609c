using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using Touchline.Cli.Tests.Run;

namespace Touchline.Cli.Tests.Replay;

public sealed class ReplayCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [FactNeeding(Needs.Data)]
    public void The_recorded_week_gives_every_expected_value_and_contract_event()
    {
        var outcome = Child.RunTouchline("replay", Checkout.Data("ticks/eurusd-2014-05-04-week.csv.gz"), "--underlying", "eurusd").Succeeded();
        var events = outcome.Lines.Select(line => JsonNode.Parse(line)!.AsObject()).ToLookup(e => $"{e["type"]}");

        using var values = new StreamReader(new GZipStream(File.OpenRead(Checkout.Data("expected/eurusd-week-index.csv.gz")), CompressionMode.Decompress));
        Assert.Equal(values.ReadToEnd().TrimEnd().ReplaceLineEndings("\n").Split('\n')[1..], events["index"].Select(e => $"{e["time"]},{e["value"]},{e["samples"]}"));
        Assert.Equal(
            Comparable(File.ReadLines(Checkout.Data("expected/eurusd-week-contracts.jsonl")).Select(line => JsonNode.Parse(line)!.AsObject())),
            Comparable([.. events["listed"], .. events["touched"], .. events["settled"]]));

        static IEnumerable<string> Comparable(IEnumerable<JsonObject> events) => events
            .Select(e => string.Join(' ', e.Where(field => field.Key is not ("seq" or "contract" or "flags")).Select(field => $"{field.Key}={field.Value}").Order()))
            .Order();
    }

    [Theory]
    [InlineData("2024-03-05T17:01:00Z,EUR/USD,oops,1.1", "oops")]
    [InlineData("2024-03-16T17:01:00Z,EUR/USD,1.1,1.1", "ten days")]
    public void A_bad_row_stops_it_with_its_line_after_all_that_came_before(string row, string cause)
    {
        var good = Child.RunTouchline("replay", _scratch.Write("good.csv", Quotes.Csv(seconds: 20)));
        var bad = Child.RunTouchline("replay", _scratch.Write("bad.csv", $"{Quotes.Csv(seconds: 20)}{row}\n"));

        Assert.Equal(1, bad.ExitCode);
        Assert.Matches($@"bad\.csv, line 82\b.*{cause}", bad.Error);
        Assert.Contains("\"index\"", bad.Output);
        Assert.Equal(good.Output, bad.Output);
    }

    [Theory]
    [InlineData("2024-03-05T17:00:10Z")]
    [InlineData("2024-03-05T17:10:00Z")]
    public void Until_ends_the_clock_before_or_after_the_last_tick(string until)
    {
        var outcome = Child.RunTouchline("replay", _scratch.Write("quotes.csv", Quotes.Csv(seconds: 100)), "--until", until, "--emit", "index").Succeeded();

        Assert.Equal(until, outcome.Events[^1].GetProperty("time").GetString());
    }

    [Fact]
    public void Emit_changes_no_sequence_number()
    {
        var quotes = _scratch.Write("quotes.csv", Quotes.Csv(seconds: 200));
        var some = Child.RunTouchline("replay", quotes, "--emit", "touched,indicative").Lines.ToLookup(line => line.Contains("\"seq\""));

        Assert.NotEmpty(some[true]);
        Assert.NotEmpty(some[false]);
        Assert.Equal(Child.RunTouchline("replay", quotes).Lines.Where(line => line.Contains("\"touched\"")), some[true]);
    }

    [Fact]
    public void Events_come_while_standard_input_is_still_open()
    {
        using var replay = Child.StartTouchline("replay", "-");
        replay.Input.Write(Encoding.UTF8.GetBytes(Quotes.Csv(seconds: 1000)));
        replay.Input.Flush();

        replay.AwaitOutput("2024-03-05T17:16:39Z");
        Assert.Equal(0, replay.Wait().ExitCode);
    }

    [FactNeeding("script")]
    public void A_terminal_shows_progress()
    {
        var quotes = _scratch.Write("quotes.csv", Quotes.Csv(seconds: 1000));
        var shown = Child.Run("script", "-qec", $"'{Child.TouchlinePath}' replay '{quotes}' >/dev/null", "/dev/null").Succeeded().Output;

        Assert.Matches(@"\] +\d+%  at 2024-03-05T17:", shown);
        Assert.DoesNotContain("%", Child.RunTouchline("replay", quotes).Error);
    }

    [Fact]
    public void A_reader_that_leaves_early_is_no_error()
    {
        var quotes = _scratch.Write("quotes.csv", Quotes.Csv(seconds: 5000));
        var outcome = Child.Run("bash", "-o", "pipefail", "-c", "\"$0\" replay \"$1\" | head -1", Child.TouchlinePath, quotes);

        Assert.Equal((0, 1), (outcome.ExitCode, outcome.Lines.Length));
        Assert.All(outcome.Error.TrimEnd().Split('\n'), notice => Assert.StartsWith($"{quotes}: ", notice));
    }
}
