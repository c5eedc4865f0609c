namespace Touchline.Testing;

/// <summary>A network namespace of the test's own, where multicast reaches nobody else.</summary>
public sealed class PrivateNetwork : IDisposable
{
    private const string Hold = "ip link set lo up && echo ready >&2 && exec cat";

    private readonly Child _holder;

    public PrivateNetwork()
        : this(Child.Start("unshare", "-rn", "sh", "-c", Hold))
    {
    }

    private PrivateNetwork(Child holder)
    {
        _holder = holder;
        _holder.AwaitError("ready");
    }

    public Child Start(string program, params IEnumerable<string> arguments) =>
        Child.Start("nsenter", ["-t", $"{_holder.Id}", "-U", "-n", "--preserve-credentials", program, .. arguments]);

    public Outcome Run(string program, params IEnumerable<string> arguments)
    {
        using var child = Start(program, arguments);
        return child.Wait();
    }

    /// <summary>Makes a second network, joined to this one by a veth pair whose ends are both named <c>wire</c>.</summary>
    public PrivateNetwork AddNeighbour()
    {
        var neighbour = new PrivateNetwork(Start("unshare", "-n", "sh", "-c", Hold));
        Run("sh", "-c", $"ip link add wire type veth peer name wire netns {neighbour._holder.Id} && {Raise(1)}").Succeeded();
        neighbour.Run("sh", "-c", Raise(2)).Succeeded();
        return neighbour;
    }

    public void Dispose() => _holder.Dispose();

    /// <summary>The default route lets senders of any address pass the reverse-path filter.</summary>
    private static string Raise(int host) => $"ip addr add 192.0.2.{host}/24 dev wire && ip link set wire up && ip route add default dev wire";
}
