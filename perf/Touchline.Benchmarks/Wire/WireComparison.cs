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

/// <summary>The same, timed from outside: until the alert's datagram reaches the sender, against C that answers at once.</summary>
internal sealed class ReplyComparison : IComparison
{
    private const string Bare = "C, busy-polling and answering";

    public string Name => "reply";

    public IEnumerable<Row> Run(Bench bench)
    {
        PrivateNetwork.Require();
        var duel = Duel.Run(new Rig(bench), new Load(bench.IsQuick ? 1.5 : 6, _ => 50_000), Name, rounds: bench.IsQuick ? 3 : 5, Outlet.Reply);
        var warm = duel.Row("reply-p50", 0.5, Bare);
        yield return warm;
        yield return duel.Row("reply-p99", 0.99, Bare) with { Details = duel.Losses };
        yield return new Row("reply-first", Bench.Median(duel.Ours.Select(run => run.FirstNanos / 1e3)), warm.Ours, "us")
        {
            Against = "our own warm trigger",
            Target = 0.333,
            Details = [("c_first_us", Bench.Median(duel.Bare.Select(run => run.FirstNanos / 1e3)))],
        };
    }
}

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
