using Touchline.Market;

namespace Touchline.Simulation.Exchange;

/// <summary>Maps tick time to real time at a speed. The first time asked about is due at once.</summary>
internal sealed class Timetable(double speed)
{
    /// <summary>Keeps a crawling speed from overflowing a timestamp.</summary>
    private const double LongestWaitNanos = 3650.0 * Timestamp.NanosPerDay;

    private (Timestamp Tick, long Real)? _start;

    public long Due(Timestamp time, long now)
    {
        var (tick, real) = _start ??= (time, now);
        return double.IsInfinity(speed) ? now : real + (long)Math.Clamp((time - tick) / speed, -LongestWaitNanos, LongestWaitNanos);
    }
}
