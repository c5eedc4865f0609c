using Touchline.Benchmarks.Harness;
using Touchline.Operations.Reports.Logs;
using Touchline.Operations.Reports.Page;
using Touchline.Output;

namespace Touchline.Benchmarks.Wire;

/// <summary>Touchline and the bare receiver under one load, in turn. Each figure is the median over the rounds.</summary>
internal sealed record Duel(string Name, Reception[] Ours, Reception[] Bare)
{
    public const string BareReceiver = "C, busy-polling only";

    public (string, double)[] Losses => [("lost", Ours.Sum(run => run.Lost)), ("baseline_lost", Bare.Sum(run => run.Lost))];

    public static Duel Run(Rig rig, Load load, string name, int rounds, Outlet outlet = Outlet.Printed)
    {
        var duel = new Duel(name, new Reception[rounds], new Reception[rounds]);
        for (var round = 0; round < rounds; round++)
        {
            duel.Ours[round] = Checked(rig.Ours(load, $"{name}-touchline-{round + 1}", outlet), load, "Touchline");
            duel.Bare[round] = Checked(rig.Bare(load, $"{name}-bare-{round + 1}", outlet == Outlet.Reply), load, "the bare receiver");
        }

        return duel;
    }

    public Row Row(string name, double quantile, string against) => new(name, Micros(Ours, quantile), Micros(Bare, quantile), "us") { Against = against };

    /// <summary>A quantile of one of Touchline's own spans, in microseconds.</summary>
    public double Span(string span, double quantile) => Bench.Median(Ours.Select(run => run.Log!.Spans[span].Counts.At(quantile) / 1e3));

    public IEnumerable<(string, double)> Stages(double quantile) =>
        from stage in (string[])["socket", "feed", "engine", "output", "receipt-to-event"]
        select ($"{stage.Replace('-', '_')}_us", Span(stage, quantile));

    /// <summary>Draws the round of each that has the middle p99.</summary>
    public void WriteReport(Bench bench, string title)
    {
        var page = bench.Result($"{Name}.html");
        File.WriteAllText(page, ReportPage.Render(title, [Middle(Ours, "touchline"), Middle(Bare, "bare")]));
        Messages.Note($"Wrote {page}.");

        LoggedRun Middle(Reception[] rounds, string who)
        {
            var round = rounds.Index().OrderBy(each => each.Item.Triggers.At(0.99)).ElementAt(rounds.Length / 2).Index;
            return LatencyLogReader.Read(bench.Result($"{Name}-{who}-{round + 1}.hlog"), who == "bare" ? "bare C receiver" : "Touchline", Messages.Warning);
        }
    }

    private static double Micros(Reception[] rounds, double quantile) => Bench.Median(rounds.Select(run => run.Triggers.At(quantile) / 1e3));

    /// <summary>The checksum: exactly the planned packets have triggered. Lost packets explain a difference, and are reported.</summary>
    private static Reception Checked(Reception run, Load load, string who) => run.Triggers.Total == load.TriggerCount || (run.Lost > 0 && run.Triggers.Total > 0)
        ? run
        : throw new BenchException($"{who} triggered {run.Triggers.Total} times, not {load.TriggerCount}, and lost {run.Lost} packets");
}
