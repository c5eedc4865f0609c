using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Touchline.Output;

namespace Touchline.Benchmarks.Harness;

/// <summary>Runs the BenchmarkDotNet suite: a second opinion on the harness's own timing, with error bars and allocation.</summary>
internal static class MicroBenchmarks
{
    public static void Run(Bench bench)
    {
        Messages.Note("Running BenchmarkDotNet...");
        var job = (bench.IsQuick ? Job.ShortRun : Job.Default.WithMaxIterationCount(20)).WithToolchain(InProcessEmitToolchain.Instance);
        var config = ManualConfig.CreateEmpty()
            .AddJob(job)
            .AddDiagnoser(MemoryDiagnoser.Default)
            .AddColumnProvider(DefaultColumnProviders.Instance)
            .AddLogger(NullLogger.Instance)
            .WithOptions(ConfigOptions.JoinSummary)
            .WithArtifactsPath(bench.Result("micro"));
        foreach (var summary in BenchmarkRunner.Run(typeof(MicroBenchmarks).Assembly, config))
        {
            var table = new AccumulationLogger();
            MarkdownExporter.Console.ExportToLog(summary, table);
            Messages.Note(table.GetLog());
            if (summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))
            {
                throw new BenchException($"BenchmarkDotNet failed; see its log in {bench.Result("micro")}");
            }
        }
    }
}
