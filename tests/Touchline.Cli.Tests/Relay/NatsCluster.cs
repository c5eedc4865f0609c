using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace Touchline.Cli.Tests.Relay;

/// <summary>One or more <c>nats-server</c> processes on loopback, with JetStream.</summary>
internal sealed class NatsCluster : IDisposable
{
    public const string Server = "nats-server";

    private const string Stream = "TOUCHLINE";

    private static int s_lastPort = 20_000 + (Environment.ProcessId % 100 * 100);

    private readonly Scratch _scratch = new();
    private readonly (int Clients, int Routes)[] _ports;
    private readonly Child?[] _nodes;
    private readonly string[] _flags;
    private PrivateNetwork? _network;
    private string _address;

    public NatsCluster(int size, params string[] flags)
        : this(size, null, "127.0.0.1", flags)
    {
    }

    /// <summary>Servers in a private network, which take clients on an address of it.</summary>
    public NatsCluster(int size, PrivateNetwork? network, string address, params string[] flags)
    {
        (_nodes, _flags, _network, _address) = (new Child?[size], flags, network, address);
        _ports = [.. _nodes.Select(_ => (FreePort(), FreePort()))];
        Enumerable.Range(0, size).ToList().ForEach(Start);
    }

    public string Urls => string.Join(',', _ports.Select(port => $"nats://{_address}:{port.Clients}"));

    public void Start(int node)
    {
        var routes = string.Join(',', _ports.Select(port => $"nats://127.0.0.1:{port.Routes}"));
        string[] cluster = _nodes.Length == 1 ? [] : ["--cluster_name", "test", "--cluster", routes.Split(',')[node], "--routes", routes];
        string[] flags = ["-js", "-sd", _scratch.PathOf($"{node}"), "-n", $"{node}", "-a", _address, "-p", $"{_ports[node].Clients}", .. cluster, .. _flags];
        _nodes[node] = _network?.Start(Checkout.FindTool(Server)!, flags) ?? Child.Start(Checkout.FindTool(Server)!, flags);
        _nodes[node]!.AwaitError("Server is ready");
    }

    /// <summary>Restarts the servers outside their private network, with the same stores, so that the test itself can reach them.</summary>
    public void MoveToLoopback()
    {
        (_network, _address) = (null, "127.0.0.1");
        Array.ForEach(_nodes, node => node!.Stop("INT"));
        Enumerable.Range(0, _nodes.Length).ToList().ForEach(Kill);
        Enumerable.Range(0, _nodes.Length).ToList().ForEach(Start);
    }

    public string Log(int node) => _nodes[node]!.Error;

    public void Kill(int node)
    {
        _nodes[node]?.Dispose();
        _nodes[node] = null;
    }

    /// <summary>Waits until the stream holds a number of messages, and returns its leader.</summary>
    public Task<int> AwaitMessagesAsync(long count) => AskAsync(async (context, stop) =>
    {
        StreamInfo info;
        while ((info = (await context.GetStreamAsync(Stream, cancellationToken: stop)).Info).State.Messages < count)
        {
            await Task.Delay(10, stop);
        }

        return _nodes.Length == 1 ? 0 : int.Parse(info.Cluster?.Leader ?? throw new NatsException("No leader."), null);
    });

    /// <summary>All that a consumer gets, in the stream's order.</summary>
    public Task<List<(string Subject, string Body)>> ConsumeAsync() => AskAsync(
        async (context, stop) =>
        {
            List<(string, string)> messages = [];
            var config = new ConsumerConfig { AckPolicy = ConsumerConfigAckPolicy.None, NumReplicas = 1 };
            var consumer = await context.CreateConsumerAsync(Stream, config, stop);
            await foreach (var message in consumer.ConsumeAsync<string>(cancellationToken: stop))
            {
                messages.Add((message.Subject, message.Data!));
                if (message.Metadata?.NumPending == 0)
                {
                    return messages;
                }
            }

            throw new OperationCanceledException();
        },
        patient: true);

    /// <summary>Makes a call until the servers answer it.</summary>
    public async Task<T> AskAsync<T>(Func<NatsJSContext, CancellationToken, Task<T>> call, bool patient = false)
    {
        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(100))
        {
            try
            {
                await using var connection = new NatsConnection(new NatsOpts { Url = Urls, RequestTimeout = TimeSpan.FromSeconds(1) });
                using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(patient ? 30 : 5));
                return await call(new NatsJSContext(connection), limit.Token);
            }
            catch (Exception failure) when (failure is NatsException or OperationCanceledException && clock.Elapsed < TimeSpan.FromMinutes(3))
            {
                // An election is under way, or the stream is not there yet.
            }
        }
    }

    public void Dispose()
    {
        Enumerable.Range(0, _nodes.Length).ToList().ForEach(Kill);
        _scratch.Dispose();
    }

    /// <summary>Below the ephemeral range, so that no other socket takes the port while its server is down.</summary>
    public static int FreePort()
    {
        while (true)
        {
            using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                probe.Bind(new IPEndPoint(IPAddress.Loopback, Interlocked.Increment(ref s_lastPort)));
                return ((IPEndPoint)probe.LocalEndPoint!).Port;
            }
            catch (SocketException taken) when (taken.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // The next may be free.
            }
        }
    }
}
