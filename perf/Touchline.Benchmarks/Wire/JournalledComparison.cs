using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>The same, for a consumer that follows the journal: the alert is not printed, so its path has no system call.</summary>
internal sealed class JournalledComparison : IComparison
{
    public string Name => "journalled";

    public IEnumerable<Row> Run(Bench bench)
    {
        PrivateNetwork.Require();
        var duel = Duel.Run(new Rig(bench), new Load(bench.IsQuick ? 2 : 6, _ => 50_000), Name, rounds: bench.IsQuick ? 1 : 5, Outlet.Journal);
        yield return duel.Row("journalled-p50", 0.5, Duel.BareReceiver) with { Details = [.. duel.Stages(0.5)] };
        yield return duel.Row("journalled-p99", 0.99, Duel.BareReceiver) with { Details = duel.Losses };
    }
}
