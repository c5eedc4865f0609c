using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Decode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>
/// One channel's place in its packet sequence. It decodes the packet that is due, and reports gaps, restarts and closed seconds. A packet's
/// position has the restart count in the high 32 bits and the sequence number in the low 32, so positions rise across a restart.
/// </summary>
internal sealed class Sequencer(ushort channel, FeedSettings settings, InstrumentTable instruments, Counters<FeedCounter> counters)
{
    private const long OneRestart = 1L << 32;

    private ChannelClock _clock = new(channel, settings);

    /// <summary>What <see cref="LastSent"/> was before the last packet.</summary>
    private Timestamp _sentBefore;

    /// <summary>The sending time of the first packet decoded in this sequence; the default where that is not known.</summary>
    private Timestamp _firstSent;

    /// <summary>The highest position of a packet that was dropped for its time.</summary>
    private long _lastDropped = -1;

    /// <summary>The time of an event that the previous process left half decoded; the default for none.</summary>
    private Timestamp _interruptedEvent;

    public PacketDecoder Decoder { get; } = new(channel, settings, instruments, counters);

    /// <summary>The position of the packet that is due.</summary>
    public long Next { get; private set; } = 1;

    /// <summary>The latest sending time decoded; the default before the first packet.</summary>
    public Timestamp LastSent { get; private set; }

    /// <summary>Packets sent before this belong to an earlier sequence.</summary>
    public Timestamp Start { get; private set; }

    /// <summary>Whether the channel has been restored and not heard since, so that what it has missed is still unknown.</summary>
    public bool IsResuming { get; private set; }

    public bool IsRunning => LastSent != default && !IsResuming;

    public bool FollowsFeed => _clock.FollowsFeed;

    /// <summary>When the system clock is next to close a second; never on the feed's clock.</summary>
    public Timestamp QuietSecondDue => _clock.FollowsFeed ? Timestamp.MaxValue : _clock.Due;

    /// <summary>
    /// The earliest time of a tick in a packet after the last one decoded. A packet leaves some time after its event, so that is the time
    /// of the last event or heartbeat, not of the last packet.
    /// </summary>
    private Timestamp LossStart =>
        Decoder.HeardUntil == default ? LastSent.AddNanos(-_clock.GraceNanos) : Timestamp.Min(Decoder.HeardUntil, LastSent);

    /// <summary>No loss before this can still show. A channel that sends neither events nor heartbeats is believed after the silence timeout.</summary>
    private Timestamp ConfirmedUntil => Timestamp.Max(LossStart, LastSent.AddNanos(-settings.SilenceTimeoutNanos));

    /// <summary>The latest time that the engine has been given by the feed.</summary>
    private Timestamp Reached => _clock.FollowsFeed ? Timestamp.Max(Decoder.HeardUntil, _clock.ClosedUntil) : Decoder.HeardUntil;

    public long PositionOf(uint sequence, bool isAfterRestart = false) => (Next & -OneRestart) + (isAfterRestart ? OneRestart : 0) + sequence;

    public bool IsAfterRestart(long position) => position >= PositionOf(0, isAfterRestart: true);

    /// <summary>CME numbers packets from 1, but a channel's very first may be numbered 0.</summary>
    public void AllowStartAt(uint sequence) => Next = sequence == 0 && LastSent == default ? 0 : Next;

    /// <summary>
    /// Every copy of a packet has the same sending time, so an old number with a new time starts a new sequence. Packet 1 is compared with
    /// the first packet as well as the last, in case the last one's time was false.
    /// </summary>
    public bool ShowsRestart(uint sequence, Timestamp sent) =>
        sequence < (uint)Next && (sent > LastSent || (sequence == 1 && _firstSent != default && sent - _firstSent > PacketDecoder.ClockErrorNanos));

    /// <summary>Decodes the packet that is due, which is well formed and was sent no earlier than the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take<TSink>(Packet packet, bool isPlainBookUpdate, ref TSink sink)
        where TSink : struct, IInputSink
    {
        (_sentBefore, LastSent) = (LastSent, packet.SendingTime);
        Decode(packet, isPlainBookUpdate, ref sink);
    }

    /// <summary>Decodes the packet that is due, whatever its sending time.</summary>
    public void TakeHeld<TSink>(Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        FlagStepBack(packet, ref sink);
        _firstSent = LastSent == default ? packet.SendingTime : _firstSent;
        (_sentBefore, LastSent) = (LastSent, Timestamp.Max(LastSent, packet.SendingTime));
        Decode(packet, isPlainBookUpdate: false, ref sink);
    }

    /// <summary>Counts a packet whose sending time is false. Unless a good copy comes, it is a loss that no later packet need reveal.</summary>
    public void DropMistimed(uint sequence)
    {
        counters[FeedCounter.FuturePackets]++;
        _lastDropped = PositionOf(sequence) - Next < settings.GapDistance ? Math.Max(_lastDropped, PositionOf(sequence)) : _lastDropped;
    }

    /// <summary>Gives up the packets before <paramref name="first"/>.</summary>
    public void SkipTo<TSink>(in HeldPacket first, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var (isJoin, lost) = (LastSent == default, first.Position - Next);
        counters[FeedCounter.Gaps] += isJoin ? 0 : 1;
        counters[FeedCounter.LostPackets] += isJoin ? 0 : lost;
        var from = isJoin ? first.Sent : LossStartBefore(first.Sent);
        Decoder.Lose((uint)(first.Position - 1), first.Sent, ref sink);
        sink.Accept(Input.HealthChange(first.Sent, channel, isJoin ? FeedHealth.LateJoin : FeedHealth.Gap, (uint)Next, (uint)lost));
        sink.Accept(Input.Gap(from, first.Sent, channel));
        Next = first.Position;
    }

