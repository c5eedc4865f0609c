using Touchline.Market;

namespace Touchline.Pipeline.Linux;

/// <summary>The system's time to the nanosecond. The kernel stamps packets by it, so latencies are measured by it too.</summary>
internal static class WallClock
{
    private const int RealTime = 0;

    public static unsafe Timestamp Now
    {
        get
        {
            Libc.TimeSpec time;
            _ = Libc.ClockGetTime(RealTime, &time);
            return new Timestamp(time.TotalNanos);
        }
    }

    /// <summary>Sleeps for spans finer than <see cref="Thread.Sleep(int)"/> can. A signal may end it early.</summary>
    public static void Sleep(long nanos) => _ = Libc.Poll([], 0, Libc.TimeSpec.FromNanos(nanos), 0);
}
