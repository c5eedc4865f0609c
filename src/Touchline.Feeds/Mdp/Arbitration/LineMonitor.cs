using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>Watches lines A and B of one channel, and reports each that goes down or comes back.</summary>
internal sealed class LineMonitor(ChannelSettings channel, FeedSettings settings)
{
    private readonly long _timeoutNanos = settings.LineTimeoutNanos;
    private Line _a = new() { IsExpected = channel.HasBothLines, Down = FeedHealth.LineADown, Up = FeedHealth.LineAUp };
    private Line _b = new() { IsExpected = channel.HasBothLines, Down = FeedHealth.LineBDown, Up = FeedHealth.LineBUp };

    /// <summary>When either line was last heard, or else when the watch began.</summary>
    public Timestamp HeardAt { get; private set; }

    /// <summary>Whether both lines have been silent for longer than heartbeats allow.</summary>
    public bool IsSilent { get; private set; }

    /// <summary>Notes a packet.</summary>
    /// <param name="line">A or B.</param>
    /// <param name="isFirstCopy">Whether the other line has yet to deliver it.</param>
    /// <param name="sent">Its sending time, which dates any change of health.</param>
    /// <param name="now">The caller's clock.</param>
    /// <param name="sink">Takes changes of health.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Hear<TSink>(FeedLine line, bool isFirstCopy, Timestamp sent, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        ref var heard = ref line == FeedLine.A ? ref _a : ref _b;
        ref var other = ref line == FeedLine.A ? ref _b : ref _a;
        (HeardAt, heard.IsExpected, heard.IsBehind) = (now, true, false);
        if (heard.IsDown | IsSilent)
        {
            IsSilent = false;
            Set(ref heard, isDown: false, sent, ref sink);
        }

        if (!isFirstCopy)
        {
            return;
        }

        if (!other.IsBehind)
        {
            (other.IsBehind, other.BehindSince) = (true, now);
        }
        else if (other.IsExpected && now - other.BehindSince >= _timeoutNanos)
        {
            Set(ref other, isDown: true, sent, ref sink);
        }
    }

    /// <summary>Notes that a line carried a packet of the present sequence, or of the one that is about to follow it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Tally(FeedLine line, uint sequence, bool isAfterRestart)
    {
        ref var heard = ref line == FeedLine.A ? ref _a : ref _b;
        (isAfterRestart ? ref heard.NextTally : ref heard.Tally).Add(sequence);
    }

    /// <summary>Moves on to the next sequence, and returns whether one line carried all of the old one.</summary>
    public bool Restart(uint lastPacket)
    {
        var wasWhole = _a.Tally.HasAllUpTo(lastPacket) || _b.Tally.HasAllUpTo(lastPacket);
        (_a.Tally, _a.NextTally, _b.Tally, _b.NextTally) = (_a.NextTally, default, _b.NextTally, default);
        return wasWhole;
    }

    public void CheckSilence<TSink>(Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        HeardAt = HeardAt == default ? now : HeardAt;
        if (!IsSilent && now - HeardAt >= settings.SilenceTimeoutNanos)
        {
            IsSilent = true;
            _a.IsExpected |= !_b.IsExpected;
            Set(ref _a, _a.IsExpected, now, ref sink);
            Set(ref _b, _b.IsExpected, now, ref sink);
        }
    }

    private void Set<TSink>(ref Line line, bool isDown, Timestamp time, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (line.IsDown != isDown)
        {
            line.IsDown = isDown;
            sink.Accept(Input.HealthChange(time, channel.Number, isDown ? line.Down : line.Up));
        }
    }

    private struct Line
    {
        public FeedHealth Down, Up;
        public bool IsExpected, IsDown;

        /// <summary>Whether the other line has delivered a new packet since this one was last heard.</summary>
        public bool IsBehind;
        public Timestamp BehindSince;
        public LineTally Tally, NextTally;
    }
}
