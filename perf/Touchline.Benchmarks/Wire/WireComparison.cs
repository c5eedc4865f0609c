using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>What the fastest path gains over the usual way to read a feed: Touchline on the ring against C on a socket.</summary>
internal sealed class WireComparison : IComparison
{
    public string Name => "wire";

    public IEnumerable<Row> Run(Bench bench)
    {
        var duel = Duel.Run(bench, Name, Duel.UsualLoad(bench), ProcessorReceiver.For(bench, "ring", Name), new BaselineReceiver("socket"));
        return [duel.Row(50, target: 1.25), duel.Row(99)];
    }
}
