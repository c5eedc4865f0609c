using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>Packets lost in ten runs, by socket and by ring in turn, at the highest rate that the sender keeps up and the baseline holds.</summary>
internal sealed class LossComparison : IComparison
{
    private const int Runs = 10;

    private static readonly string[] Paths = ["socket", "ring"];
    private static readonly int[] Rates = [600_000, 400_000, 300_000, 250_000, 200_000, 150_000, 100_000, 50_000];

    public string Name => "loss";

    public IEnumerable<Row> Run(Bench bench)
    {
        // A short trial at the top rate shows how fast the sender can go.
        var (seconds, trial) = (bench.IsQuick ? 1 : 5, Rig.Run(bench, At(Rates[0], 0.1), [new BaselineReceiver("socket")])[0].Timings);
        var fastest = Rates[0] * 1.02 * (trial[^1].Due - trial[0].Due) / (trial[^1].Sent - trial[0].Sent);
        var rate = Rates.FirstOrDefault(rate => rate <= fastest && Paths.All(path => Holds(bench, path, At(rate, seconds))));
        if (rate == 0)
        {
            throw new BenchException("the baseline holds no rate on this host");
        }

        var lost = Enumerable.Range(0, Runs).ToLookup(
            run => Paths[run % Paths.Length],
            run => Rig.Run(bench, At(rate, seconds), [ProcessorReceiver.For(bench, Paths[run % Paths.Length], Name)])[0].Lost);
        yield return new Row(Name, lost.Sum(path => path.Sum()), 0, "packets")
        {
            Against = "C that only answers, by the same path",
            Limit = 0,
            Details = [("rate_per_s", rate), ("sent", (double)Runs * rate * seconds), .. lost.Select(path => ($"{path.Key}_lost", (double)path.Sum()))],
        };
    }

    private static Load At(int rate, double seconds) => Load.Steady(seconds, rate) with { PacketsPerTrigger = 50 };

    /// <summary>The sender has kept up if it ends within 2% of its schedule.</summary>
    private static bool Holds(Bench bench, string path, Load load) =>
        Rig.Run(bench, load, [new BaselineReceiver(path)]) is [{ Lost: 0, Timings: [.., var last] }] && last.FromIntendedSend < 0.02e9 * load.Seconds;
}
