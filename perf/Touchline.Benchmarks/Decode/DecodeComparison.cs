using System.Diagnostics;
using Touchline.Benchmarks.Harness;

namespace Touchline.Benchmarks.Decode;

/// <summary>A real capture's datagrams to ticks, against <c>decode.c</c>.</summary>
internal sealed class DecodeComparison : IComparison
{
    private const int Passes = 500;

    public string Name => "decode";

    public IEnumerable<Row> Run(Bench bench)
    {
        var (program, file) = (bench.Compile("decode.c"), bench.Scratch("packets"));
        File.WriteAllBytes(file, new DecodeWork().Records);
        Bench.WarmUp(() => Ours());

        var costs = bench.InTurn(Ours, () => Bench.Measure(program, file, $"{Passes}"));
        yield return new Row(Name, costs[0], costs[1], "ns/packet") { Against = "C, same checks and books", Target = 0.9 };
    }

    private static Trial Ours()
    {
        var (work, elapsed) = (new DecodeWork(), new Stopwatch());
        for (var pass = 0; pass < Passes; pass++)
        {
            elapsed.Start();
            work.Pass();
            elapsed.Stop();
            work.FinishPass();
        }

        return new Trial(elapsed.Elapsed.TotalNanoseconds / Passes / work.Datagrams, work.Checksum);
    }
}
