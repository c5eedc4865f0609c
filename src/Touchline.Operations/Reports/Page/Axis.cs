using Touchline.Market;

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

    /// <summary>Seconds since a run's start, marked at round times of day in UTC; or as time elapsed, where the start is not known.</summary>
    public static Axis ForTime(double seconds, Timestamp? start)
    {
        const int Day = 86_400;
        double[] steps = [1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 14_400, 21_600, 43_200, Day];
        seconds = Math.Max(1, seconds);
        var step = steps.FirstOrDefault(step => seconds / step <= 7, Day * Math.Ceiling(seconds / Day / 7));
        var first = (step - (start?.UnixNanos / 1e9 % step ?? 0)) % step;
        var format = step < 60 ? "HH:mm:ss" : step < Day ? "HH:mm" : "MMM d";
        return new Axis(0, seconds, [.. Enumerable.Range(0, 8).Select(mark => first + (mark * step)).Where(at => at <= seconds).Select(at => (at, Label(at)))]);

        string Label(double at) => start is { } known ? Durations.WallClock(known.AddNanos((long)((at + 0.5) * 1e9)), format) : Durations.Elapsed(at);
    }

    /// <summary>The share of the way from the least to the most.</summary>
    public double Share(double value) => Math.Clamp((value - Least) / (Most - Least), 0, 1);
}
