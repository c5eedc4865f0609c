using System.Globalization;
using Touchline.Market;

namespace Touchline.Operations.Reports.Page;

/// <summary>Times and spans of time as people read them.</summary>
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

    public static string WallClock(Timestamp time, string format) =>
        DateTime.UnixEpoch.AddTicks(time.UnixNanos / TimeSpan.NanosecondsPerTick).ToString(format, CultureInfo.InvariantCulture);
}
