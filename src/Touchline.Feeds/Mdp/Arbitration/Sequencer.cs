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

    /// <summary>The time of an event that the previous process left half decoded; the default for none.</summary>
    private Timestamp _interruptedEvent;

    public PacketDecoder Decoder { get; } = new(channel, settings, instruments, counters);

    /// <summary>The position of the packet that is due.</summary>
    public long Next { get; private set; } = 1;

    /// <summary>The latest sending time decoded; the default before the first packet.</summary>
    public Timestamp LastSent { get; private set; }

    /// <summary>The sending time of the last packet decoded.</summary>
    public Timestamp PreviousSent { get; private set; }

    /// <summary>Packets sent before this belong to an earlier sequence.</summary>
    public Timestamp Start { get; private set; }

    /// <summary>Whether the packet that is due can be decoded at once: the channel has been heard, and no packet is held.</summary>
    public bool IsInStep { get; set; }

    /// <summary>Whether the channel has been restored and not heard since, so that what it has missed is still unknown.</summary>
    public bool IsResuming { get; private set; }

    public bool FollowsFeed => _clock.FollowsFeed;

    /// <summary>When the system clock is next to close a second; never on the feed's clock.</summary>
    public Timestamp QuietSecondDue => _clock.FollowsFeed ? Timestamp.MaxValue : _clock.Due;

    /// <summary>A packet is sent some time after its event, so lost ticks may be as old as the last one seen.</summary>
    private Timestamp LossStart => Decoder.EventTime == default ? LastSent.AddNanos(-_clock.GraceNanos) : Timestamp.Min(Decoder.EventTime, LastSent);

    public long PositionOf(uint sequence, bool isAfterRestart = false) => (Next & -OneRestart) + (isAfterRestart ? OneRestart : 0) + sequence;

    public bool IsAfterRestart(long position) => position >= PositionOf(0, isAfterRestart: true);

    /// <summary>CME numbers packets from 1, but a channel's very first may be numbered 0.</summary>
    public void AllowStartAt(uint sequence) => Next = sequence == 0 && LastSent == default ? 0 : Next;

    /// <summary>Decodes the packet that is due, which is well formed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take<TSink>(Packet packet, bool isLoneBookUpdate, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (isLoneBookUpdate)
        {
            Decoder.DecodeBook(packet.FirstMessage, packet.Sequence, ref sink);
        }
        else
        {
            Decoder.Decode(packet, ref sink);
        }

        (PreviousSent, LastSent) = (packet.SendingTime, new Timestamp(Math.Max(LastSent.UnixNanos, packet.SendingTime.UnixNanos)));
        counters[FeedCounter.Packets]++;
        if (_clock.FollowsFeed)
        {
            FollowFeed(packet, ref sink);
        }

        sink.Accept(Input.PacketEnd(LastSent, channel, (uint)Next++) with { IsMidEvent = Decoder.IsMidEvent });
    }

    /// <summary>Gives up the packets before <paramref name="first"/>.</summary>
    public void SkipTo<TSink>(in HeldPacket first, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var (isJoin, lost) = (LastSent == default, first.Position - Next);
        counters[FeedCounter.Gaps] += isJoin ? 0 : 1;
        counters[FeedCounter.LostPackets] += isJoin ? 0 : lost;
        var from = isJoin ? first.Sent : LossStart;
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
        var isComplete = (uint)first.Position <= 1 && (hadWholeLine || Decoder.LastMessage is MessageKind.Heartbeat or MessageKind.Reset);
        Decoder.Restart(first.Sent, ref sink);
        counters[FeedCounter.Restarts]++;
        sink.Accept(Input.HealthChange(first.Sent, channel, FeedHealth.Restart, firstPacket: 1));
        if (!isComplete)
        {
            sink.Accept(Input.Gap(LossStart, first.Sent, channel));
        }

        Next = Math.Min(PositionOf(1, isAfterRestart: true), first.Position);
        Start = Next == first.Position ? first.Sent : LastSent.AddNanos(1);
    }

    /// <summary>Closes seconds by the system clock. With both lines silent, they close flagged.</summary>
    public void CloseQuietSeconds<TSink>(Timestamp now, bool isSilent, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var time = now.AddNanos(-_clock.GraceNanos);
        if (LastSent == default || (IsResuming && !isSilent))
        {
            _clock.Skip(time);
            return;
        }

        if (isSilent)
        {
            sink.Accept(Input.Gap(Timestamp.Min(LastSent, time), time, channel));
        }

        _clock.Advance(time, ref sink);
        Decoder.ClosedUntil = Timestamp.FromUnixSeconds(time.UnixSeconds);
    }

    public void RestoreClock(Timestamp closedUntil) => Decoder.ClosedUntil = _clock.FollowsFeed ? default : closedUntil;

    public void Restore(in Input packetEnd)
    {
        (Next, LastSent, PreviousSent, IsResuming) = (packetEnd.Sequence + 1L, packetEnd.Time, packetEnd.Time, true);
        _interruptedEvent = packetEnd.IsMidEvent ? packetEnd.Time : default;
        Decoder.Resume(packetEnd.Time);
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

    /// <summary>A packet may leave long after its event. A heartbeat is sent only when no event is pending, so it needs no grace.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FollowFeed<TSink>(Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var sent = packet.SendingTime;
        if (Decoder.LastMessage == MessageKind.Heartbeat)
        {
            _clock.Advance(sent, ref sink);
        }
        else if (sent >= _clock.Due)
        {
            var time = packet.EventTime is null ? sent : Timestamp.Min(sent, Decoder.EventTime);
            _clock.Advance(time.AddNanos(-_clock.GraceNanos), ref sink);
        }
    }
}
