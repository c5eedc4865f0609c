using Touchline.Benchmarks.Harness;
using Touchline.Files;
using Touchline.Files.Sources;
using Touchline.Market;

namespace Touchline.Benchmarks.Reading;

/// <summary>From a plain tick file to ticks: against the reader's own careful way, and against a file a tenth of the size.</summary>
internal sealed class ReadComparison : IComparison
{
    private const int Rows = 200_000;

    public string Name => "read";

    public IEnumerable<Row> Run(Bench bench)
    {
        var (small, large) = (Write(bench.Scratch("small.csv"), Rows), Write(bench.Scratch("large.csv"), 10 * Rows));
        Bench.WarmUp(() => Read(small, Rows, cellByCell: false));
        Bench.WarmUp(() => Read(small, Rows, cellByCell: true));

        var ways = bench.InTurn(() => Read(small, Rows, cellByCell: false), () => Read(small, Rows, cellByCell: true));
        yield return new Row(Name, ways[0], ways[1], "ns/row") { Against = "the same reader, cell by cell" };

        // The files differ, so each checks its own count in place of a shared checksum.
        var sizes = bench.InTurn(() => Read(large, 10 * Rows, false) with { Checksum = 0 }, () => Read(small, Rows, false) with { Checksum = 0 });
        yield return new Row("read-tenfold", sizes[0], sizes[1], "ns/row") { Against = "a file a tenth of the size" };

        Array.ForEach([small, large], File.Delete);
    }

    /// <summary>Quotes about a second apart, in milliseconds, whose prices lose their trailing zeros as a real file's do.</summary>
    private static string Write(string path, int rows)
    {
        const long Point = 10_000;
        using var writer = new StreamWriter(path);
        var (random, time, bid) = (new Random(1), Timestamp.Parse("2014-05-04T21:00:00Z"), Price.Parse("1.38817"));
        writer.WriteLine("time,bid,ask");
        for (var row = 0; row < rows; row++)
        {
            time = time.AddNanos(random.Next(2000) * Timestamp.NanosPerMillisecond);
            bid += new Price(random.Next(-2, 3) * Point);
            writer.WriteLine($"{time},{bid},{bid + new Price(random.Next(8, 16) * Point)}");
        }

        return path;
    }

    private static Trial Read(string path, int rows, bool cellByCell) => Bench.Time(rows, () =>
    {
        using var source = InputFiles.Open([path], new ReadOptions { Underlying = "EUR/USD", ReadsCellByCell = cellByCell });
        var (batch, inputs, checksum) = (new Input[512], 0, 0L);
        for (int count; (count = source.Read(batch)) > 0; inputs += count)
        {
            foreach (ref readonly var input in batch.AsSpan(0, count))
            {
                checksum += input.Tick.Time.UnixNanos ^ input.Tick.Bid.Nanos ^ input.Tick.Ask.Nanos;
            }
        }

        return inputs == rows + 1 ? checksum : throw new BenchException($"{path} gave {inputs} inputs for {rows} rows");
    });
}
