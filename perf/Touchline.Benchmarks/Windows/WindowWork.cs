using System.Runtime.CompilerServices;
using Touchline.Engine.Windows;
using Touchline.Market;

namespace Touchline.Benchmarks.Windows;

/// <summary>Trades at an even pace into a window of a given size, under the futures' rule, with the exact mean after each.</summary>
internal sealed class WindowWork(int size)
{
    public const long Unit = 1_000_000;

    private const long Cent = 10_000_000;

    private readonly SampleWindow _window = new(minimum: 25, trimPercent: 20);
    private long _time;

    /// <summary>Crude oil around $60: the market drifts by a cent on one trade in four, and trades fall up to two cents either side.</summary>
    public static long[] GridPrices(int count)
    {
        var random = new Random(1);
        var prices = new long[count];
        for (long tick = 0, market = 6000; tick < count; tick++)
        {
            market += random.Next(8) switch { 0 => -1, 1 => 1, _ => 0 };
            prices[tick] = (market + random.Next(-2, 3)) * Cent;
        }

        return prices;
    }

    /// <summary>Prices that never repeat, in random order.</summary>
    public static long[] DistinctPrices(int count)
    {
        var prices = Enumerable.Range(0, count).Select(step => (6000 * Cent) + (step * 1009L)).ToArray();
        new Random(1).Shuffle(prices);
        return prices;
    }

    /// <summary>Returns the sum of the means.</summary>
    public long Run(ReadOnlySpan<long> prices)
    {
        long checksum = 0;

        // Short calls let the runtime reach its final code, as it does on a feed.
        for (var at = 0; at < prices.Length; at += 256)
        {
            checksum += RunBatch(prices.Slice(at, Math.Min(256, prices.Length - at)));
        }

        return checksum;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private long RunBatch(ReadOnlySpan<long> prices)
    {
        var (window, time, checksum) = (_window, _time, 0L);
        foreach (var price in prices)
        {
            time++;
            window.Add(new Sample(new Timestamp(time), price), new Timestamp(time - size + 1));
            checksum += window.Mean(Unit);
        }

        _time = time;
        return checksum;
    }
}
