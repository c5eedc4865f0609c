using System.Diagnostics;
using System.Net.Sockets;
using Touchline.Benchmarks.Harness;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Market;
using Touchline.Operations.Cluster;

namespace Touchline.Benchmarks.Cluster;

/// <summary>The time from killing a leader and its side process until JetStream has the next index value, with the default lease.</summary>
internal sealed class FailoverComparison : IComparison
{
    /// <summary>Each quote closes a second of the feed's clock, so a value is due this often.</summary>
    private const int QuoteMilliseconds = 5;

    public string Name => "failover";

    public IEnumerable<Row> Run(Bench bench)
    {
        _ = LocalCluster.FindServer() ?? throw new MissingException("nats-server is not installed");
        using var cluster = new LocalCluster(arguments => new ProcessStartInfo(bench.Touchline, arguments));
        using var end = new CancellationTokenSource();
        cluster.StartNode(0, "leading");
        var market = Task.Factory.StartNew(() => SendQuotes(cluster, end.Token), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        List<double> pauses = [];
        try
        {
            for (var (round, position) = (0, 1L); round < (bench.IsQuick ? 2 : 9); round++)
            {
                cluster.StartNode((round + 1) % 2, "standing by");
                position = AwaitEvent(cluster, PassStored(cluster, position) + 50);
                var start = Stopwatch.GetTimestamp();
                cluster.Kill(round % 2);

                // What the old leader had on its way is stored long before the lease runs out.
                Thread.Sleep(100);
                position = AwaitEvent(cluster, PassStored(cluster, position));
                pauses.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }
        }
        finally
        {
            end.Cancel();
            market.Wait();
        }

        return [new Row(Name, Bench.Median(pauses), null, "ms") { Limit = 1000, Details = [("worst_ms", pauses.Max())] }];
    }

    private static long PassStored(LocalCluster cluster, long position)
    {
        while (cluster.ReadEvent(position).Position > 0)
        {
            position++;
        }

        return position;
    }

    private static long AwaitEvent(LocalCluster cluster, long position)
    {
        for (var clock = Stopwatch.StartNew(); cluster.ReadEvent(position).Position == 0; Thread.Sleep(2))
        {
            if (clock.Elapsed > TimeSpan.FromSeconds(30))
            {
                throw new BenchException($"event {position} was never published");
            }
        }

        return position;
    }

    private static void SendQuotes(LocalCluster cluster, CancellationToken end)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        var encoder = new MdpEncoder(packet =>
        {
            foreach (var address in cluster.Addresses)
            {
                socket.SendTo(packet, address);
            }
        });
        encoder.Accept(new Input(new InstrumentDefinition(0, new Symbol("EUR/USD"))));
        for (var time = Timestamp.Parse("2026-01-13T14:50:00Z"); !end.WaitHandle.WaitOne(QuoteMilliseconds); time = time.AddNanos(Timestamp.NanosPerSecond))
        {
            var bid = new Price(1_100_000_000 + (time.UnixSeconds % 7 * 10_000));
            encoder.Accept(new Input(Tick.Quote(time, 0, bid, new(bid.Nanos + 100_000), 1, 1)));
            encoder.Flush();
        }
    }
}
