using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>Packet in to datagram out, with both sides reading through AF_XDP. On loopback, the kernel only imitates a driver.</summary>
internal sealed class XdpComparison : IComparison
{
    public string Name => "xdp";

    public IEnumerable<Row> Run(Bench bench)
    {
        PrivateNetwork.RequireRoot();
        return Duel.LikeForLike(bench, Name).Select(row => row with { Target = null });
    }
}
