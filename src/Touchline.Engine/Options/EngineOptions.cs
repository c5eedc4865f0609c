using Touchline.Engine.Windows;

namespace Touchline.Engine;

/// <summary>How an engine runs, beside its <see cref="Rules"/>.</summary>
public sealed record EngineOptions
{
    /// <summary>The underlyings to keep, such as <c>CL</c> or <c>eurusd</c>; empty for all.</summary>
    public IReadOnlyList<string> Underlyings { get; init; } = [];

    /// <summary>For an underlying's name, any day of the delivery month to use whatever the date. Such an underlying never rolls.</summary>
    public IReadOnlyDictionary<string, DateOnly> Months { get; init; } = new Dictionary<string, DateOnly>();

    /// <summary>
    /// The most samples in a window. Memory is taken as they come; beyond it, values are flagged <see cref="IndexWarnings.Overflow"/>.
    /// </summary>
    public int WindowCapacity { get; init; } = SampleWindow.DefaultCapacity;

    /// <summary>Whether to report the indicative value after every sample. Alerts come either way.</summary>
    public bool Indicative { get; init; }

    /// <summary>
    /// Whether a tick over ten days ahead is dropped and counted, as on a live feed. Otherwise it is an error, as in a file.
    /// </summary>
    public bool Live { get; init; }

    /// <summary>
    /// A tick stamped further than this past the latest tick or clock is dropped and counted, and flags a gap. Set it to a few seconds where
    /// your own clock advances the engine at least once a second. It is ten days by default, and at most.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is under a second, or over ten days.</exception>
    public TimeSpan MaxTickLead
    {
        get;
        init => field = value >= TimeSpan.FromSeconds(1) && value <= TimeSpan.FromDays(10)
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), value, "The lead of a tick must be from one second to ten days.");
    } = TimeSpan.FromDays(10);

    /// <summary>What happens to a contract that ends in doubt.</summary>
    public DoubtPolicy OnDoubt { get; init; }

    /// <summary>Off only for the past of a version 1 journal, whose contracts carried just the flags of the value that decided them.</summary>
    internal bool TracksDoubt { get; init; } = true;
}
