namespace Touchline.Simulation.Exchange;

/// <summary>What a <see cref="FaultyLine"/> does to packets. Each chance is from 0 to 1.</summary>
internal sealed record LineFaults
{
    public double Drop { get; init; }

    public double Duplicate { get; init; }

    /// <summary>The chance that a packet is held back by up to <see cref="ReorderNanos"/>, so that later ones overtake it.</summary>
    public double Reorder { get; init; }

    public long ReorderNanos { get; init; } = 1_000_000;

    /// <summary>How late every packet is.</summary>
    public long DelayNanos { get; init; }
}
