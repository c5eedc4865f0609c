namespace Touchline.Cli.Tests.Run;

/// <summary>What is particular to <c>--receive ring</c>. <see cref="MulticastTests"/> holds it to the same results as a socket.</summary>
public sealed class ReceiveRingTests : IDisposable
{
    private const string Group = "239.1.1.1:14310";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [TheoryNeeding(Needs.NetworkNamespace)]
    [InlineData("block")]
    [InlineData("yield")]
    public void Laps_of_the_ring_lose_nothing_and_allocate_nothing(string wait)
    {
        var quotes = _scratch.Write("quotes.csv", Quotes.Csv(seconds: 100));
        using var network = new PrivateNetwork();
        using var run = new LiveRun(
            network, "--listen", Group, "--receive", "ring", "--receive-buffer", "256KiB", "--clock", "feed", "--wait", wait, "--warm-up", "1m");

        // All the packets fit the ring, so the result does not hang on the scheduler. Their copies go round it again.
        for (var lap = 1; lap <= 3; lap++)
        {
            network.Run(Child.TouchlinePath, "feed", quotes, "--to", Group, "--speed", "max").Succeeded();
            run.AwaitFreshCounters();
        }

        Assert.Equal(Child.RunTouchline("replay", quotes).Output, run.Stop().Output);
        Assert.Equal(3 * run.Counter("feed_packets"), run.Counter("feed_line_a_packets"));
        Assert.Equal([0, 0], [run.Counter("kernel_drops"), run.Counter("allocated_bytes")]);
        Assert.True(run.Counter("feed_line_a_packets") > 2 * 128);
    }

    [FactNeeding(Needs.NetworkNamespace)]
    public void Packets_that_find_the_ring_full_are_counted()
    {
        var quotes = _scratch.Write("quotes.csv", Quotes.Csv(seconds: 100));
        using var network = new PrivateNetwork();
        using var whole = new LiveRun(network, "--listen", Group, "--clock", "feed");
        using var stalled = new LiveRun(network, "--listen", Group, "--receive", "ring", "--receive-buffer", "64KiB", "--clock", "feed");
        stalled.Process.Signal("STOP");
        network.Run(Child.TouchlinePath, "feed", quotes, "--to", Group, "--speed", "max").Succeeded();
        stalled.Process.Signal("CONT");
        stalled.Stop();
        whole.Stop();

        Assert.Equal(32, stalled.Counter("feed_line_a_packets"));
        Assert.Equal(whole.Counter("feed_line_a_packets") - 32, stalled.Counter("kernel_drops"));
    }

    [FactNeeding(Needs.NetworkNamespace)]
    public void Without_the_capability_it_says_which_is_missing()
    {
        using var network = new PrivateNetwork();

        var outcome = network.Run("unshare", "-U", Child.TouchlinePath, "run", "--listen", Group, "--receive", "ring");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("needs CAP_NET_RAW", outcome.Error);
    }

    [Fact]
    public void A_unicast_address_is_refused()
    {
        var outcome = Child.RunTouchline("run", "--listen", "127.0.0.1:14310", "--receive", "ring");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("127.0.0.1:14310 is not a multicast group", outcome.Error);
    }
}
