using Touchline.Market;

namespace Touchline.Simulation;

/// <summary>One underlying's random walk. It is measured in grid steps, so every price is a whole multiple of the grid.</summary>
internal sealed class PriceWalk(SimulatedProduct product, int firstInstrument, SimulationSettings settings)
{
    private const int MonthSpreadSteps = 12;
    private const long Million = 1_000_000;

    private readonly double _opening = product.Opening.Nanos / product.Step.Nanos;
    private double _level = product.Opening.Nanos / product.Step.Nanos;
    private Timestamp _moved = settings.Start;
    private uint _trades;

    public Tick Next(Timestamp time, Random random)
    {
        // A uniform step of this width has a variance of one.
        var shock = (random.NextDouble() - 0.5) * Math.Sqrt(12.0 * (time - _moved) / Timestamp.NanosPerDay);
        _level = Math.Clamp(_level * (1 + (shock * product.DailyMove * settings.Volatility)), _opening / 2, _opening * 2);
        _moved = time;
        return product.IsFuture ? Trade(time, random.Next()) : Quote(time, random.Next());
    }

    private Tick Trade(Timestamp time, int bits)
    {
        var (month, liftsOffer, lots) = (bits & 1, (bits >> 1) & 1, 1 + int.TrailingZeroCount((bits >> 2) | 0x100));
        var steps = (long)_level + liftsOffer + (month * MonthSpreadSteps);
        return Tick.Trade(time, firstInstrument + month, product.Step * steps, lots * lots, ++_trades);
    }

    private Tick Quote(Timestamp time, int bits)
    {
        var (bid, ask) = ((long)_level - 2 - (bits & 3), (long)_level + 2 + ((bits >> 2) & 3));
        var (bidMillions, askMillions) = (1 + ((bits >> 4) & 7), 1 + ((bits >> 7) & 7));
        return Tick.Quote(time, firstInstrument, product.Step * bid, product.Step * ask, bidMillions * Million, askMillions * Million);
    }
}
