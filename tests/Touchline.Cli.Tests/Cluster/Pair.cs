using Touchline.Cli.Tests.Events;
using Touchline.Cli.Tests.Relay;

namespace Touchline.Cli.Tests.Cluster;

/// <summary>Two nodes and one NATS server on loopback, with a short recorded feed that each node hears on a port of its own.</summary>
internal sealed class Pair : IDisposable
{
    private readonly string[] _addresses = [$"127.0.0.1:{NatsCluster.FreePort()}", $"127.0.0.1:{NatsCluster.FreePort()}"];
    private readonly string _ticks;

    public Pair(params string[] serverFlags)
    {
        Nats = new NatsCluster(1, serverFlags);
        _ticks = Processor.WriteTicks(Scratch, seconds: 600, "EUR/USD", "GBP/USD");
        (East, West) = (NodeAt(0, "east"), NodeAt(1, "west"));
    }

    public Scratch Scratch { get; } = new();

    public NatsCluster Nats { get; }

    public Node East { get; }

    public Node West { get; }

    /// <summary>Starts east as the leader, and west as its standby. The lease is long, so that a busy host causes no takeover.</summary>
    public Pair StartBoth(params string[] flags)
    {
        string[] all = flags.Contains("--nats") ? [.. flags, "--lease", "5s"] : ["--nats", Nats.Urls, .. flags, "--lease", "5s"];
        East.Start(all).Child.AwaitError("leading");
        West.Start(all).Child.AwaitError("standing by");
        return this;
    }

    /// <summary>Sends a range of packets to both nodes, or to one.</summary>
    public void Feed(int first, int last, Node? only = null) => Child.RunTouchline(
    [
        "feed", _ticks, "--channel", "0", "--speed", "max", "--from-packet", $"{first}", "--until-packet", $"{last}",
        .. only is null ? ["--to", _addresses[0], "--to-b", _addresses[1]] : new[] { "--to", _addresses[only == East ? 0 : 1] },
    ]).Succeeded();

    /// <summary>The events of a single processor that hears the packets up to one.</summary>
    public string[] Unbroken(int last)
    {
        var folder = Scratch.PathOf($"unbroken-{last}");
        using var run = Processor.Start(folder);
        return run.Feed(_ticks, "--until-packet", $"{last}").Child.Stop().Succeeded().Lines;
    }

    public async Task<IEnumerable<string>> PublishedAsync(int count)
    {
        await Nats.AwaitMessagesAsync(count);
        return (await Nats.ConsumeAsync()).Select(message => message.Body);
    }

    public void Dispose()
    {
        East.Dispose();
        West.Dispose();
        Nats.Dispose();
        Scratch.Dispose();
    }

    private Node NodeAt(int index, string name) => new(name, Scratch.PathOf(name), Child.StartTouchline, "--listen", _addresses[index]);
}
