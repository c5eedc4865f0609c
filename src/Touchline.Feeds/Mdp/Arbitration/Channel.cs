using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Decode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>
/// Puts one channel's packets in order, taking the first copy of each from any line. A packet's position is its sequence number below the
/// number of restarts so far, so a restart is one more kind of hole. This part is the usual path; the other deals with holes.
/// </summary>
internal sealed partial class Channel
{
    private const long SequenceSpan = 1L << 32;

    private readonly FeedSettings _settings;
    private readonly Counters<FeedCounter> _counters;
    private readonly PacketDecoder _decoder;
    private readonly ReorderBuffer _held;
    private readonly LineMonitor _lines;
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
        if (line > FeedLine.B)
        {
            OnRecoveryPacket(line, packet, now, ref sink);
        }
        else if (packet.Sequence < (uint)_next && packet.SendingTime <= _lastSent && packet.SendingTime >= _sequenceStart)
        {
            Hear(line, packet, isFirstCopy: false, isAfterRestart: false, now, ref sink);
        }
        else
        {
            OnUnseenPacket(line, packet, now, ref sink);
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

    private void OnUnseenPacket<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (!Admit(packet, now))
        {
            return;
        }

        if (packet.Sequence == (uint)_next && _held.Count == 0 && !_isResuming && packet.SendingTime >= _sequenceStart)
        {
            Hear(line, packet, isFirstCopy: true, isAfterRestart: false, now, ref sink);
            Decode(packet, ref sink);
        }
        else
        {
            OnPacketOutOfTurn(line, packet, now, ref sink);
        }
    }

    /// <summary>A bad packet must not use up its sequence number: the other line may have a good copy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Admit(Packet packet, Timestamp now)
    {
        if (!packet.IsWellFormed())
        {
            _counters[FeedCounter.MalformedDatagrams]++;
            return false;
        }

        if (packet.SendingTime - _lastSent > Timestamp.MaxLeapNanos
            && (_clock.FollowsFeed ? _lastSent != default : packet.SendingTime - now > Timestamp.MaxLeapNanos))
        {
            _counters[FeedCounter.FuturePackets]++;
            return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Hear<TSink>(FeedLine line, Packet packet, bool isFirstCopy, bool isAfterRestart, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        _counters[FeedCounter.LineAPackets + (int)line]++;
        _lines.Hear(line, isFirstCopy, isFirstCopy ? packet.SendingTime : _lastSent, now, ref sink);
        _lines.Tally(line, packet.Sequence, isAfterRestart);
        if (!isFirstCopy)
        {
            _counters[FeedCounter.DuplicatePackets]++;
        }
    }

    private void Decode<TSink>(Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var sent = packet.SendingTime;
        var eventTime = _decoder.Decode(packet, ref sink);
        _next++;
        (_previousSent, _lastSent) = (sent, Timestamp.Max(_lastSent, sent));
        _counters[FeedCounter.Packets]++;
        if (_clock.FollowsFeed)
        {
            // The exchange sends a heartbeat only when it has nothing else, so that needs no grace.
            var isIdle = _decoder.LastMessage == MessageKind.Heartbeat;
            _clock.Advance(isIdle ? sent : Timestamp.Min(sent, eventTime).AddNanos(-_clock.GraceNanos), ref sink);
        }

        sink.Accept(Input.PacketEnd(_lastSent, Number, packet.Sequence) with { IsMidEvent = _decoder.IsMidEvent });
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
