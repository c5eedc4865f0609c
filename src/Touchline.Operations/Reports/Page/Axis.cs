namespace Touchline.Operations.Reports.Page;

/// <summary>The range of an axis, in the units that are plotted, and its labelled marks.</summary>
internal sealed record Axis(double Least, double Most, IReadOnlyList<(double At, string Label)> Marks)
{
    /// <summary>Where a latency lies on an axis from <see cref="ForLatencies"/>.</summary>
    public static double Log(long nanos) => Math.Log10(Math.Max(1, nanos));

    /// <summary>Whole powers of ten around some latencies, with the 2 and 5 between where there is room.</summary>
    public static Axis ForLatencies(IEnumerable<long> nanos)
    {
        var logs = nanos.Select(Log).ToArray();
        var least = (int)Math.Floor(logs.Min());
        var most = Math.Max(least + 1, (int)Math.Ceiling(logs.Max()));
        int[] multiples = most - least <= 2 ? [1, 2, 5] : [1];
        var marks = from power in Enumerable.Range(least, most - least + 1)
                    from multiple in multiples
                    where power < most || multiple == 1
                    let value = multiple * (long)Math.Pow(10, power)
                    select (Log(value), Durations.Latency(value));
        return new Axis(least, most, [.. marks]);
    }

    /// <summary>Each step adds a nine: 0%, 90%, 99% and so on.</summary>
    public static Axis ForPercentiles(int nines) => new(
        0, nines, [.. Enumerable.Range(0, nines + 1).Select(step => ((double)step, $"{100 - (100 / (decimal)Math.Pow(10, step))}%"))]);

    public static Axis ForElapsed(double seconds)
    {
        const int Day = 86_400;
        double[] steps = [1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 14_400, 21_600, 43_200, Day];
        seconds = Math.Max(1, seconds);
        var step = steps.FirstOrDefault(step => seconds / step <= 7, Day * Math.Ceiling(seconds / Day / 7));
        return new Axis(0, seconds, [.. Enumerable.Range(0, (int)(seconds / step) + 1).Select(mark => (mark * step, Durations.Elapsed(mark * step)))]);
    }

    /// <summary>The share of the way from the least to the most.</summary>
    public double Share(double value) => Math.Clamp((value - Least) / (Most - Least), 0, 1);
}

/// <summary>Spans of time as people read them.</summary>
internal static class Durations
{
    public static string Latency(long nanos) => nanos switch
    {
        < 1000 => $"{nanos} ns",
        < 999_500 => $"{nanos / 1e3:G3} µs",
        < 999_500_000 => $"{nanos / 1e6:G3} ms",
        < 100_000_000_000 => $"{nanos / 1e9:G3} s",
        _ => $"{nanos / 1e9:0} s",
    };

    public static string Elapsed(double seconds) => seconds switch
    {
        < 120 => $"{seconds:0.#} s",
        < 7200 => $"{seconds / 60:0.#} min",
        < 172_800 => $"{seconds / 3600:0.#} h",
        _ => $"{seconds / 86_400:0.#} d",
    };
}
