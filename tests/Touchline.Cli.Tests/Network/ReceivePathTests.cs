using Touchline.Cli.Tests.Run;

namespace Touchline.Cli.Tests.Network;

/// <summary>The ring and XDP pass the kernel's IP and UDP code by, so a socket is their judge: all three must hear the same frames.</summary>
public sealed class ReceivePathTests : IDisposable
{
    private static readonly TestFrame[] Heard =
    [
        new(),
        new() { Tag = "8100A000" },
        new() { Tag = "88A8E000" },
        new() { IpOptions = "01010100" },
        new() { Tag = "81002000", IpOptions = string.Concat(Enumerable.Repeat("01", 40)) },
        new() { UdpChecksumError = null },
        new() { Fragment = 0x4000 },
    ];

    private static readonly TestFrame[] Damaged =
        [new() { IpChecksumError = 1 }, new() { Tag = "8100A000", IpChecksumError = 0x100 }, new() { UdpChecksumError = 1 }, new() { IpVersion = 5 }];

    private static readonly TestFrame[] ForOthers =
    [
        new() { Tag = "81000007" },
        new() { To = "239.1.1.2:14310" },
        new() { To = "239.1.1.1:14311" },
        new() { From = "192.0.2.9" },
        new() { Fragment = 0x0010 },
    ];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [TheoryNeeding(Needs.NetworkNamespace, "tcpreplay")]
    [InlineData("socket")]
    [InlineData("ring")]
    public void Priority_tags_and_options_are_heard_and_damage_and_other_traffic_are_not(string path) =>
        Check(new PrivateNetwork(), path, [.. ForOthers, new() { EthernetAddress = "020000000099" }]);

    [FactNeeding(Needs.Root, "tcpreplay")]
    public void Xdp_hears_the_same() => Check(PrivateNetwork.AsRoot(), "xdp", ForOthers);

    private void Check(PrivateNetwork network, string path, TestFrame[] forOthers)
    {
        // A frame that should go unheard is numbered far ahead, where it would show as a gap.
        var capture = _scratch.PathOf("frames.pcap");
        TestFrame.WriteCapture(
            capture, [.. Damaged.Concat(forOthers).Select(frame => frame.Numbered(1000)), .. Heard.Select((frame, at) => frame.Numbered(at + 1))]);
        using var exchange = network;
        using var host = exchange.AddNeighbour();
        using var run = new LiveRun(
            host, "--listen", TestFrame.Group, "--source", TestFrame.Sender, "--interface", "wire", "--clock", "feed", "--receive", path);

        exchange.Run("tcpreplay", "--intf1=wire", "--topspeed", capture).Succeeded();
        run.AwaitCounter("feed_line_a_packets", Heard.Length);
        run.Stop();

        Assert.Equal([Heard.Length, Heard.Length, 0], [run.Counter("feed_line_a_packets"), run.Counter("feed_packets"), run.Counter("feed_gaps")]);
        Assert.True(path == "socket" || run.Counter("kernel_drops") == Damaged.Length, $"{run.Counter("kernel_drops")} drops were counted.");
    }
}
