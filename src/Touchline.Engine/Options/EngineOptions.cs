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
}
