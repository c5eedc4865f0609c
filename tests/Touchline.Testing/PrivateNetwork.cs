namespace Touchline.Testing;

/// <summary>A network namespace of the test's own, where multicast reaches nobody else.</summary>
public sealed class PrivateNetwork : IDisposable
{
    private const string Hold = "ip link set lo up && echo ready >&2 && exec cat";

    private readonly Child _holder;
    private readonly string[] _enterUser;

    public PrivateNetwork()
        : this(Child.Start("unshare", "-rn", "sh", "-c", Hold), ["-U", "--preserve-credentials"])
    {
    }

    private PrivateNetwork(Child holder, string[] enterUser)
    {
        (_holder, _enterUser) = (holder, enterUser);
        _holder.AwaitError("ready");
    }

    /// <summary>One whose processes keep root's own privileges, as XDP needs. See <see cref="Needs.Root"/>.</summary>
    public static PrivateNetwork AsRoot() => new(Child.Start("unshare", "-n", "sh", "-c", Hold), []);

    public Child Start(string program, params IEnumerable<string> arguments) =>
        Child.Start("nsenter", ["-t", $"{_holder.Id}", "-n", .. _enterUser, program, .. arguments]);

    public Outcome Run(string program, params IEnumerable<string> arguments)
    {
        using var child = Start(program, arguments);
        return child.Wait();
    }

    /// <summary>Makes a second network, joined to this one by a veth pair whose ends are both named <c>wire</c>.</summary>
    public PrivateNetwork AddNeighbour(int queues = 1)
    {
        var neighbour = new PrivateNetwork(Start("unshare", "-n", "sh", "-c", Hold), _enterUser);
        var end = $"name wire numtxqueues {queues} numrxqueues {queues}";
        Run("sh", "-c", $"ip link add {end} type veth peer {end} netns {neighbour._holder.Id} && {Raise(1)}").Succeeded();
        neighbour.Run("sh", "-c", Raise(2)).Succeeded();
        return neighbour;
    }

    public void Dispose() => _holder.Dispose();

    /// <summary>The default route lets senders of any address pass the reverse-path filter.</summary>
    private static string Raise(int host) => $"ip addr add 192.0.2.{host}/24 dev wire && ip link set wire up && ip route add default dev wire";
}
