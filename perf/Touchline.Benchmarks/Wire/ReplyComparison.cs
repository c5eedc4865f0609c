using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>Packet in to datagram out on a socket, when only one packet in 50 triggers and the code that answers has had time to go cold.</summary>
internal sealed class ReplyComparison : IComparison
{
    public string Name => "reply";

    public IEnumerable<Row> Run(Bench bench)
    {
        var load = Duel.UsualLoad(bench) with { PacketsPerTrigger = 50 };
        var duel = Duel.Run(bench, Name, load, ProcessorReceiver.For(bench, "socket", Name), new BaselineReceiver("socket"));
        yield return duel.Row(50);
        yield return duel.Row(99);
        yield return new Row("reply-first", duel.Ours.Timings[0].FromSend / 1e3, duel.Baseline.Timings[0].FromSend / 1e3, "us") { Against = duel.Against };
    }
}
