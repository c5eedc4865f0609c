using System.Globalization;
using Touchline.Benchmarks.Books;
using Touchline.Benchmarks.Decode;
using Touchline.Benchmarks.Reading;
using Touchline.Benchmarks.Scaling;
using Touchline.Benchmarks.Windows;

namespace Touchline.Benchmarks.Harness;

/// <summary>
/// The part of the harness that times library code in its own process. It is compiled ahead of time like the program that ships, and
/// the rest of the harness starts it and reads its rows. Only what is reachable from here is compiled that way.
/// </summary>
internal static class NativeWorker
{
    public const string Verb = "worker";

    private const string Missing = "missing";

    private static readonly IComparison[] Comparisons =
        [new BookComparison(), new DecodeComparison(), new EngineComparison(), new ReadComparison(), new WindowComparison()];

    /// <summary>The native build of this program, or this program itself where there is none.</summary>
    public static string Program => Environment.GetEnvironmentVariable("TOUCHLINE_WORKER") ?? Environment.ProcessPath!;

    /// <summary>Measures a comparison, in the worker if it belongs there.</summary>
    public static IEnumerable<Row> Measure(IComparison comparison, Bench bench) => Comparisons.Any(own => own.Name == comparison.Name)
        ? Tool.Run(Program, Verb, comparison.Name, $"{bench.IsQuick}", bench.Result("")).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(Parse)
        : comparison.Run(bench);

    /// <summary>The worker's own entry point. It prints each row as a line of fields with tabs between.</summary>
    public static int Run(string[] arguments)
    {
        if (arguments is not [Verb, var name, var quick, var results])
        {
            Console.Error.WriteLine("This is part of the benchmarks. Use ./run.sh bench.");
            return 2;
        }

        try
        {
            using var bench = new Bench(bool.Parse(quick), results, touchline: "");
            foreach (var row in Comparisons.Single(comparison => comparison.Name == name).Run(bench))
            {
                var details = string.Concat(row.Details.Select(detail => $"\t{detail.Name}\t{detail.Value}"));
                Console.WriteLine($"{row.Name}\t{row.Ours}\t{row.Baseline}\t{row.Unit}\t{row.Against}\t{row.Target}\t{row.Limit}{details}");
            }
        }
        catch (MissingException missing)
        {
            Console.WriteLine($"{Missing}\t{missing.Message}");
        }
        catch (BenchException failure)
        {
            Console.Error.WriteLine(failure.Message);
            return 1;
        }

        return 0;
    }

    private static Row Parse(string line) => line.Split('\t') switch
    {
        [Missing, var what] => throw new MissingException(what),
        [var name, var ours, var baseline, var unit, var against, var target, var limit, .. var details] =>
            new Row(name, Number(ours) ?? 0, Number(baseline), unit)
            {
                Against = against is "" ? null : against,
                Target = Number(target),
                Limit = Number(limit),
                Details = [.. details.Chunk(2).Select(detail => (detail[0], Number(detail[1]) ?? 0))],
            },
        _ => throw new BenchException($"the worker printed '{line}', which is no row"),
    };

    private static double? Number(string text) => text is "" ? null : double.Parse(text, CultureInfo.InvariantCulture);
}
