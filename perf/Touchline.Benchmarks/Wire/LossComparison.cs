using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>Packets lost at the highest rate that the sender keeps up and the bare receiver holds.</summary>
internal sealed class LossComparison : IComparison
{
    private const long OnScheduleNanos = 20_000_000;

    public string Name => "loss";

    public IEnumerable<Row> Run(Bench bench)
    {
        PrivateNetwork.Require();
        var rig = new Rig(bench);
        foreach (var rate in new[] { 800_000, 600_000, 500_000, 400_000, 350_000, 300_000, 250_000, 200_000, 150_000, 100_000, 50_000 })
        {
            // A short trial rules out most rates quickly.
            if (Holds(rig, new Load(0.1, _ => rate)) && new Load(bench.IsQuick ? 1.5 : 5, _ => rate) is var load && Holds(rig, load))
            {
                var ours = rig.Ours(load, "loss-touchline");
                return [new Row(Name, ours.Lost, 0, "packets") { Against = Duel.BareReceiver, Details = [("rate_per_s", rate), ("sent", load.Packets)] }];
            }
        }

        throw new BenchException("the bare receiver holds no rate on this host");
    }

    private static bool Holds(Rig rig, Load load) => rig.Bare(load, "loss-bare") is { Lost: 0, SenderLateNanos: < OnScheduleNanos };
}
