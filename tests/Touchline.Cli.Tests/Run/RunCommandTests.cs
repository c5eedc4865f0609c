using System.Text.Json;
using Touchline.Market;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Cli.Tests.Run;

public sealed class RunCommandTests : IDisposable
{
    private const string AnyPort = "127.0.0.1:0";

    private readonly Scratch _scratch = new();
    private readonly string _quotes;

    public RunCommandTests() => _quotes = _scratch.Write("quotes.csv", Quotes.Csv(seconds: 300));

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("block", "INT")]
    [InlineData("yield", "TERM")]
    [InlineData("spin", "TERM")]
    public void A_signal_drains_it_to_the_events_of_a_replay(string wait, string signal)
    {
        using var run = new LiveRun("--listen", AnyPort, "--clock", "feed", "--wait", wait, "--cores", "any");
        Feed("--to", run.Addresses[0]);
        var outcome = run.Process.Stop(signal).Succeeded();

        Assert.Contains("\"touched\"", outcome.Output);
        Assert.Equal(Replayed(), outcome.Output);
        Assert.Matches(@"count +p50 +p99 +p99\.9 +p99\.99 +max\nsocket .*\nfeed .*\nengine .*\noutput .*\n.*\nreceipt-to-event ", outcome.Error);
    }

    [Fact]
    public void Bad_datagrams_are_counted_and_the_next_are_processed()
    {
        using var run = new LiveRun("--listen", AnyPort, "--clock", "feed");
        using var sender = new UdpSender(run.EndPoint);
        sender.Send([]);
        sender.Send(new byte[5]);
        sender.Send(new byte[9000]);
        sender.Send([.. Enumerable.Repeat((byte)0xFF, 200)]);
        Feed("--to", run.Addresses[0]);

        Assert.Equal(Replayed(), run.Stop().Output);
        Assert.Equal(
            [2, 1, 1],
            [run.Counter("feed_short_datagrams"), run.Counter("feed_oversized_datagrams"), run.Counter("feed_malformed_datagrams") + run.Counter("feed_future_packets")]);
    }

    [Fact]
    public void What_one_line_loses_the_other_supplies()
    {
        using var run = new LiveRun("--listen", AnyPort, "--listen-b", AnyPort, "--clock", "feed", "--gap-wait", "1m");
        Feed("--to", run.Addresses[0], "--to-b", run.Addresses[1], "--drop", "30%,0", "--duplicate", "10%", "--reorder", "10%");

        Assert.Equal(Replayed(), run.Stop().Output);
        Assert.InRange(run.Counter("feed_duplicate_packets"), 100, 1000);
    }

    [Fact]
    public void What_both_lines_lose_is_flagged()
    {
        using var run = new LiveRun("--listen", AnyPort, "--clock", "feed", "--emit", "index,feed");
        Feed("--to", run.Addresses[0], "--drop", "2%", "--seed", "3");
        var events = run.Stop().Events;

        var lossless = Indexes(Child.RunTouchline("replay", _quotes).Events).ToDictionary(Time, Value);
        var values = Indexes(events).ToLookup(e => e.TryGetProperty("flags", out _));
        Assert.Contains(events, e => e.GetProperty("type").GetString() == "feed");
        Assert.Contains(values[true], e => Value(e) != lossless[Time(e)]);
        Assert.True(values[false].Count() > 100);
        Assert.All(values[false], e => Assert.Equal(lossless[Time(e)], Value(e)));
    }

    [Fact]
    public void On_the_system_clock_quiet_seconds_close_by_themselves()
    {
        using var run = new LiveRun("--listen", AnyPort, "--rules", _scratch.Write("rules.toml", "[underlying.\"EUR/USD\"]\nweekends = true\n"), "--emit", "index");
        Child.RunTouchline("feed", _scratch.Write("few.csv", Quotes.Csv(seconds: 5)), "--to", run.Addresses[0], "--speed", "max", "--restamp").Succeeded();
        var silentFrom = WallClock.Now;

        run.Process.AwaitOutput($"\"time\":\"{Timestamp.FromUnixSeconds(silentFrom.UnixSeconds + 2)}\"");
        Assert.Contains("index-delay", run.Stop().Error);
    }

    [FactNeeding(Needs.TwoCores)]
    public void Threads_sit_on_the_cores_asked_for()
    {
        var cores = Affinity.AllowedCores();
        using var run = new LiveRun("--listen", AnyPort, "--cores", $"feed={cores[0]},engine={cores[1]},output={cores[1]}", "--wait", "block");

        var threads = Directory.GetDirectories($"/proc/{run.Process.Id}/task")
            .Select(task => (Name: File.ReadAllText($"{task}/comm").Trim(), Task: task))
            .Where(thread => thread.Name.StartsWith("t-", StringComparison.Ordinal) && thread.Name != "t-print")
            .Select(thread => $"{thread.Name} {File.ReadLines($"{thread.Task}/status").Single(line => line.StartsWith("Cpus_allowed_list", StringComparison.Ordinal))}");
        Assert.Equal([$"t-engine+output Cpus_allowed_list:\t{cores[1]}", $"t-feed Cpus_allowed_list:\t{cores[0]}"], threads.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void It_works_on_one_core()
    {
        using var run = Child.Start("taskset", "-c", $"{Affinity.AllowedCores()[0]}", Child.TouchlinePath, "demo", "--duration", "1s");
        var outcome = run.Wait().Succeeded();

        Assert.Matches(@"cores feed=(\d+),engine=\1,output=\1; wait block", outcome.Error);
        Assert.Contains("\"index\"", outcome.Output);
    }

    [Fact]
    public void A_failing_output_stops_it_with_the_cause()
    {
        using var run = Child.Start("sh", "-c", "exec \"$0\" run --listen 0 --clock feed --warm-up 0 >/dev/full", Child.TouchlinePath);
        Feed("--to", run.AwaitError("; clock").Split("listening on ")[1].Split(' ')[0]);
        var outcome = run.Wait();

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("error: cannot write to standard output: No space left on device", outcome.Error);
    }

    [Fact]
    public void A_port_in_use_and_an_absent_core_are_named()
    {
        using var taken = UdpReceiver.Open(new(System.Net.IPAddress.Loopback, 0));
        var (port, core) = (Child.RunTouchline("run", "--listen", $"{taken.EndPoint}"), Child.RunTouchline("run", "--listen", AnyPort, "--cores", "1000"));

        Assert.Equal((1, 1), (port.ExitCode, core.ExitCode));
        Assert.Contains($"cannot listen on {taken.EndPoint}", port.Error);
        Assert.Contains("cannot pin a thread to core 1000", core.Error);
    }

    [Theory]
    [InlineData("--listen 127.0.0.1", "--listen: '127.0.0.1' is not an IPv4 address and port")]
    [InlineData("--listen 7001 --listen 7002", "would both be line A of channel 0")]
    [InlineData("--listen 7001 --snapshots 7001", "127.0.0.1:7001 is given twice")]
    [InlineData("--listen 14382 --listen 14386 --tcp-replay 10000", "must name one of the channels 382, 386")]
    [InlineData("--channel 382", "--channel: this needs --cme-config")]
    [InlineData("--cores fed=1", "Did you mean")]
    [InlineData("--grace 5", "--grace: '5' is not a duration")]
    [InlineData("--clok feed", "--clock")]
    public void A_wrong_call_is_refused(string call, string message)
    {
        var outcome = Child.RunTouchline(["run", .. call.Split(' ')]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    private static IEnumerable<JsonElement> Indexes(JsonElement[] events) => events.Where(e => e.GetProperty("type").GetString() == "index");

    private static string Time(JsonElement e) => e.GetProperty("time").GetString()!;

    private static string Value(JsonElement e) => e.GetProperty("value").GetString()!;

    private string Replayed() => Child.RunTouchline("replay", _quotes).Succeeded().Output;

    private void Feed(params string[] arguments) => Child.RunTouchline(["feed", _quotes, "--speed", "max", .. arguments]).Succeeded();
}
