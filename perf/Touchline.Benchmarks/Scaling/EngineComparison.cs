using System.Diagnostics;
using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Scaling;

/// <summary>The engine's cost for a tick with 10,000 underlyings against 13, and its garbage over 100 million ticks.</summary>
internal sealed class EngineComparison : IComparison
{
    private const int Batches = 2000;

    public string Name => "engine";

    public IEnumerable<Row> Run(Bench bench)
    {
        var (few, some, many) = (new EngineWork(13), new EngineWork(1000), new EngineWork(10_000));

        // These fill every window, and list the contracts.
        Bench.InTurn(2, () => Measure(few), () => Measure(some), () => Measure(many));
        var costs = bench.InTurn(() => Measure(few), () => Measure(some), () => Measure(many));
        yield return new Row("engine-1000", costs[1], costs[0], "ns/tick") { Against = "ours with 13 underlyings" };
        yield return new Row("engine-10000", costs[2], costs[0], "ns/tick") { Against = "ours with 13 underlyings" };
        yield return Brackets(bench);
        yield return Garbage(new EngineWork(13));
    }

    private static Row Brackets(Bench bench)
    {
        var (few, many) = (new EngineWork(1), new EngineWork(1, farBrackets: 10_000));
        Bench.InTurn(2, () => Measure(few), () => Measure(many));
        var costs = bench.InTurn(() => Measure(few), () => Measure(many));
        return new Row("brackets-10000", costs[1], costs[0], "ns/tick") { Against = "ours with 4 brackets" };
    }

    private static Trial Measure(EngineWork work)
    {
        var (elapsed, before) = (new Stopwatch(), work.Samples);
        for (var batch = 0; batch < Batches; batch++)
        {
            work.Prepare();
            elapsed.Start();
            work.Apply();
            elapsed.Stop();
        }

        return new Trial(elapsed.Elapsed.TotalNanoseconds / Batches / EngineWork.BatchLength, work.Samples - before);
    }

    private static Row Garbage(EngineWork work)
    {
        var (collections, bytes) = (GC.CollectionCount(0), GC.GetAllocatedBytesForCurrentThread());
        while (work.Samples < 100_000_000)
        {
            work.Prepare();
            work.Apply();
        }

        (collections, bytes) = (GC.CollectionCount(0) - collections, GC.GetAllocatedBytesForCurrentThread() - bytes);
        return new Row("engine-collections", collections, null, "GCs")
        {
            Details = [("ticks", work.Samples), ("events", work.Events), ("allocated_bytes", bytes)],
        };
    }
}
