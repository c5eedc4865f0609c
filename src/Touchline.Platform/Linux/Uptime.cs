using System.Diagnostics;

namespace Touchline.Platform.Linux;

/// <summary>Real time that setting the system's clock does not disturb.</summary>
internal static class Uptime
{
    public static long Nanos => Stopwatch.GetElapsedTime(0).Ticks * TimeSpan.NanosecondsPerTick;

    public static long After(TimeSpan wait) => Nanos + (wait.Ticks * TimeSpan.NanosecondsPerTick);
}
