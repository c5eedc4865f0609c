using Touchline.Market;

namespace Touchline.Simulation;

/// <summary>What a <see cref="SimulatedMarket"/> does. The same settings give the same ticks.</summary>
/// <param name="Start">No tick is earlier. The market knows no weekends or holidays.</param>
internal sealed record SimulationSettings(Timestamp Start)
{
    public int Seed { get; init; } = 1;

    /// <summary>Names such as <c>CL</c> and <c>EUR/USD</c>; all thirteen by default.</summary>
    public IReadOnlyList<string> Underlyings { get; init; } = [.. SimulatedProduct.All.Select(product => product.Name)];

    /// <summary>The mean rate of all underlyings together, in simulated time.</summary>
    public double TicksPerSecond { get; init; } = 200;

    /// <summary>A multiple of an ordinary day's movement. At 10, a currency pair moves about one bracket step in a quarter of an hour.</summary>
    public double Volatility { get; init; } = 1;
}
