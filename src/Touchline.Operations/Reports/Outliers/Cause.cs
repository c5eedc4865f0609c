namespace Touchline.Operations.Reports.Outliers;

/// <summary>Whose a delay is.</summary>
internal enum Culprit
{
    /// <summary>Touchline's own code, or the handler that it calls.</summary>
    Ours,

    /// <summary>The scheduler or the network stack.</summary>
    Kernel,

    /// <summary>What the process cannot see: a hypervisor, an interrupt or the firmware.</summary>
    Host,
}

/// <summary>Why a packet was slow, as far as the log shows.</summary>
internal sealed record Cause(Culprit Culprit, string Reason)
{
    /// <summary>So many packets in a row explain a wait by themselves.</summary>
    private const int Burst = 8;

    /// <summary>So many page faults make a long delay by themselves, even if the thread also lost its core.</summary>
    private const int ManyFaults = 50;

    /// <param name="packet">The packet.</param>
    /// <param name="pause">The pause that covers most of its wait to be read, if any does.</param>
    public static Cause Of(SlowPacket packet, Pause? pause)
    {
        if (packet.Socket < packet.Handling.Nanos)
        {
            return Of(packet.Usage) ?? new(Culprit.Ours, LongestStage(packet));
        }

        // A packet may have queued behind others after the pause had ended, so a quarter of its wait is enough.
        if (pause is not null && 4 * pause.Overlap(packet.Arrived, packet.Socket) >= packet.Socket)
        {
            return Of(pause.Usage) ?? pause.Activity switch
            {
                Activity.Idle => new(Culprit.Host, "the core stalled while spinning"),
                Activity.Timers => new(Culprit.Ours, "it waited for timed work, such as closing a second"),
                _ => new(Culprit.Ours, "it waited for a slow packet before it"),
            };
        }

        // A thread that waits by blocking sleeps before every packet, which is no fault of ours.
        return Of(packet.Usage with { Sleeps = 0 })
            ?? (packet.Ahead >= Burst ? new(Culprit.Ours, $"it queued behind {packet.Ahead:N0} packets")
                : packet.Usage.Sleeps > 0 ? new(Culprit.Kernel, "the sleeping thread was slow to be woken")
                : new(Culprit.Kernel, "the network stack was slow to hand it over"));
    }

    private static Cause? Of(ThreadUsage usage) =>
        usage is { Preemptions: > 0, Faults: < ManyFaults } ? new(Culprit.Kernel, "the scheduler ran another thread")
        : usage.Faults > 0 ? new(Culprit.Ours, "the thread touched memory that was not resident")
        : usage.Sleeps > 0 ? new(Culprit.Ours, "the thread blocked, or the process was stopped")
        : null;

    private static string LongestStage(SlowPacket packet) => new (long Nanos, string Reason)[]
    {
        (packet.Feed, "decoding it was slow"),
        (packet.Engine, "the engine was slow to apply it"),
        (packet.Output, "its events were slow to leave"),
        (packet.BetweenStages, "it waited between two stages"),
    }.MaxBy(stage => stage.Nanos).Reason;
}
