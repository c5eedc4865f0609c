using Touchline.Pipeline.Threading;

namespace Touchline.Cli.Tests.Run;

public sealed class ConfigFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Keys_are_flags_and_paths_start_from_the_file_and_a_flag_prevails()
    {
        var core = Affinity.AllowedCores()[0];
        var config = _scratch.Write("etc/touchline.toml", $$"""
            listen = ["382=127.0.0.1:0", "386=127.0.0.1:0"]
            clock = "system"
            wait = "block"
            cores = { feed = {{core}}, engine = {{core}} }
            emit = ["touched", "settled"]
            count-fills = true
            lock-memory = false
            gap-distance = 1_000
            latency-log = "run 1.hlog"
            """);
        using var run = new LiveRun("--config", config, "--clock", "feed");

        Assert.Matches($@"\(channel 382 A\), .* \(channel 386 A\); cores feed={core},engine={core},output=any; wait block; clock feed", run.Stop().Error);
        Assert.True(File.Exists(_scratch.PathOf("etc/run 1.hlog")));
    }

    [Theory]
    [InlineData("listn = \"127.0.0.1:0\"", "'listn' is not a setting here. Did you mean")]
    [InlineData("grace = \"soon\"", "grace: 'soon' is not a duration")]
    [InlineData("format = \"xml\"", "format: 'xml' is not a choice")]
    [InlineData("clock = [\"feed\", \"system\"]", "clock: a list is not text")]
    [InlineData("lock-memory = \"yes\"", "lock-memory: 'yes' is not true or false")]
    [InlineData("journal = \"\"", "journal: it is empty")]
    [InlineData("only = [\"EUR/UDS\"]", "EUR/USD")]
    public void A_mistake_is_reported_at_its_line(string line, string message)
    {
        var config = _scratch.Write("touchline.toml", $"# A comment.\n{line}\n");
        var outcome = Child.RunTouchline("run", "--config", config);

        Assert.Equal(1, outcome.ExitCode);
        Assert.StartsWith($"error: {config}, line 2: ", outcome.Error);
        Assert.Contains(message, outcome.Error);
    }

    [FactNeeding(Needs.Data, Needs.NetworkNamespace)]
    public void The_production_sample_starts()
    {
        using var network = new PrivateNetwork();
        using var run = new LiveRun(
            network,
            [
                "--config", Path.Combine(Checkout.Root, "native-config", "touchline.toml"), "--cme-config", Checkout.Data("cme/config-2017.xml"),
                "--journal", _scratch.PathOf("journal"), "--cores", "any", "--wait", "block", "--lock-memory", "false",
                "--interface", "lo", "--interface-b", "lo", "--mold-interface", "lo",
            ]);

        Assert.Equal(18, run.Addresses.Length);
        Assert.Contains("MoldUDP64 session", run.Stop().Error);
    }
}
