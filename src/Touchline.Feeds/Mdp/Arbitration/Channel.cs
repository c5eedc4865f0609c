using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Decode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>
/// Puts one channel's packets in order, taking the first copy of each from any line. A packet's position is its sequence number below the
/// number of restarts so far, so a restart is one more kind of hole. This part is the usual path.
/// </summary>
internal sealed partial class Channel
{
    private const long SequenceSpan = 1L << 32;

    private readonly FeedSettings _settings;
    private readonly Counters<FeedCounter> _counters;
    private readonly PacketDecoder _decoder;
    private readonly ReorderBuffer _held;
    private LineMonitor _lines;
    private ChannelClock _clock;

    /// <summary>The position of the packet that is due.</summary>
    private long _next = 1;

    /// <summary>The latest sending time decoded; the default before the first packet.</summary>
    private Timestamp _lastSent;

    /// <summary>The sending time of the last packet decoded.</summary>
    private Timestamp _previousSent;

    /// <summary>Packets sent before this belong to an earlier sequence.</summary>
    private Timestamp _sequenceStart;

    /// <summary>Packets sent after this belong to the next sequence, which is waiting for the end of this one.</summary>
    private Timestamp _restartSent = Timestamp.MaxValue;

    /// <summary>Whether no packet is held, and none that comes has a restore to complete.</summary>
    private bool _isInStep;

    /// <summary>Whether the channel has been restored and not heard since, so that what it has missed is still unknown.</summary>
    private bool _isResuming;

    /// <summary>The time of an event that the process before this one left half decoded; the default for none.</summary>
    private Timestamp _interruptedEvent;

    public Channel(ChannelSettings channel, FeedSettings settings, InstrumentTable instruments, Counters<FeedCounter> counters)
    {
        (Number, _settings, _counters) = (channel.Number, settings, counters);
        _decoder = new PacketDecoder(Number, settings, instruments, counters);
        _held = new ReorderBuffer(settings.GapDistance + (channel.HasReplay ? settings.ReplayBacklog : 0));
        _lines = new LineMonitor(channel, settings);
        _clock = new ChannelClock(Number, settings);
        Replay = new ReplayRequester(channel, settings, _held);
    }

    public ushort Number { get; }

    public ReplayRequester Replay { get; }

    public Timestamp NextDeadline => _held.Count > 0 ? HoleDeadline : _clock.FollowsFeed ? Timestamp.MaxValue : _clock.Due;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void OnPacket<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var (sequence, sent) = (packet.Sequence, packet.SendingTime.UnixNanos);
        if (line > FeedLine.B)
        {
            OnRecoveryPacket(line, packet, now, ref sink);
        }
        else if (sequence == (uint)_next && _isInStep
            && sent >= _sequenceStart.UnixNanos && sent - _lastSent.UnixNanos <= Timestamp.MaxLeapNanos)
        {
            OnDuePacket(line, packet, now, ref sink);
        }
        else if (sequence >= (uint)_next || sent > _lastSent.UnixNanos || sent < _sequenceStart.UnixNanos)
        {
            OnPacketOutOfTurn(line, packet, now, ref sink);
        }
        else if (_lines.TryHearInTurn(line, sequence, isFirstCopy: false, now))
        {
            _counters[FeedCounter.LineAPackets + (int)line]++;
            _counters[FeedCounter.DuplicatePackets]++;
        }
        else
        {
            OnCopyOutOfTurn(line, packet, now, ref sink);
        }
    }

    public void Poll<TSink>(Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_held.Count > 0)
        {
            Release(now, ref sink);
        }

        if (!_clock.FollowsFeed && now >= _clock.Due)
        {
            CloseQuietSeconds(now, ref sink);
        }
    }

    public void RestoreClock(Timestamp closedUntil) => _decoder.ClosedUntil = _clock.FollowsFeed ? default : closedUntil;

    public void Restore(in Input packetEnd)
    {
        (_next, _lastSent, _previousSent, _isResuming) = (packetEnd.Sequence + 1L, packetEnd.Time, packetEnd.Time, true);
        _interruptedEvent = packetEnd.IsMidEvent ? packetEnd.Time : default;
        _decoder.Resume(packetEnd.Time);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OnDuePacket<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var isLone = packet.IsLoneBookUpdate();
        if (!(isLone || packet.IsWellFormed()) || !_lines.TryHearInTurn(line, packet.Sequence, isFirstCopy: true, now))
        {
            OnPacketOutOfTurn(line, packet, now, ref sink);
            return;
        }

        _counters[FeedCounter.LineAPackets + (int)line]++;
        if (isLone)
        {
            _decoder.DecodeBook(packet.FirstMessage, packet.Sequence, ref sink);
        }
        else
        {
            _decoder.Decode(packet, ref sink);
        }

        EndPacket(packet, ref sink);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndPacket<TSink>(Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        (_previousSent, _lastSent) = (packet.SendingTime, new Timestamp(Math.Max(_lastSent.UnixNanos, packet.SendingTime.UnixNanos)));
        _counters[FeedCounter.Packets]++;
        if (_clock.FollowsFeed)
        {
            FollowFeed(packet, ref sink);
        }

        sink.Accept(Input.PacketEnd(_lastSent, Number, (uint)_next++) with { IsMidEvent = _decoder.IsMidEvent });
    }

    /// <summary>A packet may leave long after its event. A heartbeat comes only when nothing else does, so it needs no grace.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FollowFeed<TSink>(Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var sent = packet.SendingTime;
        if (_decoder.LastMessage == MessageKind.Heartbeat)
        {
            _clock.Advance(sent, ref sink);
        }
        else if (sent >= _clock.Due)
        {
            var time = packet.EventTime is null ? sent : Timestamp.Min(sent, _decoder.EventTime);
            _clock.Advance(time.AddNanos(-_clock.GraceNanos), ref sink);
        }
    }

    /// <summary>A second stays open while packets that may belong in it are waited for. With both lines dead, it closes flagged.</summary>
    private void CloseQuietSeconds<TSink>(Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        _lines.CheckSilence(now, ref sink);
        var time = now.AddNanos(-_clock.GraceNanos);
        if (_held.Count > 0)
        {
            return;
        }

        if (_lastSent == default || (_isResuming && !_lines.IsSilent))
        {
            _clock.Skip(time);
            return;
        }

        if (_lines.IsSilent)
        {
            sink.Accept(Input.Gap(Timestamp.Min(_lastSent, time), time, Number));
        }

        _clock.Advance(time, ref sink);
        _decoder.ClosedUntil = Timestamp.FromUnixSeconds(time.UnixSeconds);
    }
}
