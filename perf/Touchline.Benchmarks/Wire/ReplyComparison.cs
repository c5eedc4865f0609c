using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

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
