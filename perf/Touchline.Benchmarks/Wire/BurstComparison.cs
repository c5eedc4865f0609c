using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>A quiet market of 2,000 packets a second, with news in each second: 150,000 a second for a tenth of it.</summary>
internal sealed class BurstComparison : IComparison
{
    public string Name => "burst";

    public IEnumerable<Row> Run(Bench bench)
    {
        PrivateNetwork.Require();
        var load = new Load(bench.IsQuick ? 3 : 8, second => second % 1 is >= 0.5 and < 0.6 ? 150_000 : 2000);
        var duel = Duel.Run(new Rig(bench), load, Name, rounds: bench.IsQuick ? 1 : 5);
        yield return duel.Row("burst-p50", 0.5, Duel.BareReceiver);
        yield return duel.Row("burst-p99", 0.99, Duel.BareReceiver) with { Details = duel.Losses };
        duel.WriteReport(bench, "Multicast packet to trigger in bursts of 150,000 packets a second");
    }
}
