using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Touchline.Benchmarks.Harness;

/// <summary>What a comparison works with: folders, baselines, and rounds taken in turn.</summary>
/// <param name="quick">Whether the whole table must be done in five minutes.</param>
/// <param name="results">The folder for logs and pages that outlive the run.</param>
/// <param name="touchline">The program to measure where a whole process is measured.</param>
internal sealed class Bench(bool quick, string results, string touchline) : IDisposable
{
    private readonly string _scratch = Directory.CreateTempSubdirectory("touchline-bench-").FullName;

    public static string Root { get; } = FindRoot();

    public bool IsQuick => quick;

    public string Touchline => touchline;

    public int Rounds => quick ? 3 : 11;

    /// <summary>The path of a file of recorded market data.</summary>
    public static string Data(string relativePath)
    {
        var folder = Environment.GetEnvironmentVariable("TOUCHLINE_DATA") ?? Path.Combine(Root, "..", "shared", "data");
        var path = Path.GetFullPath(Path.Combine(folder, relativePath));
        return File.Exists(path) ? path : throw new MissingException($"{path} is absent; set TOUCHLINE_DATA");
    }

    /// <summary>The path of a file in <c>perf/baselines</c>.</summary>
    public static string Baseline(string name) => Path.Combine(Root, "perf", "baselines", name);

    /// <summary>Runs a baseline that prints its cost and its checksum on one line.</summary>
    public static Trial Measure(string program, params IEnumerable<string> arguments) =>
        Tool.Run(program, arguments).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [var cost, var checksum, ..]
            ? new Trial(double.Parse(cost, CultureInfo.InvariantCulture), long.Parse(checksum, CultureInfo.InvariantCulture))
            : throw new BenchException($"{program} printed no cost and checksum");

    /// <summary>Times work that returns its checksum, in nanoseconds for each of its operations.</summary>
    public static Trial Time(long operations, Func<long> work)
    {
        var start = Stopwatch.GetTimestamp();
        var checksum = work();
        return new Trial(Stopwatch.GetElapsedTime(start).TotalNanoseconds / operations, checksum);
    }

    /// <summary>Repeats work until the runtime has had the time to compile it fully. Native code needs only one pass, for its memory.</summary>
    public static void WarmUp(Action work)
    {
        var clock = Stopwatch.StartNew();
        do
        {
            work();
        }
        while (RuntimeFeature.IsDynamicCodeCompiled && clock.ElapsedMilliseconds < 700);
    }

    public static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToArray();
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>A path in a folder that goes when the run ends.</summary>
    public string Scratch(string name) => Path.Combine(_scratch, name);

    /// <summary>A path in the folder of results.</summary>
    public string Result(string name) => Path.Combine(Directory.CreateDirectory(results).FullName, name);

    /// <summary>Compiles a C or C++ file of <c>perf/baselines</c> for this processor, and returns the program.</summary>
    public string Compile(string source)
    {
        var program = Scratch(Path.GetFileNameWithoutExtension(source));
        var (compiler, standard) = source.EndsWith(".c", StringComparison.Ordinal) ? ("gcc", "-std=gnu17") : ("g++", "-std=c++20");
        if (!File.Exists(program))
        {
            Tool.Run(compiler, standard, "-O3", "-march=native", "-DNDEBUG", "-Wall", "-Wextra", "-o", program, Baseline(source));
        }

        return program;
    }

    /// <summary>Runs the contenders in turn for <see cref="Rounds"/> rounds, and gives each one's median cost.</summary>
    public double[] InTurn(params Func<Trial>[] contenders) => InTurn(Rounds, contenders);

    /// <summary>Runs the contenders in turn, so that a slow spell of the host falls on all alike. Their checksums must agree.</summary>
    public static double[] InTurn(int rounds, params Func<Trial>[] contenders)
    {
        var trials = Enumerable.Range(0, rounds).Select(_ => Array.ConvertAll(contenders, contender => contender())).ToArray();
        return trials.FirstOrDefault(round => round.Any(trial => trial.Checksum != round[0].Checksum)) is { } odd
            ? throw new BenchException($"the contenders did different work: checksums {string.Join(", ", odd.Select(trial => trial.Checksum))}")
            : [.. contenders.Select((_, each) => Median(trials.Select(round => round[each].Cost)))];
    }

    public void Dispose() => Directory.Delete(_scratch, recursive: true);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "LowLatency.sln")))
        {
            folder = folder.Parent ?? throw new BenchException($"no LowLatency.sln above {AppContext.BaseDirectory}");
        }

        return folder.FullName;
    }
}
