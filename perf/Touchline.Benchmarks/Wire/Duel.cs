using Touchline.Benchmarks.Harness;
using Touchline.Market;
using Touchline.Operations.Reports.Logs;
using Touchline.Operations.Reports.Page;

namespace Touchline.Benchmarks.Wire;

/// <summary>Touchline and a baseline under one load, in alternating turns. Each percentile is of all the turns together.</summary>
internal sealed record Duel(string Name, Reception Ours, Reception Baseline, string Against)
{
    /// <summary>Also draws both in a page among the results.</summary>
    public static Duel Run(Bench bench, string name, Load load, Receiver ours, Receiver baseline)
    {
        var both = Rig.Run(bench, load, [ours, baseline]);
        File.WriteAllText(bench.Result($"{name}.html"), ReportPage.Render(name, [AsRun(ours.Name, both[0]), AsRun(baseline.Name, both[1])]));
        return new Duel(name, both[0], both[1], baseline.Name);
    }

    /// <summary>A packet every 20 µs for 24 turns, or for 100 in a full run.</summary>
    public static Load UsualLoad(Bench bench) => Load.Steady((bench.IsQuick ? 24 : 100) * Schedule.TurnSeconds);

    /// <summary>Touchline against C that reads by the same path and answers every packet.</summary>
    public static Row[] LikeForLike(Bench bench, string path)
    {
        var duel = Run(bench, path, UsualLoad(bench), ProcessorReceiver.For(bench, path, path), new BaselineReceiver(path));
        return [duel.Row(50, target: 0.92), duel.Row(90, target: 0.85), duel.Row(99, target: 0.8)];
    }

    public Row Row(int percentile, double? target = null)
    {
        var quantile = percentile / 100.0;
        (string, double)[] losses = Ours.Lost + Baseline.Lost > 0 ? [("lost", Ours.Lost), ("baseline_lost", Baseline.Lost)] : [];
        return new Row($"{Name}-p{percentile}", Ours.Micros(quantile), Baseline.Micros(quantile), "us")
        {
            Against = Against,
            Target = target,
            Details = [("intended_us", Ours.IntendedMicros(quantile)), ("baseline_intended_us", Baseline.IntendedMicros(quantile)), .. losses],
        };
    }

    private static LoggedRun AsRun(string name, Reception reception)
    {
        var run = new LoggedRun(name) { Spans = { ["from-send"] = new(), ["from-intended-send"] = new() } };
        foreach (var second in reception.Timings.GroupBy(timing => timing.Due.UnixSeconds))
        {
            run.Started ??= Timestamp.FromUnixSeconds(second.Key);
            run.Seconds = second.Key + 1 - run.Started.Value.UnixSeconds;
            run.Spans["from-send"].Add(run.Seconds, Reception.Count(second.Select(timing => timing.FromSend)));
            run.Spans["from-intended-send"].Add(run.Seconds, Reception.Count(second.Select(timing => timing.FromIntendedSend)));
        }

        return run;
    }
}
