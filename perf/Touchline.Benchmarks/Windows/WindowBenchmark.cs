using BenchmarkDotNet.Attributes;

namespace Touchline.Benchmarks.Windows;

/// <summary>One tick through a full window of grid prices.</summary>
public class WindowBenchmark
{
    private const int Ticks = 1 << 20;

    private readonly long[] _prices = WindowWork.GridPrices(Ticks);
    private WindowWork _work = new(25);

    [Params(25, 1000, 100_000)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Fill() => (_work = new WindowWork(Size)).Run(_prices);

    [Benchmark(OperationsPerInvoke = Ticks)]
    public long Update() => _work.Run(_prices);
}
