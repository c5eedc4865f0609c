using System.Globalization;
using System.IO.Compression;
using System.Text.Json;

namespace Touchline.Cli.Tests.Explain;

public sealed class ExplainCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    [FactNeeding(Needs.Data)]
    public void Explain_and_replay_agree_on_a_thousand_random_seconds_and_on_every_contract()
    {
        string[] week = [Checkout.Data("ticks/eurusd-2014-05-04-week.csv.gz"), "--underlying", "EUR/USD"];
        var replayed = Child.RunTouchline(["replay", .. week, "--emit", "index,listed,touched,settled"]).Succeeded().Lines;
        var isIndex = replayed.ToLookup(line => line.Contains("\"type\":\"index\"", StringComparison.Ordinal));
        var (values, contracts) = (isIndex[true].ToArray(), isIndex[false].ToLookup(line => Text(Json(line), "time")));
        new Random(1).Shuffle(values);
        var chosen = values[..1_000].Select(Json).ToDictionary(each => Text(each, "time"));
        var seconds = chosen.Keys.Union(contracts.Select(group => group.Key)).ToArray();

        var proofs = Child.RunTouchline(["explain", .. week, .. seconds.SelectMany(second => new[] { "--at", second })]).Succeeded().Events;

        Assert.Equal(seconds.Order(), proofs.Select(proof => Text(proof, "time")));
        Assert.All(proofs, proof =>
        {
            var kept = proof.GetProperty("ticks").EnumerateArray().Where(tick => Text(tick, "use") == "kept");
            var mean = kept.Average(tick => (Number(tick, "bid") + Number(tick, "ask")) / 2);
            Assert.Equal(Number(proof, "value"), Math.Round(mean, 5, MidpointRounding.AwayFromZero));
            Assert.Equal(contracts[Text(proof, "time")], proof.GetProperty("events").EnumerateArray().Select(each => each.GetRawText()));
            Assert.Equal(Summary(chosen.GetValueOrDefault(Text(proof, "time"), proof)), Summary(proof));
        });
    }

    [FactNeeding(Needs.Data)]
    public void A_rules_file_alone_gives_gold_an_index_and_touch_brackets()
    {
        var ticks = Child.RunTouchline("ticks", Checkout.Data("ticks/lean/gc")).Succeeded().Lines.Skip(1).Select(line => line.Split(','));
        var plain = _scratch.Write("gold.csv", "time,symbol,price\n" + string.Concat(ticks.Select(row => $"{row[0]},{row[1]},{row[3]}\n")));
        string[] gold = [plain, "--rules", Path.Combine(Checkout.Root, "docs/examples/gold.toml")];

        var events = Child.RunTouchline(["replay", .. gold]).Succeeded().Events.ToLookup(each => Text(each, "type"));
        var touch = events["touched"].First();
        var proof = Child.RunTouchline(["explain", .. gold, "--underlying", "GC", "--at", Text(touch, "time")]).Succeeded().Events[0];

        Assert.InRange(events["index"].Count(), 86_000, 86_400);
        Assert.Equal(4 + events["touched"].Count(), events["listed"].Count(each => Text(each, "kind") == "touch-bracket"));
        Assert.Equal(("2013-12", Text(touch, "value")), (Text(proof, "month"), Text(proof, "value")));
        Assert.All(proof.GetProperty("ticks").EnumerateArray(), tick => Assert.Equal("GCZ13", Text(tick, "symbol")));
    }

    [Fact]
    public void The_page_shows_the_cuts_the_rejected_the_arithmetic_and_the_contracts()
    {
        var page = Explain("2020-09-22T10:00:02-04:00", "--format", "table").Succeeded().Output;

        Assert.Contains("hold 14 midpoints. That is at least 10, so all are taken.\n30% of 14 is 4.2, so 4 are cut from each end.", page);
        Assert.Matches(@"14 +2020-09-22T14:00:00.900Z +1.11960 +1.11970 +1.11965 +cut high +2020-09-22T14:00:00.100Z", page);
        Assert.Contains("0.002 wide, over the limit of 0.001", page);
        Assert.Contains("the bid is above the ask", page);
        Assert.Contains(
            "sum of the 6 kept: 6.63580\n  divided by 6: 1.10596666666...\n  rounded to 5 decimals, halves away from zero: 1.10597", page);
        Assert.Contains("This value decided no contract.", page);
    }

    [Fact]
    public void The_csv_has_a_row_for_each_tick()
    {
        var rows = Explain("2020-09-22T14:00:01Z", "--format", "csv").Succeeded().Lines;

        Assert.Equal(1 + 14 + 2, rows.Length);
        Assert.Equal(
            "2020-09-22T14:00:01Z,2020-09-22T14:00:00.900Z,,EUR/USD,1.20000,1.10000,,rejected,crossed,"
                + "EUR/USD,6,6.63580,1.10596666666,1.10597",
            rows[^1]);
    }

    [Fact]
    public void Other_months_and_spreads_are_shown_as_rejected_and_a_warm_month_is_traced_after_its_roll()
    {
        var rows = Enumerable.Repeat("2014-02-26T21:59:58Z,SIH4,21\n2014-02-26T21:59:58Z,SIK4,22\n", 25)
            .Append("2014-02-26T21:59:59Z,SIH4-SIK4,-1\n");
        var file = _scratch.Write("si.csv", "time,symbol,price\n" + string.Concat(rows));

        var proofs = Child.RunTouchline(
            "explain", file, "--underlying", "SI", "--at", "2014-02-26T22:00:00Z", "--at", "2014-02-26T22:00:01Z", "--until",
            "2014-02-27T00:00:00Z").Succeeded().Events;

        Assert.Equal(["SIH4", "SIK4"], proofs.Select(proof => Symbols(proof, "ticks").Single()));
        Assert.Equal(["SIK4", "SIH4-SIK4"], Symbols(proofs[0], "rejected"));
        Assert.Equal(["SIH4-SIK4"], Symbols(proofs[1], "rejected"));
    }

    [Fact]
    public void A_journal_is_explained_as_it_is_replayed()
    {
        var fixture = Path.Combine(Checkout.Root, "tests/Touchline.Cli.Tests/Events/Fixtures/v1");
        foreach (var packed in Directory.GetFiles(fixture, "*.journal.gz"))
        {
            using var bytes = new GZipStream(File.OpenRead(packed), CompressionMode.Decompress);
            using var file = File.Create(_scratch.PathOf(Path.GetFileNameWithoutExtension(packed)));
            bytes.CopyTo(file);
        }

        var replayed = Child.RunTouchline("replay", _scratch.Folder, "--underlying", "eurusd", "--emit", "index,touched").Succeeded()
            .Events;
        var touch = replayed.First(each => Text(each, "type") == "touched");
        var proof = Child.RunTouchline("explain", _scratch.Folder, "--underlying", "eurusd", "--at", Text(touch, "time")).Succeeded()
            .Events[0];

        Assert.All(replayed, each => Assert.Equal("EUR/USD", Text(each, "underlying")));
        Assert.Equal(touch.GetRawText(), proof.GetProperty("events")[0].GetRawText());
    }

    [Theory]
    [InlineData("2020-09-22T14:00:00Z", 1, "The first value is at 2020-09-22T14:00:01Z")]
    [InlineData("2020-09-22T14:01:00Z", 1, "add --until 2020-09-22T14:01:00Z")]
    [InlineData("2020-09-26T14:00:00Z", 1, "it is the weekend")]
    [InlineData("2020-09-22T14:00:01.5Z", 2, "whole seconds")]
    public void A_second_without_a_value_is_told_why(string second, int status, string words)
    {
        var outcome = Explain(second);

        Assert.Equal((status, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(words, outcome.Error);
    }

    public void Dispose() => _scratch.Dispose();

    private static JsonElement Json(string line) => JsonSerializer.Deserialize<JsonElement>(line);

    private static string Text(JsonElement each, string name) => each.GetProperty(name).ToString();

    private static decimal Number(JsonElement each, string name) => decimal.Parse(Text(each, name), CultureInfo.InvariantCulture);

    private static string Summary(JsonElement value) =>
        $"{Text(value, "value")} {Text(value, "samples")} {Text(value, "basis")} "
        + $"{(value.TryGetProperty("flags", out var flags) ? flags : "")}";

    private static IEnumerable<string> Symbols(JsonElement proof, string list) =>
        proof.GetProperty(list).EnumerateArray().Select(tick => Text(tick, "symbol")).Distinct();

    /// <summary>Fourteen good quotes, the last of them late, a wide one and a crossed one.</summary>
    private Outcome Explain(string second, params string[] flags)
    {
        var quotes = Enumerable.Range(1, 14).Select(at => string.Create(
            CultureInfo.InvariantCulture,
            $"2020-09-22T14:00:00.{(at == 14 ? 1 : 9)}Z,{1.1m + (at * at * 0.0001m)},{1.1001m + (at * at * 0.0001m)}\n"));
        var file = _scratch.Write(
            "quotes.csv",
            $"time,bid,ask\n{string.Concat(quotes)}2020-09-22T14:00:00.9Z,1.1,1.102\n"
                + "2020-09-22T14:00:00.9Z,1.2,1.1\n2020-09-22T14:00:05Z,1.1,1.1\n");
        return Child.RunTouchline(["explain", file, "--underlying", "eurusd", "--at", second, .. flags]);
    }
}
