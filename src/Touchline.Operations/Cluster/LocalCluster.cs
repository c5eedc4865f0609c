using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using NATS.Client.Core;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Operations.Nats;
using Touchline.Operations.Relay;

namespace Touchline.Operations.Cluster;

/// <summary>A throwaway cluster on loopback, for the demo and the benchmarks: one <c>nats-server</c> and two nodes on the feed's clock.</summary>
internal sealed class LocalCluster : IDisposable
{
    private const string Server = "nats-server";

    private static readonly TimeSpan StartLimit = TimeSpan.FromMinutes(1);

    private readonly Func<string[], ProcessStartInfo> _touchline;
    private readonly string _folder, _url;
    private readonly Process _server;
    private readonly Process?[] _nodes = new Process?[2];
    private readonly NatsConnection _connection;
    private readonly StreamClient _events;

    /// <param name="touchline">Makes a call of the program that runs the nodes.</param>
    /// <exception cref="InputException">The server is not installed.</exception>
    public LocalCluster(Func<string[], ProcessStartInfo> touchline)
    {
        var program = FindServer() ?? throw new InputException(
            Server,
            "this program is needed, and is not on the PATH",
            "Install it: 'apt install nats-server' on Debian and Ubuntu, or see https://nats.io/download.");
        var port = FreePort(SocketType.Stream);
        (_touchline, _folder, _url) = (touchline, Directory.CreateTempSubdirectory("touchline-cluster-").FullName, $"nats://127.0.0.1:{port}");
        Addresses = Array.ConvertAll(_nodes, _ => new IPEndPoint(IPAddress.Loopback, FreePort(SocketType.Dgram)));
        _server = Start(new(program, ["-js", "-a", "127.0.0.1", "-p", $"{port}", "-sd", Path.Join(_folder, "nats")]), "Server is ready");
        _connection = new NatsAccess(_url).Connect("touchline demo", pingInterval: TimeSpan.FromSeconds(5));
        _events = new StreamClient(_connection, new StreamSettings("TOUCHLINE", "touchline.>"));
    }

    public static string[] Names { get; } = ["east", "west"];

    /// <summary>Where each node hears the feed.</summary>
    public IPEndPoint[] Addresses { get; }

    /// <summary>Debian puts it in a folder that is not on every user's path.</summary>
    public static string? FindServer() =>
        $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':').Select(folder => Path.Join(folder, Server)).FirstOrDefault(File.Exists);

    public string JournalOf(int node) => Path.Join(_folder, Names[node]);

    /// <summary>Starts a node, and waits until it says that it has a role.</summary>
    public void StartNode(int node, string role) => _nodes[node] = Start(
        _touchline(
        [
            "cluster", "--nats", _url, "--node", Names[node], "--journal", JournalOf(node), "--listen", $"0={Addresses[node]}",
            "--clock", "feed", "--cores", "any", "--wait", "block", "--warm-up", "0", "--emit", "rolled",
        ]),
        role);

    /// <summary>Kills a node with its side process, as the loss of its host would.</summary>
    public void Kill(int node)
    {
        Kill(_nodes[node]);
        _nodes[node] = null;
    }

    /// <summary>The event at a position of the stream, or the default where there is none yet.</summary>
    public StoredEvent ReadEvent(long position) =>
        EventMessages.Read(new RetryPolicy(StartLimit).RunAsync(attempt => _events.ReadAsync(position, attempt), default).GetAwaiter().GetResult());

    public void Dispose()
    {
        _connection.DisposeAsync().AsTask().Wait();
        _events.DisposeAsync().AsTask().Wait();
        for (var node = 0; node < _nodes.Length; node++)
        {
            Kill(node);
            LogRepair.Delete(JournalOf(node));
        }

        Kill(_server);
        Directory.Delete(_folder, recursive: true);
    }

    private static void Kill(Process? process)
    {
        process?.Kill(entireProcessTree: true);
        process?.WaitForExit(StartLimit);
        process?.Dispose();
    }

    private static int FreePort(SocketType type)
    {
        using var probe = new Socket(AddressFamily.InterNetwork, type, ProtocolType.Unspecified);
        probe.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)probe.LocalEndPoint!).Port;
    }

    private static Process Start(ProcessStartInfo start, string readyText)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        var (process, ready, lastLine) = (Process.Start(start)!, new TaskCompletionSource<bool>(), "");
        process.ErrorDataReceived += (_, line) =>
        {
            lastLine = line.Data ?? lastLine;
            if (line.Data?.Contains(readyText, StringComparison.Ordinal) is not false)
            {
                ready.TrySetResult(line.Data is not null);
            }
        };
        process.BeginErrorReadLine();
        process.BeginOutputReadLine();
        if (ready.Task.Wait(StartLimit) && ready.Task.Result)
        {
            return process;
        }

        Kill(process);
        throw new IOException($"{Path.GetFileName(start.FileName)} did not start. Its last line was: {lastLine}");
    }
}
