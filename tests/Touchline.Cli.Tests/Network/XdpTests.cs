using Touchline.Cli.Tests.Run;

namespace Touchline.Cli.Tests.Network;

/// <summary><c>--receive xdp</c> on a veth pair, whose driver runs XDP programs itself as a card's does, but has no zero copy.</summary>
public sealed class XdpTests : IDisposable
{
    private const string LineA = "239.1.1.1:14310", LineB = "239.1.1.2:15310";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [FactNeeding(Needs.Root)]
    public void Laps_of_the_buffer_give_the_events_of_a_replay_and_other_traffic_passes()
    {
        var quotes = _scratch.Write("quotes.csv", Quotes.Csv(seconds: 100));
        using var exchange = PrivateNetwork.AsRoot();
        using var host = exchange.AddNeighbour();
        using var run = Listen(host, "--listen", LineB, "--receive-buffer", "256KiB", "--warm-up", "1m");
        using var bystander = new LiveRun(host, "--listen", "192.0.2.2:14310", "--clock", "feed");

        // Each pass fits the buffer's 128 frames, which the two lines share. The passes together go round it twice.
        foreach (var to in (string[])[LineA, LineB, LineA, "192.0.2.2:14310"])
        {
            exchange.Run(Child.TouchlinePath, "feed", quotes, "--to", to, "--interface", "wire", "--speed", "max").Succeeded();
            run.AwaitFreshCounters();
        }

        var replay = Child.RunTouchline("replay", quotes).Output;
        Assert.Equal(replay, bystander.Stop().Output);
        Assert.Equal(replay, run.Stop().Output);
        var packets = bystander.Counter("feed_packets");
        Assert.Equal([2 * packets, packets], [run.Counter("feed_line_a_packets"), run.Counter("feed_line_b_packets")]);
        Assert.Equal([0, 0], [run.Counter("kernel_drops"), run.Counter("allocated_bytes")]);
        Assert.True(3 * packets > 2 * 128);
    }

    [FactNeeding(Needs.Root, "tcpreplay")]
    public void Every_queue_is_read_and_packets_that_find_theirs_full_are_counted()
    {
        // Each frame comes from another port, so the frames spread over both queues.
        var capture = _scratch.PathOf("frames.pcap");
        TestFrame.WriteCapture(capture, Enumerable.Range(1, 200).Select(at => new TestFrame { FromPort = (ushort)at }.Numbered(at)));
        using var exchange = PrivateNetwork.AsRoot();
        using var host = exchange.AddNeighbour(queues: 2);
        using var run = Listen(host, "--receive-buffer", "64KiB");

        run.Process.Signal("STOP");
        exchange.Run("tcpreplay", "--intf1=wire", "--pps=4000", capture).Succeeded();
        run.Process.Signal("CONT");
        run.Stop();

        Assert.Equal([2 * 32, 200 - (2 * 32)], [run.Counter("feed_line_a_packets"), run.Counter("kernel_drops")]);
    }

    [FactNeeding(Needs.Root)]
    public void One_process_has_the_interface_and_a_kill_detaches_its_program()
    {
        using var exchange = PrivateNetwork.AsRoot();
        using var host = exchange.AddNeighbour();
        using var first = Listen(host);
        Assert.Contains(" xdp ", Link());
        Assert.Contains("wire has an XDP program already", host.Run(Child.TouchlinePath, ["run", .. Flags([])]).Error);

        first.Process.Stop("KILL");
        Assert.DoesNotContain("xdp", Link());

        using var second = Listen(host);
        second.Stop();
        Assert.DoesNotContain("xdp", Link());

        string Link() => host.Run("ip", "link", "show", "wire").Succeeded().Output;
    }

    [FactNeeding(Needs.Root, "setpriv")]
    public void The_documented_capabilities_are_enough_and_a_missing_one_is_named()
    {
        using var network = PrivateNetwork.AsRoot();
        using var granted = Start("+bpf,+net_admin,+net_raw,+ipc_lock");
        granted.AwaitError("listening");
        granted.Stop().Succeeded();

        using var refused = Start("+net_raw");
        Assert.Equal(1, refused.Wait().ExitCode);
        Assert.Contains("XDP needs CAP_BPF, CAP_NET_ADMIN and CAP_NET_RAW", refused.Error);

        Child Start(string capabilities) => network.Start(
            "setpriv",
            [$"--bounding-set=-all,+dac_override,{capabilities}", Child.TouchlinePath, "run", "--listen", LineA, "--receive", "xdp", "--warm-up", "0"]);
    }

    private static string[] Flags(string[] more) => ["--listen", LineA, "--interface", "wire", "--clock", "feed", "--receive", "xdp", .. more];

    private static LiveRun Listen(PrivateNetwork host, params string[] more) => new(host, Flags(more));
}