    /// <summary>
    /// Moves on to the sequence of <paramref name="first"/>. No number shows whether the old one lost its last packets. It counts as
    /// complete if the new one is heard from its start, and either one line carried all of it or it ended with a heartbeat or a reset.
    /// </summary>
    public void Restart<TSink>(in HeldPacket first, bool hadWholeLine, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var isComplete = (uint)first.Position <= 1 && _lastDropped < Next && LastSent - first.Sent <= _clock.GraceNanos
            && (hadWholeLine || Decoder.LastMessage is MessageKind.Heartbeat or MessageKind.Reset);
        Decoder.Restart(first.Sent, isComplete, ref sink);
        counters[FeedCounter.Restarts]++;
        sink.Accept(Input.HealthChange(first.Sent, channel, FeedHealth.Restart, firstPacket: 1));
        if (!isComplete)
        {
            sink.Accept(Input.Gap(LossStartBefore(first.Sent), Timestamp.Max(first.Sent, Reached), channel));
        }

        (LastSent, _firstSent) = (LastSent > first.Sent ? Timestamp.Min(_sentBefore, first.Sent.AddNanos(-1)) : LastSent, first.Sent);
        Next = Math.Min(PositionOf(1, isAfterRestart: true), first.Position);
        Start = Next == first.Position ? first.Sent : LastSent.AddNanos(1);
    }

    /// <summary>Closes seconds by the system clock. With both lines silent, or a packet dropped, they close flagged.</summary>
    public void CloseQuietSeconds<TSink>(Timestamp now, bool isSilent, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var time = now.AddNanos(-_clock.GraceNanos);
        if (LastSent == default || (IsResuming && !isSilent))
        {
            _clock.Skip(time);
            return;
        }

        var isFlagged = isSilent || _lastDropped >= Next;
        if (isFlagged)
        {
            sink.Accept(Input.Gap(Timestamp.Min(LossStart, time), time, channel));
        }

        _clock.Advance(time, accountedUntil: isFlagged ? time : ConfirmedUntil, ref sink);
        Decoder.ClosedUntil = Timestamp.FromUnixSeconds(time.UnixSeconds);
    }

    /// <summary>Confirms the seconds that the system clock has closed, as far as the feed has since been heard.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ConfirmSeconds<TSink>(ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_clock.AwaitsConfirmation)
        {
            _clock.Confirm(ConfirmedUntil, ref sink);
        }
    }

    public void RestoreClock(Timestamp closedUntil) => Decoder.ClosedUntil = _clock.FollowsFeed ? default : closedUntil;

    public void Restore(in Input packetEnd)
    {
        (Next, LastSent, _sentBefore, IsResuming) = (packetEnd.Sequence + 1L, packetEnd.Time, packetEnd.Time, true);
        (Start, _firstSent, _lastDropped) = (Timestamp.Min(Start, LastSent), default, -1);
        _interruptedEvent = packetEnd.IsMidEvent ? packetEnd.Time : default;
        Decoder.Resume(packetEnd.Sequence, packetEnd.Time);
    }

    /// <summary>Notes that the channel has been heard. The ticks of an event that a kill interrupted are lost.</summary>
    public void EndResume<TSink>(ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_interruptedEvent != default)
        {
            sink.Accept(Input.Gap(_interruptedEvent, _interruptedEvent, channel) with { QuotesOnly = !settings.CountFills });
        }

        (IsResuming, _interruptedEvent) = (false, default);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Decode<TSink>(Packet packet, bool isPlainBookUpdate, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (isPlainBookUpdate)
        {
            Decoder.DecodePlainBookUpdate(packet, ref sink);
        }
        else
        {
            Decoder.Decode(packet, ref sink);
        }

        counters[FeedCounter.Packets]++;
        if (_clock.FollowsFeed)
        {
            FollowFeed(packet, ref sink);
        }

        sink.Accept(Input.PacketEnd(LastSent, channel, (uint)Next++, Decoder.IsMidEvent));
    }

    /// <summary>If a later packet was sent before the last one, that one's time was false, and the loss may start as early as the one before it.</summary>
    private Timestamp LossStartBefore(Timestamp sent) => sent >= LastSent ? LossStart
        : Timestamp.Min(LossStart, (_sentBefore == default ? sent : Timestamp.Min(sent, _sentBefore)).AddNanos(-_clock.GraceNanos));

    /// <summary>Time that steps back shows that the last packet ran ahead, and closed seconds early. A lone time from the past shows nothing.</summary>
    private void FlagStepBack<TSink>(Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var sent = packet.SendingTime;
        if (Reached - sent > _clock.GraceNanos && LastSent - sent > _clock.GraceNanos && (sent >= _sentBefore || packet.EventTime <= sent))
        {
            sink.Accept(Input.Gap(LossStartBefore(sent), Reached, channel));
        }
    }

    /// <summary>A packet may leave long after its event. A heartbeat is sent only when no event is pending, so it needs no grace.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FollowFeed<TSink>(Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var sent = packet.SendingTime;
        if (Decoder.LastMessage == MessageKind.Heartbeat)
        {
            _clock.Advance(sent, sent, ref sink);
        }
        else if (sent >= _clock.Due)
        {
            var time = packet.EventTime is null ? sent : Timestamp.Min(sent, Decoder.EventTime);
            _clock.Advance(time.AddNanos(-_clock.GraceNanos), time, ref sink);
        }
    }
}
