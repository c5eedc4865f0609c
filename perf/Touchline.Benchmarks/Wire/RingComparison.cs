using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>Packet in to datagram out, with both sides reading a packet ring.</summary>
internal sealed class RingComparison : IComparison
{
    public string Name => "ring";

    public IEnumerable<Row> Run(Bench bench) => Duel.LikeForLike(bench, Name);
}
