using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>The same, with Touchline reading a socket as the baseline does. That is its default, and needs no privilege.</summary>
internal sealed class SocketComparison : IComparison
{
    public string Name => "socket";

    public IEnumerable<Row> Run(Bench bench)
    {
        PrivateNetwork.Require();
        var duel = Duel.Run(new Rig(bench, receive: "socket"), new Load(bench.IsQuick ? 2 : 6, _ => 50_000), Name, rounds: bench.IsQuick ? 1 : 5);
        yield return duel.Row("socket-p50", 0.5, Duel.BareReceiver) with { Details = [.. duel.Stages(0.5)] };
        yield return duel.Row("socket-p99", 0.99, Duel.BareReceiver) with { Details = duel.Losses };
    }
}
