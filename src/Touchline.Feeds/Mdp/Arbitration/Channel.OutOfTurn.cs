using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>Places the packets that are not simply the next: early ones, those of another sequence, and those of the recovery feeds.</summary>
internal sealed partial class Channel
{
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OnPacketOutOfTurn<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var sent = packet.SendingTime;
        if (!Admit(packet, now))
        {
            return;
        }

        if (sent < _sequenceStart)
        {
            _counters[FeedCounter.LineAPackets + (int)line]++;
            _counters[FeedCounter.DuplicatePackets]++;
            return;
        }

        if (packet.Sequence == 0 && _lastSent == default)
        {
            _next = 0;
        }

        // Every copy of a packet has the same sending time, so an old number at a new time is a new sequence.
        var isAfterRestart = packet.Sequence < (uint)_next || sent > _restartSent;
        var position = SequenceBase + (isAfterRestart ? SequenceSpan : 0) + packet.Sequence;
        var isFirstCopy = !_held.Contains(position);
        Replay.FollowsOutage = _isResuming || now - _lines.HeardAt >= ReplayRequester.OutageNanos || (Replay.FollowsOutage && _held.Count > 0);
        Hear(line, packet, isFirstCopy, isAfterRestart, now, ref sink);
        if (isFirstCopy)
        {
            _restartSent = isAfterRestart ? Timestamp.Min(_restartSent, sent) : _restartSent;
            _counters[FeedCounter.ReorderedPackets] += position == _next ? 0 : 1;
            Take(position, packet, sent, now, ref sink);
        }
    }

    /// <summary>A bad packet must not use up its sequence number: the other line may have a good copy.</summary>
    private bool Admit(Packet packet, Timestamp now)
    {
        var isWellFormed = packet.IsWellFormed();
        var isAhead = packet.SendingTime - _lastSent > Timestamp.MaxLeapNanos
            && (_clock.FollowsFeed ? _lastSent != default : packet.SendingTime - now > Timestamp.MaxLeapNanos);
        if (!isWellFormed || isAhead)
        {
            _counters[isWellFormed ? FeedCounter.FuturePackets : FeedCounter.MalformedDatagrams]++;
        }

        return isWellFormed && !isAhead;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OnCopyOutOfTurn<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (Admit(packet, now))
        {
            Hear(line, packet, isFirstCopy: false, isAfterRestart: false, now, ref sink);
        }
    }

    private void Hear<TSink>(FeedLine line, Packet packet, bool isFirstCopy, bool isAfterRestart, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        _counters[FeedCounter.LineAPackets + (int)line]++;
        _counters[FeedCounter.DuplicatePackets] += isFirstCopy ? 0 : 1;
        _lines.Hear(line, isFirstCopy, isFirstCopy ? packet.SendingTime : _lastSent, now, ref sink);
        _lines.Tally(line, packet.Sequence, isAfterRestart);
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
            OnReplayedPacket(packet, now, ref sink);
        }
        else if (line == FeedLine.Definitions)
        {
            _decoder.DecodeDefinitions(packet, ref sink);
        }
        else if (packet.SendingTime >= _sequenceStart && packet.SendingTime < _restartSent)
        {
            _decoder.DecodeSnapshots(packet, (uint)_next, ref sink);
        }
    }

    private void OnReplayedPacket<TSink>(Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var (position, sent) = (SequenceBase + packet.Sequence, Replay.FirstSent(packet, _previousSent));
        var isWanted = Replay.Accepts(position, sent) && position >= _next && sent >= _sequenceStart && !_held.Contains(position);
        _counters[isWanted ? FeedCounter.RecoveredPackets : FeedCounter.DuplicatePackets]++;
        if (isWanted)
        {
            Take(position, packet, sent, now, ref sink);
        }
    }

    private void Take<TSink>(long position, Packet packet, Timestamp sent, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_interruptedEvent != default)
        {
            sink.Accept(Input.Gap(_interruptedEvent, _interruptedEvent, Number) with { QuotesOnly = !_settings.CountFills });
        }

        (_isResuming, _interruptedEvent) = (false, default);
        _held.Add(position, packet, sent, now, _next);
        Release(now, ref sink);
    }
}
