using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Decode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>
/// Arbitrates one channel's lines. The first copy of the packet that is due goes to the <see cref="Sequencer"/>, an early packet goes to
/// the <see cref="GapResolver"/>, and a duplicate is only counted.
/// </summary>
internal sealed class Channel
{
    private readonly Counters<FeedCounter> _counters;
    private readonly LineMonitor _lines;
    private readonly Sequencer _sequencer;

    public Channel(ChannelSettings channel, FeedSettings settings, InstrumentTable instruments, Counters<FeedCounter> counters)
    {
        (Number, _counters, _lines) = (channel.Number, counters, new LineMonitor(channel, settings));
        _sequencer = new Sequencer(Number, settings, instruments, counters);
        Gaps = new GapResolver(channel, settings, _sequencer, _lines, counters);
    }

    public ushort Number { get; }

    public Sequencer Sequencer => _sequencer;

    public GapResolver Gaps { get; }

    public Timestamp NextDeadline => Gaps.IsWaiting ? Gaps.Deadline : _sequencer.QuietSecondDue;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void OnPacket<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var (sequence, sent, at) = (packet.Sequence, packet.SendingTime, _sequencer);
        if (line > FeedLine.B)
        {
            OnRecoveryPacket(line, packet, now, ref sink);
        }
        else if (sequence == (uint)at.Next && at.IsInStep && sent >= at.Start && sent - at.LastSent <= Timestamp.MaxLeapNanos)
        {
            OnDuePacket(line, packet, now, ref sink);
        }
        else if (sequence < (uint)at.Next && sent <= at.LastSent && sent >= at.Start && _lines.TryHearInTurn(line, sequence, isFirstCopy: false, now))
        {
            _counters[FeedCounter.LineAPackets + (int)line]++;
            _counters[FeedCounter.DuplicatePackets]++;
        }
        else
        {
            OnPacketOutOfTurn(line, packet, now, ref sink);
        }
    }

    public void Poll<TSink>(Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (Gaps.IsWaiting)
        {
            Gaps.Release(now, ref sink);
        }

        if (now >= _sequencer.QuietSecondDue && !_sequencer.FollowsFeed)
        {
            // A second stays open while a packet that may belong in it is waited for.
            _lines.CheckSilence(now, ref sink);
            if (!Gaps.IsWaiting)
            {
                _sequencer.CloseQuietSeconds(now, _lines.IsSilent, ref sink);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OnDuePacket<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var isLone = packet.IsLoneBookUpdate();
        if ((isLone || packet.IsWellFormed()) && _lines.TryHearInTurn(line, packet.Sequence, isFirstCopy: true, now))
        {
            _counters[FeedCounter.LineAPackets + (int)line]++;
            _sequencer.Take(packet, isLone, ref sink);
        }
        else
        {
            OnPacketOutOfTurn(line, packet, now, ref sink);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OnPacketOutOfTurn<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var sent = packet.SendingTime;
        if (!Admit(packet, now))
        {
            return;
        }

        _counters[FeedCounter.LineAPackets + (int)line]++;
        if (sent < _sequencer.Start)
        {
            _counters[FeedCounter.DuplicatePackets]++;
            return;
        }

        // Every copy of a packet has the same sending time, so an old number with a new time starts a new sequence.
        _sequencer.AllowStartAt(packet.Sequence);
        var isOldNumber = packet.Sequence < (uint)_sequencer.Next;
        var isTaken = isOldNumber && sent <= _sequencer.LastSent;
        var isAfterRestart = !isTaken && (isOldNumber || sent > Gaps.RestartSent);
        var position = _sequencer.PositionOf(packet.Sequence, isAfterRestart);
        var isFirstCopy = !isTaken && !Gaps.Holds(position);
        if (!isTaken)
        {
            Gaps.NoteSilence(now - _lines.HeardAt);
        }

        _counters[FeedCounter.DuplicatePackets] += isFirstCopy ? 0 : 1;
        _lines.Hear(line, isFirstCopy, isFirstCopy ? sent : _sequencer.LastSent, now, ref sink);
        _lines.Tally(line, packet.Sequence, isAfterRestart);
        if (isFirstCopy)
        {
            _counters[FeedCounter.ReorderedPackets] += position == _sequencer.Next ? 0 : 1;
            Gaps.Hold(position, packet, sent, now, ref sink);
        }
    }

    /// <summary>A bad packet must not use up its sequence number, because the other line may have a good copy.</summary>
    private bool Admit(Packet packet, Timestamp now)
    {
        var isWellFormed = packet.IsWellFormed();
        var isAhead = packet.SendingTime - _sequencer.LastSent > Timestamp.MaxLeapNanos
            && (_sequencer.FollowsFeed ? _sequencer.LastSent != default : packet.SendingTime - now > Timestamp.MaxLeapNanos);
        if (!isWellFormed || isAhead)
        {
            _counters[isWellFormed ? FeedCounter.FuturePackets : FeedCounter.MalformedDatagrams]++;
        }

        return isWellFormed && !isAhead;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OnRecoveryPacket<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (!packet.IsWellFormed())
        {
            _counters[FeedCounter.MalformedDatagrams]++;
        }
        else if (line == FeedLine.Replay)
        {
            Gaps.OnReplayedPacket(packet, now, ref sink);
        }
        else if (line == FeedLine.Definitions)
        {
            _sequencer.Decoder.DecodeDefinitions(packet, ref sink);
        }
        else if (packet.SendingTime >= _sequencer.Start && packet.SendingTime < Gaps.RestartSent)
        {
            _sequencer.Decoder.DecodeSnapshots(packet, (uint)_sequencer.Next, ref sink);
        }
    }
}
