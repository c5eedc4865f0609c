using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Wire;

/// <summary>A quiet market of 2,000 packets a second, with news in each turn: 150,000 a second for a fifth of it.</summary>
internal sealed class BurstComparison : IComparison
{
    public string Name => "burst";

    public IEnumerable<Row> Run(Bench bench)
    {
        var load = Duel.UsualLoad(bench) with
        {
            RateAt = second => second / Schedule.TurnSeconds % 1 is >= 0.5 and < 0.7 ? 150_000 : 2000,
            PacketsPerTrigger = 10,
        };
        var duel = Duel.Run(bench, Name, load, ProcessorReceiver.For(bench, "socket", Name), new BaselineReceiver("socket"));
        return [duel.Row(50), duel.Row(99)];
    }
}
