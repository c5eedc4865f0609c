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
