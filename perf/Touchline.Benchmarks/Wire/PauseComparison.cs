using Touchline.Benchmarks.Harness;
using Touchline.Operations.Reports.Logs;
using Touchline.Output;

namespace Touchline.Benchmarks.Wire;

/// <summary>
/// The longest pause of Touchline's own making, with over 500,000 samples held, the windows growing and snapshots being taken. The host's
/// stalls fall on different packets each time, and a pause of ours falls on the same. So one load is run several times, each packet counts
/// with its best time, and the row is the worst of those.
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

        var best = Best(runs, Unanswered);
        yield return new Row(Name, best.Max() / 1e3, null, "us")
        {
            Limit = 100,
            Details =
            [
                ("at_s", best.IndexOf(best.Max()) / (double)Load.UsualRate),
                ("snapshots", snapshots),
                ("with_queueing_us", Best(runs, (timings, packet) => timings[packet].FromSend).Max() / 1e3),
                ("worst_of_any_cause_us", runs.Max(run => run.Micros(1))),
            ],
        };

        var indexDelay = LatencyLogReader.Read(ours.LatencyLog, Name, Messages.Warning).Spans["index-delay"].Counts;
        yield return new Row("pause-index-delay", indexDelay.At(0.5) / 1e3, null, "us");
        yield return new Row("pause-resident", runs.Max(run => run.ResidentBytes) / 1e6, null, "MB");
    }

    private static long[] Best(Reception[] runs, Func<Timing[], int, long> nanos) =>
        [.. runs[0].Timings.Select((_, packet) => runs.Min(run => nanos(run.Timings, packet)))];

    /// <summary>
    /// The longest that any packet near this one waited with no answer leaving. Queueing behind packets that are being answered is no pause.
    /// A pause that comes at a set time may meet a neighbouring packet in another run.
    /// </summary>
    private static long Unanswered(Timing[] timings, int packet)
    {
        const int neighbours = 10;
        var longest = 0L;
        for (var at = Math.Max(0, packet - neighbours); at < Math.Min(timings.Length, packet + neighbours + 1); at++)
        {
            longest = Math.Max(longest, at == 0 ? timings[0].FromSend : Math.Min(timings[at].FromSend, timings[at].Done - timings[at - 1].Done));
        }

        return longest;
    }
}
