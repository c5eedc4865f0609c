using Touchline.Cli.Tests.Relay;

namespace Touchline.Cli.Tests.Cluster;

/// <summary>
/// Three NATS servers and the exchange in one private network, and two nodes in a network each, joined to it by a bridge. The feed and
/// the nodes' MoldUDP64 are multicast on that bridge.
/// </summary>
internal sealed class Site : IDisposable
{
    public const string Feed = "239.1.1.1:14310", Mold = "239.1.1.2:31001";

    private const string Hub = "192.0.2.1";

    /// <summary>A node that has no route to the exchange must still take its packets.</summary>
    private const string Unfiltered = "echo 0 | tee /proc/sys/net/ipv4/conf/all/rp_filter /proc/sys/net/ipv4/conf/default/rp_filter";

    private readonly Scratch _scratch = new();
    private readonly Child[] _holders;

    public Site()
    {
        InHub($"{Unfiltered} && ip link add name hub type bridge mcast_snooping 0 && ip addr add {Hub}/24 dev hub && ip link set hub up");
        _holders = [AddHost(0), AddHost(1)];
        Nats = new NatsCluster(3, Network, Hub);
        Nodes = [NodeOn(0, "east"), NodeOn(1, "west")];
    }

    public PrivateNetwork Network { get; } = new();

    public NatsCluster Nats { get; }

    public Node[] Nodes { get; }

    /// <summary>The nodes' request servers.</summary>
    public static string Requests => $"{AddressOf(0)}:31002,{AddressOf(1)}:31002";

    /// <summary>Pulls a node's cable, or puts it back.</summary>
    public void Unplug(Node node, bool isOut) => InHub($"ip link set port{Array.IndexOf(Nodes, node)} {(isOut ? "nomaster" : "master hub")}");

    /// <summary>Cuts a node off from NATS while it hears the feed, or mends that. One way, what it sends still arrives, and no answer does.</summary>
    public void CutOff(Node node, bool isOneWay, bool isCut)
    {
        var (host, verb) = (Array.IndexOf(Nodes, node), isCut ? "add" : "del");
        InHub($"ip route {verb} blackhole {AddressOf(host)}/32");
        if (!isOneWay)
        {
            Run(_holders[host], $"ip route {verb} blackhole {Hub}/32");
        }
    }

    public void Dispose()
    {
        Array.ForEach(Nodes, node => node.Dispose());
        Nats.Dispose();
        Array.ForEach(_holders, holder => holder.Dispose());
        Network.Dispose();
        _scratch.Dispose();
    }

    private static string AddressOf(int host) => $"192.0.2.{host + 2}";

    private static Child Start(Child holder, string program, params string[] arguments) =>
        Child.Start("nsenter", ["-t", $"{holder.Id}", "-U", "-n", "--preserve-credentials", program, .. arguments]);

    private static void Run(Child holder, string script)
    {
        using var shell = Start(holder, "sh", "-c", script);
        shell.Wait().Succeeded();
    }

    private void InHub(string script) => Network.Run("sh", "-c", script).Succeeded();

    private Child AddHost(int host)
    {
        var holder = Network.Start("unshare", "-n", "sh", "-c", $"{Unfiltered} && ip link set lo up && echo ready >&2 && exec cat");
        holder.AwaitError("ready");
        InHub($"ip link add name port{host} type veth peer name wire netns {holder.Id} && ip link set port{host} master hub up");
        Run(holder, $"ip addr add {AddressOf(host)}/24 dev wire && ip link set wire up");
        return holder;
    }

    private Node NodeOn(int host, string name) => new(
        name,
        _scratch.PathOf(name),
        arguments => Start(_holders[host], Child.TouchlinePath, arguments),
        [
            "--nats", Nats.Urls, "--listen", Feed, "--interface", "wire",
            "--mold", Mold, "--mold-interface", "wire", "--mold-requests", $"{AddressOf(host)}:31002",
        ]);
}
