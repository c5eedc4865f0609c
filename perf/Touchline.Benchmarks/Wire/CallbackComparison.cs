using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>From a packet to its alert in an embedded handler, against C that has only read the packet from the same kind of socket.</summary>
internal sealed class CallbackComparison : IComparison
{
    public string Name => "callback";

    public IEnumerable<Row> Run(Bench bench)
    {
        var ours = new EmbeddedReceiver("socket", bench.Scratch("journal"), bench.Result($"{Name}.hlog"));
        var duel = Duel.Run(bench, Name, Duel.UsualLoad(bench), ours, new BaselineReceiver("socket", Answers: false));
        var median = duel.Row(50, target: 0.9);
        return [median with { Details = [.. median.Details, .. Sockperf.Median(bench)] }, duel.Row(99)];
    }
}
