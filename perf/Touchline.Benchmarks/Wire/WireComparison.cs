using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>From a multicast packet to its trigger, at 50,000 packets a second with the journal on, against <c>receive.c</c>.</summary>
internal sealed class WireComparison : IComparison
{
    private const string Bare = Duel.BareReceiver;

    public string Name => "wire";

    public IEnumerable<Row> Run(Bench bench)
    {
        PrivateNetwork.Require();
        var (rig, load) = (new Rig(bench), new Load(bench.IsQuick ? 3 : 12, _ => 50_000));
        var duel = Duel.Run(rig, load, Name, rounds: bench.IsQuick ? 3 : 5);
        yield return duel.Row("wire-p50", 0.5, Bare) with { Target = 0.91, Details = [.. duel.Stages(0.5), .. Sockperf.Median(rig, bench)] };
        yield return duel.Row("wire-p99", 0.99, Bare) with { Target = 0.8, Details = [.. duel.Stages(0.99), .. duel.Losses] };
        yield return duel.Row("wire-p99.9", 0.999, Bare);
        yield return new Row("wire-index-delay", duel.Span("index-delay", 0.5), null, "us") { Details = [("max_us", duel.Span("index-delay", 1))] };
        yield return new Row("wire-resident", duel.Ours.Max(run => run.ResidentBytes) / 1e6, null, "MB");
        duel.WriteReport(bench, "Multicast packet to trigger at 50,000 packets a second");
    }
}
