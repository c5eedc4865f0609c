using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>What a packet shows about the leap in time that is waiting to be confirmed.</summary>
internal enum LeapEvidence
{
    None,
    Copy,
    Confirms,
    Refutes,
}

/// <summary>
/// Keeps one false SendingTime from moving a channel's time far. On the system clock, a packet from the future is false. On the feed's
/// clock only the next packet can tell, so a packet that leaps ahead waits here for it.
/// </summary>
internal sealed class SendingTimeGuard(FeedSettings settings, Sequencer sequencer, LineMonitor lines)
{
    /// <summary>On the feed's clock, a longer step from one packet to the next needs other evidence.</summary>
    public const long MaxStepNanos = 5 * Timestamp.NanosPerSecond;

    /// <summary>A recording that is being sent again may end with a true leap, so there the wait is short.</summary>
    private const long ShortWaitNanos = Timestamp.NanosPerSecond;

    private readonly byte[] _bytes = new byte[Packet.MaxLength];
    private int _length, _lineMask;

    /// <summary>The time of the last packet let through, which may still be in the reorder buffer.</summary>
    private Timestamp _lastPassed;

    /// <summary>The last time found false, so that the other line's copy needs no second test.</summary>
    private Timestamp _refuted;

    public bool IsHolding => _length > 0;

    /// <summary>When the packet that waits arrived.</summary>
    public Timestamp Arrived { get; private set; }

    /// <summary>When it has waited long enough.</summary>
    public Timestamp Deadline { get; private set; }

    /// <summary>Whether the packet's own ticks show that no leap took place.</summary>
    public bool IsRefutedByItsTicks => Held.LastEventTime is { } time && Held.SendingTime - time > MaxStepNanos && time - Latest <= MaxStepNanos;

    private Packet Held => new(_bytes.AsSpan(0, _length));

    private Timestamp Latest => Timestamp.Max(sequencer.LastSent, _lastPassed);

    public bool IsFalse(Timestamp sent, Timestamp now) => sequencer.FollowsFeed
        ? (sent == _refuted && sent != default) || (Latest != default && sent - Latest > Timestamp.MaxLeapNanos)
        : sent - now > settings.MaxLeadNanos;

    /// <summary>Keeps a packet that leaps, and returns whether it did.</summary>
    public bool TryHold(FeedLine line, Packet packet, Timestamp now)
    {
        if (!IsLeap(packet, now))
        {
            _lastPassed = packet.SendingTime;
            return false;
        }

        var isLive = Math.Abs(sequencer.LastSent - lines.HeardAt) <= settings.MaxLeadNanos;
        Deadline = settings.IsRecording ? Timestamp.MaxValue : now.AddNanos(isLive ? settings.SilenceTimeoutNanos : ShortWaitNanos);
        (Arrived, _length, _lineMask) = (now, packet.Bytes.Length, 1 << (int)line);
        packet.Bytes.CopyTo(_bytes);
        return true;
    }

    public LeapEvidence Compare(FeedLine line, Packet packet, Timestamp now)
    {
        var (sequence, sent, next) = (packet.Sequence, packet.SendingTime, (uint)sequencer.Next);
        if (sequence == Held.Sequence && sent == Held.SendingTime)
        {
            _lineMask |= 1 << (int)line;
            return LeapEvidence.Copy;
        }

        var isDuplicate = sent < sequencer.Start || (sequence < next && sent <= sequencer.LastSent);
        var fillsHole = sequence >= next && sequence < Held.Sequence;
        return (sent >= Held.SendingTime && sequence != Held.Sequence) || (fillsHole && IsLeap(packet, now)) ? LeapEvidence.Confirms
            : isDuplicate || fillsHole ? LeapEvidence.None
            : LeapEvidence.Refutes;
    }

    public bool WasHeardOn(FeedLine line) => (_lineMask & (1 << (int)line)) != 0;

    /// <summary>Ends the wait. The packet's bytes last until another is held.</summary>
    public Packet Release(bool isTrue)
    {
        var packet = Held;
        (isTrue ? ref _lastPassed : ref _refuted) = packet.SendingTime;
        _length = 0;
        return packet;
    }

    public void Clear() => (_length, _lastPassed) = (0, default);

    private bool IsLeap(Packet packet, Timestamp now)
    {
        var sent = packet.SendingTime;
        var step = sent - (Latest == default ? packet.LastEventTime ?? sent : Latest);
        if (!sequencer.FollowsFeed || step <= MaxStepNanos)
        {
            return false;
        }

        // A capture's own times may be as false as the packet's, so they confirm no more than the silence between two heartbeats.
        var hostAgrees = Math.Abs(sent - now) <= settings.MaxLeadNanos
            || (lines.HeardAt != default && step - settings.MaxLeadNanos <= now - lines.HeardAt);
        return !hostAgrees || (settings.IsRecording && step > settings.SilenceTimeoutNanos);
    }
}
