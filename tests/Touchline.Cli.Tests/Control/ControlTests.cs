using System.Text.Json;
using Touchline.Cli.Tests.Events;
using Touchline.Cli.Tests.Run;
using Touchline.Journal;

namespace Touchline.Cli.Tests.Control;

/// <summary>An operator's work from the command line, on a market that rises a pip a second.</summary>
public sealed class ControlTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Journal => _scratch.PathOf("journal");

    [Fact]
    public void An_outage_is_held_audited_and_settled_rules_change_under_way_and_the_journal_replays_byte_for_byte()
    {
        var (ticks, rules) = (_scratch.Write("ticks.csv", Quotes.Csv(seconds: 150)), _scratch.Write("rules.toml", "# none yet"));
        using var processor = Processor.Start(Journal, "--on-doubt", "hold", "--rules", rules, "--only", "EUR/USD");
        processor.Feed(ticks, "--until-packet", "40").Feed(ticks, "--from-packet", "80");
        processor.Child.AwaitOutput("\"time\":\"2024-03-05T17:02:28Z\"");

        var held = Of("held", Control("status")).Select(each => Text(each, "contract")).ToArray();
        var audit = Child.RunTouchline("audit", Journal, "--against", ticks).Succeeded();
        Assert.Equal(2, held.Length);
        Assert.Equal(0, Assert.Single(Of("stretch", audit)).GetProperty("missing").GetInt32());
        Assert.Equal(["held", "held", "open", "open"], Of("contract", audit).Select(each => Text(each, "state")).Order());

        Assert.Equal("voided", Text(Assert.Single(Control("void", held[0], "--reason", "a \"test\", <b>", "--by", "desk 2").Events), "type"));
        var settled = Control("settle", "--against", ticks, "--reason", "line outage").Events;
        Assert.Equal(["audit", "clear", "clear"], settled.Select(each => Text(each, "reason")).Order());
        Assert.Equal("250.00", Text(settled.Single(each => Text(each, "contract") == held[1]), "long"));
        Assert.Equal("halt", Text(Assert.Single(Control("halt", "eurusd", "--reason", "drill").Events), "reason"));

        File.WriteAllText(rules, "relist = maybe");
        processor.Child.Signal("HUP");
        processor.Child.AwaitError("the rules in force stay");
        File.WriteAllText(rules, "holidays.storm = 2024-03-07");
        processor.Child.Signal("HUP");
        processor.Child.AwaitError("holidays.storm was not set");
        Assert.Contains("relist was true and is now false", Control("rules", _scratch.Write("other.toml", "relist = false"), "--reason", "new filing").Error);
        var printed = processor.Child.Stop().Succeeded().Lines;

        Assert.Equal("resume", Text(Assert.Single(Control("resume", "EUR/USD", "--reason", "with no processor running").Events), "reason"));
        var (stored, log) = (Processor.Stored(Journal), Control("log").Events);
        Assert.Equal(printed, stored[..^1]);
        Assert.Equal(stored, Child.RunTouchline("replay", Journal).Succeeded().Lines);
        Assert.Equal(["halt", "rules", "rules", "resume"], log[^4..].Select(each => Text(each, "action")));

        var heldAt = Text(JsonDocument.Parse(stored.First(line => line.Contains("\"held\"") && line.Contains(held[0]))).RootElement, "time");
        var explained = Assert.Single(Child.RunTouchline("explain", Journal, "--underlying", "EUR/USD", "--at", heldAt).Succeeded().Events);
        var decision = explained.GetProperty("decisions").EnumerateArray().First();
        Assert.Equal(("void", "a \"test\", <b>"), (Text(decision, "action"), Text(decision, "reason")));
        Assert.StartsWith("desk 2 (", Text(decision, "by"));
    }

    [Fact]
    public void A_wrong_decision_is_refused_with_its_cause_and_changes_nothing()
    {
        using (var processor = Processor.Start(Journal).Feed(_scratch.Write("ticks.csv", Quotes.Csv(seconds: 9))))
        {
            processor.Child.AwaitOutput("\"listed\"");
            processor.Child.Stop().Succeeded();
        }

        var last = EventFollower.FindLastSeq(Journal);
        var open = Text(Child.RunTouchline("events", Journal, "--emit", "listed").Events[0], "contract");
        (int Status, string Cause, string[] Call)[] wrong =
        [
            (2, "say why with --reason", ["halt", "CL"]),
            (2, "either contracts and --value, or --against", ["settle", open, "--reason", "x"]),
            (1, "Did you mean EUR/USD?", ["halt", "eurusdd", "--reason", "x"]),
            (1, "open, not held", ["settle", open, "--value", "1.08", "--reason", "x"]),
            (1, "no contract with this id", ["void", open, "nothing", "--reason", "x"]),
            (1, "line 1", ["rules", _scratch.Write("bad.toml", "relst = true"), "--reason", "x"]),
        ];
        foreach (var (status, cause, call) in wrong)
        {
            var outcome = Child.RunTouchline(["control", Journal, .. call]);
            Assert.True(outcome.ExitCode == status && outcome.Error.Contains(cause), outcome.Error);
        }

        Assert.Equal(last, EventFollower.FindLastSeq(Journal));
        if (Environment.IsPrivilegedProcess)
        {
            Child.Run("chown", "-R", "65534", Journal).Succeeded();
            Assert.Contains("only the journal's owner", Child.RunTouchline("control", Journal, "halt", "CL", "--reason", "x").Error);
        }
    }

    public void Dispose() => _scratch.Dispose();

    internal static string Text(JsonElement element, string name) => element.GetProperty(name).GetString()!;

    internal static JsonElement[] Of(string type, Outcome outcome) => [.. outcome.Events.Where(each => Text(each, "type") == type)];

    private Outcome Control(params string[] arguments) => Child.RunTouchline(["control", Journal, .. arguments]).Succeeded();
}
