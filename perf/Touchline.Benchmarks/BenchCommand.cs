using System.CommandLine;
using System.Diagnostics;
using Touchline.Benchmarks.Harness;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Benchmarks;

/// <summary>The command behind <c>./run.sh bench</c>.</summary>
internal static class BenchCommand
{
    private const string Description = """
        Measure Touchline beside its baselines. Whole processes are those of the native build, or of the program that TOUCHLINE names.

        Examples:
          ./run.sh bench --quick --format jsonl
          ./run.sh bench window decode
        """;

    private const string Micro = "micro";

    private static readonly IComparison[] Comparisons =
    [
        .. typeof(BenchCommand).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IComparison)))
            .Select(type => (IComparison)Activator.CreateInstance(type)!)
            .OrderBy(comparison => comparison.Name, StringComparer.Ordinal),
    ];

    private static readonly string[] Known = [.. Comparisons.Select(comparison => comparison.Name), Micro];

    public static RootCommand Create()
    {
        var names = new Argument<string[]>("NAME") { Description = $"What to measure; all by default: {string.Join(", ", Known)}." };
        var command = new RootCommand(Description) { names };
        var quick = command.Switch("--quick", $"Fewer and shorter rounds, and no {Micro} unless named: under five minutes.");
        var format = command.Flag("--format", "table|jsonl|csv", "How to print rows. A table by default.");
        var results = command.Flag("--results", "DIR", "Where logs and pages go; artifacts/bench by default.");
        var update = command.Flag("--update", "FILE", "Write the figures into the table of this document, such as docs/performance.md.");
        command.SetAction(call =>
        {
            var chosen = Choose(call.GetValue(names) ?? [], call.GetValue(quick));
            using var bench = new Bench(
                call.GetValue(quick),
                call.GetValue(results) ?? Path.Combine(Bench.Root, "artifacts", "bench"),
                Path.GetFullPath(Environment.GetEnvironmentVariable("TOUCHLINE") ?? Path.Combine(Bench.Root, "artifacts", "touchline", "touchline")));
            var document = call.Read<string?>(update, path => File.Exists(path) ? path : throw new FormatException($"there is no file {path}."), null);
            return Run(bench, chosen, new RowPrinter(call.Read(format, Values.Choice<OutputFormat>, OutputFormat.Table)), document);
        });
        return command;
    }

    /// <summary>A row's name, such as <c>window-25</c>, selects the comparison that measures it.</summary>
    private static string[] Choose(string[] names, bool quick) => names is []
        ? quick ? Known[..^1] : Known
        : Array.ConvertAll(names, name => Array.Find(Known, known => name == known || name.StartsWith($"{known}-", StringComparison.Ordinal))
            ?? throw new UsageException($"'{name}' is no benchmark. {Suggestions.DidYouMean(name, Known) ?? $"There are {string.Join(", ", Known)}."}"));

    private static int Run(Bench bench, string[] chosen, RowPrinter printer, string? document)
    {
        var failures = Comparisons.Where(comparison => chosen.Contains(comparison.Name)).Count(comparison => !Try(comparison.Name, () =>
        {
            foreach (var row in NativeWorker.Measure(comparison, bench))
            {
                printer.Print(row);
                if (document is not null && !FiguresTable.Update(document, row))
                {
                    Messages.Note($"{document} has no row {row.Name}.");
                }
            }
        }));
        printer.Finish();
        failures += chosen.Contains(Micro) && !Try(Micro, () => MicroBenchmarks.Run(bench)) ? 1 : 0;
        return failures == 0 ? 0 : Invocation.Failed;
    }

    private static bool Try(string name, Action measure)
    {
        try
        {
            var clock = Stopwatch.StartNew();
            measure();
            Messages.Note($"Measured {name} in {clock.Elapsed.TotalSeconds:0} s.");
        }
        catch (MissingException missing)
        {
            Messages.Warning($"{name} is skipped: {missing.Message}.");
        }
        catch (BenchException failure)
        {
            Messages.Error($"{name}: {failure.Message}");
            return false;
        }

        return true;
    }
}
