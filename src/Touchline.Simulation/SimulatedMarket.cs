using Touchline.Market;

namespace Touchline.Simulation;

/// <summary>An endless, seeded market: the definitions, then futures trades and currency quotes in time order. It allocates only when made.</summary>
internal sealed class SimulatedMarket
{
    private readonly Queue<Input> _definitions = new();
    private readonly PriceWalk[] _walks;
    private readonly Random _random;
    private readonly double _meanGapNanos;

    public SimulatedMarket(SimulationSettings settings)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(settings.TicksPerSecond);
        ArgumentOutOfRangeException.ThrowIfZero(settings.Underlyings.Count);
        _random = new Random(settings.Seed);
        _meanGapNanos = Timestamp.NanosPerSecond / settings.TicksPerSecond;
        _walks = [.. settings.Underlyings.Select(name => List(SimulatedProduct.Named(name), settings))];
        NextTime = settings.Start;
    }

    /// <summary>The time of the next tick.</summary>
    public Timestamp NextTime { get; private set; }

    public Input Next()
    {
        if (_definitions.TryDequeue(out var definition))
        {
            return definition;
        }

        var tick = _walks[_random.Next(_walks.Length)].Next(NextTime, _random);

        // Exponential gaps give the bursts and lulls of independent arrivals.
        NextTime = NextTime.AddNanos((long)(-Math.Log(1 - _random.NextDouble()) * _meanGapNanos));
        return new Input(tick);
    }

    private PriceWalk List(SimulatedProduct product, SimulationSettings settings)
    {
        var walk = new PriceWalk(product, _definitions.Count, settings);
        foreach (var symbol in product.Symbols(settings.Start.UtcDate))
        {
            _definitions.Enqueue(new Input(new InstrumentDefinition(_definitions.Count, symbol)));
        }

        return walk;
    }
}
