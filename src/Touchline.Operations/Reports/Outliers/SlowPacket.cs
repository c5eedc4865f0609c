using Touchline.Market;

namespace Touchline.Operations.Reports.Outliers;

/// <summary>What the kernel counted for the trigger's thread during a short while.</summary>
/// <param name="Faults">Page faults, minor and major.</param>
/// <param name="Sleeps">Voluntary context switches: the thread waited for something.</param>
/// <param name="Preemptions">Involuntary context switches: the scheduler gave its core to another thread.</param>
internal readonly record struct ThreadUsage(long Faults, long Sleeps, long Preemptions);

/// <summary>What the trigger's thread was doing during a <see cref="Pause"/>.</summary>
internal enum Activity
{
    /// <summary>Spinning with nothing to do, and yet its clock jumped.</summary>
    Idle,

    /// <summary>Work that was not for a packet, such as closing a second.</summary>
    Timers,

    Packet,
}

/// <summary>A time in which the trigger's thread did not look for new packets.</summary>
internal sealed record Pause(Timestamp Start, long Nanos, Activity Activity, ThreadUsage Usage)
{
    /// <summary>How much of it lies within another stretch of time.</summary>
    public long Overlap(Timestamp start, long nanos) => Math.Max(0, Math.Min(Start - start + Nanos, nanos) - Math.Max(Start - start, 0));
}

/// <summary>One of a second's slowest packets, with where its time went, in nanoseconds.</summary>
internal sealed record SlowPacket(Timestamp Arrived, long Total, long Socket, long Feed, long Engine, long Output, ThreadUsage Usage)
{
    /// <summary>Its channel and sequence number, where the log has them.</summary>
    public string? Id { get; init; }

    /// <summary>How many packets were handled before it without a break.</summary>
    public long Ahead { get; init; }

    /// <summary>The time on the rings between the stages' threads.</summary>
    public long BetweenStages => Math.Max(0, Total - Socket - Feed - Engine - Output);

    /// <summary>The time from reading it until its events had left.</summary>
    public Pause Handling => new(Arrived.AddNanos(Socket), Math.Max(0, Total - Socket), Activity.Packet, Usage);
}
