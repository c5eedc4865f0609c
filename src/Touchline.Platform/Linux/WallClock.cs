using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Platform.Linux;

/// <summary>The system's time to the nanosecond. The kernel stamps packets by it, so latencies are measured by it too.</summary>
internal static class WallClock
{
    private const int RealTime = 0;

    public static unsafe Timestamp Now
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Libc.TimeSpec time;
            _ = Libc.ClockGetTime(RealTime, &time);
            return new Timestamp(time.TotalNanos);
        }
    }

    /// <summary>How far off the daemon that keeps the clock right thinks it is; null when there is no such daemon.</summary>
    public static TimeSpan? EstimatedError()
    {
        // A struct timex whose modes are zero only reads.
        const int estimatedErrorMicros = 4, unsynchronised = 5;
        Span<long> timex = stackalloc long[26];
        return Libc.ClockState(timex) is < 0 or unsynchronised ? null : TimeSpan.FromMicroseconds(timex[estimatedErrorMicros]);
    }

    /// <summary>Sleeps for spans finer than <see cref="Thread.Sleep(int)"/> can. A signal may end it early.</summary>
    public static void Sleep(long nanos) => _ = Libc.Poll([], 0, Libc.TimeSpec.FromNanos(nanos), 0);
}
