using Touchline.Benchmarks.Harness;
using Touchline.Operations.Reports.Logs;
using Touchline.Output;

namespace Touchline.Benchmarks.Wire;

/// <summary>
/// The longest pause of Touchline's own making, with over 500,000 samples held, the windows growing and snapshots being taken. The host's stalls fall on
/// different packets each time, and a pause of ours falls on the same. So one load is run several times, each packet counts with its
/// best time, and the row is the worst of those.
/// </summary>
internal sealed class PauseComparison : IComparison
{
    public string Name => "pause";

    public IEnumerable<Row> Run(Bench bench)
    {
        var load = Load.Steady(3.7) with { SamplesHeld = 500_000 };
        var ours = ProcessorReceiver.For(bench, "socket", Name) with { Flags = ["--journal-segment", "4MiB"] };
        var runs = Enumerable.Range(0, bench.IsQuick ? 4 : 8).Select(_ => Rig.Run(bench, load, [ours])[0]).ToArray();
        if (runs.Any(run => run.Lost > 0))
        {
            throw new BenchException($"{runs.Sum(run => run.Lost)} packets were lost");
        }

        var snapshots = ours.Counter("journal_snapshots");
        if (snapshots == 0)
        {
            throw new BenchException("no snapshot was taken during the load");
        }

        var best = runs[0].Timings.Select((_, packet) => runs.Min(run => run.Timings[packet].FromSend)).ToArray();
        yield return new Row(Name, best.Max() / 1e3, null, "us")
        {
            Limit = 100,
            Details =
            [
                ("at_s", best.IndexOf(best.Max()) / (double)Load.UsualRate),
                ("snapshots", snapshots),
                ("worst_of_any_cause_us", runs.Max(run => run.Micros(1))),
            ],
        };

        var indexDelay = LatencyLogReader.Read(ours.LatencyLog, Name, Messages.Warning).Spans["index-delay"].Counts;
        yield return new Row("pause-index-delay", indexDelay.At(0.5) / 1e3, null, "us");
        yield return new Row("pause-resident", runs.Max(run => run.ResidentBytes) / 1e6, null, "MB");
    }
}
