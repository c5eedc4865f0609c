namespace Touchline.Benchmarks.Harness;

/// <summary>Measures some rows of the table. The harness finds every class that implements this.</summary>
internal interface IComparison
{
    /// <summary>The name that selects it on the command line, and that its rows' names start with.</summary>
    string Name { get; }

    IEnumerable<Row> Run(Bench bench);
}

/// <summary>One result. Less is better in every unit.</summary>
/// <param name="Name">What was measured.</param>
/// <param name="Ours">Touchline's figure.</param>
/// <param name="Baseline">The figure that it is held against, if any.</param>
/// <param name="Unit">The unit of both.</param>
internal sealed record Row(string Name, double Ours, double? Baseline, string Unit)
{
    /// <summary>What the baseline is, in a few words.</summary>
    public string? Against { get; init; }

    /// <summary>The speedup aimed at.</summary>
    public double? Target { get; init; }

    /// <summary>The most that our figure should be, where the aim is not a speedup.</summary>
    public double? Limit { get; init; }

    /// <summary>Further figures, each with its unit at the end of its name, such as <c>p99_ns</c>.</summary>
    public IReadOnlyList<(string Name, double Value)> Details { get; init; } = [];

    public double? Speedup => Ours > 0 ? Baseline / Ours : null;

    /// <summary>The aim and whether it was met; empty where there is none.</summary>
    public string Verdict => (Target, Limit) switch
    {
        ({ } least, _) => $"{least}, {(Speedup >= least ? "met" : "missed")}",
        (_, { } most) => $"{most} at most, {(Ours <= most ? "met" : "missed")}",
        _ => "",
    };

    /// <summary>Three significant digits, or all of the whole part: the rest is noise.</summary>
    public static double? Round(double? value) =>
        value is { } known ? Math.Round(known, known == 0 ? 0 : Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(known))), 0, 9)) : null;
}

/// <summary>One round of one contender: what it cost, and a checksum of the work that it did.</summary>
internal readonly record struct Trial(double Cost, long Checksum);

/// <summary>The host lacks something that a comparison needs, so it is skipped.</summary>
internal sealed class MissingException(string message) : Exception(message);

/// <summary>A measurement cannot be trusted, so it is not reported.</summary>
internal sealed class BenchException(string message) : Exception(message);
