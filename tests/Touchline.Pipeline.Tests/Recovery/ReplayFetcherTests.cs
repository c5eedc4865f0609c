using System.Buffers;
using System.Net;
using System.Net.Sockets;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Market;
using Touchline.Pipeline.Recovery;
using Touchline.Simulation.Exchange;

namespace Touchline.Pipeline.Tests.Recovery;

public sealed class ReplayFetcherTests : IDisposable
{
    private const ushort Channel = 382;

    private static readonly IPEndPoint AnyPort = new(IPAddress.Loopback, 0);

    private readonly ReplayServer _server = new(AnyPort, Channel, ReplayLogon.Default);
    private readonly List<string> _warnings = [];
    private readonly List<int> _fetched = [];

    public ReplayFetcherTests()
    {
        // One packet a second, so the 24 hours hold those from 100 on.
        var packets = new PacketWriter(packet => _server.Store.Add(BitConverter.ToUInt32(packet), new(BitConverter.ToInt64(packet[4..])), packet));
        for (var second = 1; second <= 86_500; second++)
        {
            packets.Heartbeat(Timestamp.FromUnixSeconds(second));
            packets.Flush();
        }
    }

    public void Dispose() => _server.Dispose();

    [Fact]
    public void A_range_over_the_limit_of_one_request_takes_several_connections()
    {
        var fetcher = Fetch(Settings(_server.EndPoint), 101, 4601);

        Assert.Equal(Enumerable.Range(101, 4501), _fetched);
        Assert.Equal((3, 0), (fetcher.Counters[ReplayCount.ReplayConnections], fetcher.Counters[ReplayCount.ReplayFailures]));
    }

    [Fact]
    public void Packets_over_a_day_old_are_gone_and_the_rest_still_come()
    {
        Fetch(Settings(_server.EndPoint), 98, 101);

        Assert.Equal([100, 101], _fetched);
        Assert.Contains("over 24 hours old", Assert.Single(_warnings));
    }

    [Fact]
    public void A_wrong_password_is_reported_in_the_servers_words()
    {
        Fetch(Settings(_server.EndPoint) with { Logon = ReplayLogon.Parse("CME:secret") }, 101, 102);

        Assert.Empty(_fetched);
        Assert.Contains("Logon refused", Assert.Single(_warnings));
    }

    [Fact]
    public void A_server_on_the_global_recovery_schema_is_understood()
    {
        using var server = new ReplayServer(AnyPort, Channel, ReplayLogon.Default, ReplaySchema.Global);
        server.Store.Add(1, default, [1, 0, 0, 0, .. _server.Store.Find(101)![4..]]);

        Fetch(Settings(server.EndPoint), 1, 2);

        Assert.Equal([1], _fetched);
        Assert.Contains("never sent", Assert.Single(_warnings));
    }

    [Fact]
    public async Task Session_messages_are_told_by_their_shape_and_never_taken_for_packets()
    {
        var bytes = new ArrayBufferWriter<byte>();
        var session = new PacketWriter(packet => ReplayFrames.Write(bytes, packet)) { Sequence = 100 };
        foreach (var (template, length) in new[] { (7001, 2), (7003, 0) })
        {
            session.Append(default, (ushort)template, version: 5, length, schema: 31);
            session.Flush();
        }

        ReplayFrames.Write(bytes, _server.Store.Find(102));
        session.Append(default, template: 7002, version: 5, blockLength: 184, schema: 31).Text("One is gone"u8, 180);
        session.Flush();
        using var host = Bound();
        host.Listen();
        var accepting = Task.Run(async () =>
        {
            var client = await host.AcceptAsync();
            await client.SendAsync(bytes.WrittenMemory);
            return client;
        });

        Fetch(Settings((IPEndPoint)host.LocalEndPoint!), 101, 102);

        (await accepting).Dispose();
        Assert.Equal([102], _fetched);
        Assert.Contains("\"One is gone\"", Assert.Single(_warnings));
    }

    [Fact]
    public void A_host_that_refuses_is_passed_over_and_not_asked_first_again()
    {
        using var closed = Bound();
        var fetcher = Fetch(Settings((IPEndPoint)closed.LocalEndPoint!, _server.EndPoint), 101, 102);
        fetcher.Fetch(Channel, 103, 103, Collect);

        Assert.Equal([101, 102, 103], _fetched);
        Assert.Equal(1, fetcher.Counters[ReplayCount.ReplayFailures]);
        Assert.Contains("Connection refused", Assert.Single(_warnings));
    }

    [Fact]
    public void A_host_that_never_answers_is_given_up()
    {
        using var silent = Bound();
        silent.Listen();
        Fetch(Settings((IPEndPoint)silent.LocalEndPoint!) with { Timeout = TimeSpan.FromMilliseconds(50) }, 101, 102);

        Assert.Contains("timed out", Assert.Single(_warnings));
    }

    [Fact]
    public async Task Garbage_from_one_host_does_not_spoil_what_the_next_sends()
    {
        using var broken = Bound();
        broken.Listen();
        var random = new Random(7);
        for (var run = 0; run < 50; run++)
        {
            var garbage = new byte[random.Next(2, 300)];
            random.NextBytes(garbage);
            garbage[1] = 0;
            var serving = Task.Run(async () =>
            {
                using var client = await broken.AcceptAsync();
                await client.ReceiveAsync(new byte[FixRequests.MaxLength]);
                await client.SendAsync(garbage);
            });
            Fetch(Settings((IPEndPoint)broken.LocalEndPoint!, _server.EndPoint), (uint)(101 + run), (uint)(101 + run));
            await serving;
        }

        Assert.Equal(Enumerable.Range(101, 50), _fetched);
    }

    [Fact]
    public void Fetching_allocates_nothing_once_warm()
    {
        var (fetcher, packets) = (Fetch(Settings(_server.EndPoint), 101, 9000), 0);
        Action<ReadOnlySpan<byte>> count = _ => packets++;

        var before = Heap.AllocatedByThisThread();
        fetcher.Fetch(Channel, 101, 9000, count);

        Assert.Equal(0, Heap.AllocatedByThisThread() - before);
        Assert.Equal(8900, packets);
    }

    private static Socket Bound()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(AnyPort);
        return socket;
    }

    private static ReplaySettings Settings(params IPEndPoint[] hosts) =>
        new(new Dictionary<ushort, IReadOnlyList<IPEndPoint>> { [Channel] = hosts }) { Timeout = TimeSpan.FromMinutes(1) };

    private void Collect(ReadOnlySpan<byte> packet) => _fetched.Add(BitConverter.ToInt32(packet));

    private ReplayFetcher Fetch(ReplaySettings settings, uint first, uint last)
    {
        var fetcher = new ReplayFetcher(settings, _warnings.Add, CancellationToken.None);
        fetcher.Fetch(Channel, first, last, Collect);
        return fetcher;
    }
}
