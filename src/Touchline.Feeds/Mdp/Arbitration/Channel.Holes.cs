using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>A hole is waited for, then asked for, then given up as a gap.</summary>
internal sealed partial class Channel
{
    private long SequenceBase => _next & -SequenceSpan;

    private Timestamp HoleDeadline =>
        Replay.IsOpen && !IsAfterRestart(_held.First.Position)
            ? Replay.Deadline(_held.First)
            : _held.First.Arrived.AddNanos(_settings.GapWaitNanos);

    public void Drain<TSink>(ref TSink sink)
        where TSink : struct, IInputSink => Release(new Timestamp(long.MaxValue), ref sink);

    private bool IsAfterRestart(long position) => position >= SequenceBase + SequenceSpan;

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

    /// <summary>Decodes the held packets up to the first hole that is still worth waiting for. It leaves room for one more.</summary>
    private void Release<TSink>(Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        for (_isInStep = false; _held.Count > 0; _isInStep = _held.Count == 0)
        {
            var first = _held.First;
            if (first.Position == _next)
            {
                var packet = _held.TakeFirst();
                _decoder.Decode(packet, ref sink);
                EndPacket(packet, ref sink);
                Replay.Advance(_next, _lastSent, ref sink);
            }
            else if (now < first.Arrived.AddNanos(_settings.GapWaitNanos) && _held.Count < _settings.GapDistance)
            {
                return;
            }
            else if (first.Position < _next || (first.DueThen != _next && first.Sent < _previousSent))
            {
                // The channel has moved on, with packets sent after this one. If the hole is real, the next packet shows it again.
                _held.TakeFirst();
                _counters[FeedCounter.StrayPackets]++;
                _restartSent = _held.Count == 0 ? Timestamp.MaxValue : _restartSent;
            }
            else if (IsAfterRestart(first.Position))
            {
                Restart(first, ref sink);
            }
            else if (Replay.Pursue(_next, _previousSent, now, ref sink))
            {
                return;
            }
            else
            {
                GiveUp(first, ref sink);
            }
        }
    }

    private void GiveUp<TSink>(in HeldPacket first, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var (isJoin, lost) = (_lastSent == default, first.Position - _next);
        if (!isJoin)
        {
            _counters[FeedCounter.Gaps]++;
            _counters[FeedCounter.LostPackets] += lost;
        }

        var from = isJoin ? first.Sent : LastTickOrPacket;
        _decoder.Lose((uint)(first.Position - 1), first.Sent, ref sink);
        sink.Accept(Input.HealthChange(first.Sent, Number, isJoin ? FeedHealth.LateJoin : FeedHealth.Gap, (uint)_next, (uint)lost));
        sink.Accept(Input.Gap(from, first.Sent, Number));
        _next = first.Position;
        Replay.Abandon(_next);
    }

    /// <summary>
    /// No number shows whether the old sequence lost its last packets. It is taken to be whole if the new one is heard from its start, and
    /// either one line carried all the rest of it or it ended as the exchange ends one, with a heartbeat or a reset.
    /// </summary>
    private void Restart<TSink>(in HeldPacket first, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var hadWholeLine = _lines.Restart((uint)_next - 1);
        var isWhole = (uint)first.Position <= 1 && (hadWholeLine || _decoder.LastMessage is MessageKind.Heartbeat or MessageKind.Reset);
        _decoder.Restart(first.Sent, ref sink);
        _counters[FeedCounter.Restarts]++;
        sink.Accept(Input.HealthChange(first.Sent, Number, FeedHealth.Restart, firstPacket: 1));
        if (!isWhole)
        {
            sink.Accept(Input.Gap(LastTickOrPacket, first.Sent, Number));
        }

        _next = Math.Min(SequenceBase + SequenceSpan + 1, first.Position);
        _sequenceStart = _next == first.Position ? first.Sent : _lastSent.AddNanos(1);
        _restartSent = Timestamp.MaxValue;
        Replay.Abandon(_next);
    }

    /// <summary>A packet is sent some time after its event, so lost ticks may be as old as the last one seen.</summary>
    private Timestamp LastTickOrPacket =>
        _decoder.EventTime == default ? _lastSent.AddNanos(-_clock.GraceNanos) : Timestamp.Min(_decoder.EventTime, _lastSent);
}
