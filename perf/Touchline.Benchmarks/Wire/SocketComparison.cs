using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>Packet in to datagram out, with both sides reading a socket. That is the default, and needs no privilege.</summary>
internal sealed class SocketComparison : IComparison
{
    public string Name => "socket";

    public IEnumerable<Row> Run(Bench bench) => Duel.LikeForLike(bench, Name);
}
