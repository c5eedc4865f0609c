using System.Runtime.InteropServices;
using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Windows;

/// <summary>Add, evict and exact mean for each tick, against <c>window.cpp</c>.</summary>
internal sealed class WindowComparison : IComparison
{
    private const int Ticks = 1_000_000;

    public string Name => "window";

    public IEnumerable<Row> Run(Bench bench)
    {
        yield return Compare(bench, "window-25", 25, WindowWork.GridPrices);
        yield return Compare(bench, "window-1000", 1000, WindowWork.GridPrices);
        yield return Compare(bench, "window-100000", 100_000, WindowWork.GridPrices);
        yield return Compare(bench, "window-distinct", 100_000, WindowWork.DistinctPrices);
    }

    private static Row Compare(Bench bench, string name, int size, Func<int, long[]> makePrices)
    {
        var (program, file, prices) = (bench.Compile("window.cpp"), bench.Scratch("prices"), makePrices(size + Ticks));
        File.WriteAllBytes(file, MemoryMarshal.AsBytes(prices.AsSpan()));
        Bench.WarmUp(() => Ours(Ticks / 10));

        var costs = bench.InTurn(() => Ours(Ticks), () => Baseline("multisets", Ticks));

        // Selection reads the whole window for each tick, so it gets fewer ticks.
        var few = Math.Min(Ticks, 10_000_000 / size);
        var selection = Bench.InTurn(bench.IsQuick ? 1 : 3, () => Ours(few), () => Baseline("nth_element", few))[1];
        return new Row(name, costs[0], costs[1], "ns/tick")
        {
            Against = "C++, three std::multisets",
            Details = [("nth_element_ns", selection)],
        };

        Trial Baseline(string method, int ticks) => Bench.Measure(program, method, file, $"{size}", $"{ticks}", $"{WindowWork.Unit}");

        Trial Ours(int ticks)
        {
            var work = new WindowWork(size);
            work.Run(prices.AsSpan(0, size));
            return Bench.Time(ticks, () => work.Run(prices.AsSpan(size, ticks)));
        }
    }
}
