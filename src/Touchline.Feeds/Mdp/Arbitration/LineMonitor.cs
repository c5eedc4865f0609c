using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>Watches lines A and B of one channel, and reports each that goes down or comes back.</summary>
internal sealed class LineMonitor(ChannelSettings channel, FeedSettings settings)
{
    private const long Never = 0;

    private readonly long _timeoutNanos = settings.LineTimeoutNanos;
    private Lines _lines = Lines.Of(channel.HasBothLines);

    private enum State : byte
    {
        Up,

        /// <summary>Joined, and not heard yet.</summary>
        Expected,

        /// <summary>Neither heard nor known to be joined.</summary>
        Absent,

        Down,
    }

    /// <summary>When either line was last heard, or else when the watch began.</summary>
    public Timestamp HeardAt { get; private set; }

    /// <summary>Whether both lines have been silent for longer than heartbeats allow.</summary>
    public bool IsSilent { get; private set; }

    private ref Line A => ref _lines[0];

    private ref Line B => ref _lines[1];

    /// <summary>Notes the next packet in number on a line that is up. For any other it returns false, and the caller uses <see cref="Hear"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryHearInTurn(FeedLine line, uint sequence, bool isFirstCopy, Timestamp now)
    {
        ref var heard = ref _lines[(int)line & 1];
        if (heard.State != State.Up || (isFirstCopy && !IsStillUp(ref _lines[~(int)line & 1], now)) || !heard.Tally.TryAddInTurn(sequence))
        {
            return false;
        }

        (HeardAt, heard.DownAt) = (now, Never);
        return true;
    }

    /// <summary>Notes any packet.</summary>
    /// <param name="line">A or B.</param>
    /// <param name="isFirstCopy">Whether the other line has yet to deliver it.</param>
    /// <param name="sent">The time to give any change of health.</param>
    /// <param name="now">The caller's clock.</param>
    /// <param name="sink">Takes changes of health.</param>
    public void Hear<TSink>(FeedLine line, bool isFirstCopy, Timestamp sent, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        ref var heard = ref _lines[(int)line];
        ref var other = ref _lines[1 - (int)line];
        if (heard.State == State.Down)
        {
            sink.Accept(Input.HealthChange(sent, channel.Number, heard.Up));
        }

        (HeardAt, IsSilent, heard.State, heard.DownAt) = (now, false, State.Up, Never);
        if (isFirstCopy && !IsStillUp(ref other, now))
        {
            Fail(ref other, sent, ref sink);
        }
    }

    /// <summary>Notes that a line carried a packet of the present sequence, or of the one that is about to follow it.</summary>
    public void Tally(FeedLine line, uint sequence, bool isAfterRestart)
    {
        ref var heard = ref _lines[(int)line];
        (isAfterRestart ? ref heard.NextTally : ref heard.Tally).Add(sequence);
    }

    /// <summary>Moves on to the next sequence, and returns whether one line carried all of the old one.</summary>
    public bool Restart(uint lastPacket)
    {
        var wasWhole = A.Tally.HasAllUpTo(lastPacket) || B.Tally.HasAllUpTo(lastPacket);
        (A.Tally, A.NextTally, B.Tally, B.NextTally) = (A.NextTally, default, B.NextTally, default);
        return wasWhole;
    }

    public void CheckSilence<TSink>(Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        HeardAt = HeardAt == default ? now : HeardAt;
        if (!IsSilent && now - HeardAt >= settings.SilenceTimeoutNanos)
        {
            IsSilent = true;
            A.State = (A.State, B.State) is (State.Absent, State.Absent) ? State.Expected : A.State;
            Fail(ref A, now, ref sink);
            Fail(ref B, now, ref sink);
        }
    }

    /// <summary>Starts the timeout of a line that the other has beaten to a packet. Returns whether it has yet to run out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsStillUp(ref Line line, Timestamp now)
    {
        if (line.DownAt != Never)
        {
            return now.UnixNanos < line.DownAt || line.State >= State.Absent;
        }

        line.DownAt = now.UnixNanos + _timeoutNanos;
        return true;
    }

    private void Fail<TSink>(ref Line line, Timestamp time, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (line.State < State.Absent)
        {
            line.State = State.Down;
            sink.Accept(Input.HealthChange(time, channel.Number, line.Down));
        }
    }

    private struct Line(FeedHealth down, FeedHealth up, bool isJoined)
    {
        public readonly FeedHealth Down = down, Up = up;
        public State State = isJoined ? State.Expected : State.Absent;

        /// <summary>When the line is down unless it is heard; <see cref="Never"/> until the other line delivers a packet first.</summary>
        public long DownAt;
        public LineTally Tally, NextTally;
    }

    [InlineArray(2)]
    private struct Lines
    {
        private Line _first;

        public static Lines Of(bool areJoined)
        {
            var lines = default(Lines);
            lines[0] = new Line(FeedHealth.LineADown, FeedHealth.LineAUp, areJoined);
            lines[1] = new Line(FeedHealth.LineBDown, FeedHealth.LineBUp, areJoined);
            return lines;
        }
    }
}
