using System.Net;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;
using Touchline.Platform.Network;
using Touchline.Simulation;
using Touchline.Simulation.Exchange;

namespace Touchline.Cli.Tests.Run;

public sealed class AllocationTests : IDisposable
{
    private static readonly SimulationSettings Market = new(Timestamp.Parse("2026-01-13T14:00:00Z")) { TicksPerSecond = 1000, Volatility = 10 };

    private readonly Scratch _scratch = new();
    private readonly UdpReceiver _subscriber = UdpReceiver.Open(new IPEndPoint(IPAddress.Loopback, 0));

    public void Dispose()
    {
        _subscriber.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void Ten_million_ticks_from_socket_to_output_allocate_nothing_in_the_whole_process()
    {
        using var run = StartWithEverythingOn();
        using var exchange = new ExchangeChannel(new(0, [new(run.EndPoint, new LineFaults())]) { Speed = ExchangeSettings.MaxSpeed }, Assert.Fail);
        Send(exchange, run, ticks: 10_000_000);
        var outcome = run.Stop();

        Assert.Equal([0, 0], [run.Counter("allocated_bytes"), run.Counter("garbage_collections")]);
        var taken = CountersFile.Read(run.CountersPath).Metrics.Where(metric => metric.Name.StartsWith("engine_", StringComparison.Ordinal));
        Assert.Equal(10_000_000, taken.Where(metric => metric.Name != "engine_late").Sum(metric => metric.Value));
        Assert.All(["index", "listed", "alert", "touched", "settled"], type => Assert.Contains($"\"type\":\"{type}\"", outcome.Output));
        Assert.Contains("\n0 bytes allocated once warm, and 0 garbage collections.", outcome.Error);
    }

    [Fact]
    public void Nor_do_loss_and_recovery()
    {
        var server = FreePort();
        using var run = StartWithEverythingOn(
            "--listen-b", "0", "--snapshots", "0", "--definitions", "0", "--tcp-replay", $"{server}", "--gap-wait", "2ms", "--replay-timeout", "1m");
        var (addresses, faults) = (Array.ConvertAll(run.Addresses, IPEndPoint.Parse), new LineFaults { Drop = 0.05, Duplicate = 0.05, Reorder = 0.05 });
        var settings = new ExchangeSettings(0, [new(addresses[0], faults), new(addresses[1], faults)])
        {
            Speed = ExchangeSettings.MaxSpeed,
            Snapshots = addresses[2],
            Definitions = addresses[3],
            LoopInterval = TimeSpan.FromMilliseconds(20),
            Replay = server,
        };
        using var exchange = new ExchangeChannel(settings, Assert.Fail);
        Send(exchange, run, ticks: 100_000);
        var outcome = run.Stop();

        Assert.Equal([0, 0, 0], [run.Counter("allocated_bytes"), run.Counter("garbage_collections"), run.Counter("feed_lost_packets")]);
        Assert.True(run.Counter("feed_recovered_packets") > 0);
        Assert.DoesNotContain("\"flags\"", outcome.Output);
    }

    [Fact]
    public void The_watch_that_says_so_sees_a_single_small_object()
    {
        var watch = new AllocationWatch();
        watch.Start();
        GC.KeepAlive(new byte[1]);
        watch.Sample();
        watch.Sample();

        Assert.True(watch.Bytes > 0);
    }

    private static IPEndPoint FreePort()
    {
        using var probe = new System.Net.Sockets.TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return (IPEndPoint)probe.LocalEndpoint;
    }

    private static void Send(ExchangeChannel exchange, LiveRun run, int ticks)
    {
        for (var market = new SimulatedMarket(Market); exchange.Ticks < ticks;)
        {
            exchange.Accept(market.Next());
        }

        exchange.Close();
        run.AwaitCounter("feed_packets", exchange.LastSent);
        run.AwaitFreshCounters();
    }

    private LiveRun StartWithEverythingOn(params string[] more) => new(
    [
        "--listen", "0", "--clock", "feed", "--warm-up", "1m", "--latency-log", _scratch.PathOf("run.hlog"),
        "--journal", _scratch.PathOf("journal"), "--journal-max-size", "100MiB", "--mold", $"{_subscriber.EndPoint}", "--mold-requests", "0", .. more,
    ]);
}
