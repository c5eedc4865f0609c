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
    private readonly GapResolver _gaps;
    private readonly SendingTimeGuard _guard;

    /// <summary>Within this step from the last packet and this lead over the host's clock, a sending time needs no closer look.</summary>
    private readonly long _maxStepNanos, _maxLeadNanos;

    /// <summary>Whether the packet that is due can be decoded at once: the channel has been heard, and no packet is waiting.</summary>
    private bool _isInStep;

    public Channel(ChannelSettings channel, FeedSettings settings, InstrumentTable instruments, Counters<FeedCounter> counters)
    {
        (Number, _counters, _lines) = (channel.Number, counters, new LineMonitor(channel, settings));
        _sequencer = new Sequencer(Number, settings, instruments, counters);
        _gaps = new GapResolver(channel, settings, _sequencer, _lines, counters);
        _guard = new SendingTimeGuard(settings, _sequencer, _lines);
        (_maxStepNanos, _maxLeadNanos) =
            _sequencer.FollowsFeed ? (SendingTimeGuard.MaxStepNanos, long.MaxValue) : (Timestamp.MaxLeapNanos, settings.MaxLeadNanos);
    }

    public ushort Number { get; }

    public Sequencer Sequencer => _sequencer;

    public ReplayRequester Replay => _gaps.Replay;

    public Timestamp NextDeadline =>
        Timestamp.Min(_gaps.IsWaiting ? _gaps.Deadline : _sequencer.QuietSecondDue, _guard.IsHolding ? _guard.Deadline : Timestamp.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void OnPacket<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var (sequence, sent, at) = (packet.Sequence, packet.SendingTime, _sequencer);
        if (line > FeedLine.B)
        {
            OnRecoveryPacket(line, packet, now, ref sink);
        }
        else if (sequence == (uint)at.Next && _isInStep && (ulong)(sent - at.LastSent) <= (ulong)_maxStepNanos && sent - now <= _maxLeadNanos)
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
        if (!_isInStep)
        {
            EndWaits(now, ref sink);
        }

        if (now >= _sequencer.QuietSecondDue && !_sequencer.FollowsFeed)
        {
            // A second stays open while a packet that may belong in it is waited for.
            _lines.CheckSilence(now, ref sink);
            if (!_gaps.IsWaiting)
            {
                _sequencer.CloseQuietSeconds(now, _lines.IsSilent, ref sink);
            }
        }

        _sequencer.ConfirmSeconds(ref sink);
    }

    /// <summary>Ends the waits that have run out by this time.</summary>
    public void EndWaits<TSink>(Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_guard.IsHolding && now >= _guard.Deadline)
        {
            ReleaseLeap(isTrue: !_guard.IsRefutedByItsTicks, ref sink);
        }

        _gaps.Release(now, ref sink);
        UpdateStep();
    }

    /// <summary>Carries on after a packet that another process decoded, unless that is where the channel stands already.</summary>
    public void Restore(in Input packetEnd)
    {
        if ((packetEnd.Sequence + 1, packetEnd.Time) != ((uint)_sequencer.Next, _sequencer.LastSent))
        {
            _gaps.Clear();
            _guard.Clear();
            _sequencer.Restore(packetEnd);
            UpdateStep();
        }
    }

    /// <summary>An unfinished event and the changes kept for a recovery go by instrument numbers, so they are given up before those change.</summary>
    public void PrepareToRenumber()
    {
        var last = (uint)_sequencer.Next - 1;
        if (_sequencer.Decoder.IsMidEvent)
        {
            _sequencer.Restore(Input.PacketEnd(_sequencer.LastSent, Number, last, isMidEvent: true));
            UpdateStep();
        }
        else if (!_sequencer.Decoder.AreBooksWhole)
        {
            _sequencer.Decoder.BeginRecovery(last);
        }
    }

    private void UpdateStep() => _isInStep = _sequencer.IsRunning && !_gaps.IsWaiting && !_guard.IsHolding;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OnDuePacket<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_sequencer.Decoder.IsPlainBookUpdate(packet) && _lines.TryHearInTurn(line, packet.Sequence, isFirstCopy: true, now))
        {
            _counters[FeedCounter.LineAPackets + (int)line]++;
            _sequencer.Take(packet, isPlainBookUpdate: true, ref sink);
        }
        else
        {
            OnOtherDuePacket(line, packet, now, ref sink);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OnOtherDuePacket<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (packet.IsWellFormed() && _lines.TryHearInTurn(line, packet.Sequence, isFirstCopy: true, now))
        {
            _counters[FeedCounter.LineAPackets + (int)line]++;
            _sequencer.Take(packet, isPlainBookUpdate: false, ref sink);
        }
        else
        {
            OnPacketOutOfTurn(line, packet, now, ref sink);
        }
    }

    /// <summary>A bad packet must not use up its sequence number, because the other line may have a good copy.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OnPacketOutOfTurn<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (!packet.IsWellFormed())
        {
            _counters[FeedCounter.MalformedDatagrams]++;
            return;
        }

        if (_guard.IsFalse(packet.SendingTime, now))
        {
            _sequencer.DropMistimed(packet.Sequence);
            return;
        }

        var evidence = _guard.IsHolding ? _guard.Compare(line, packet, now) : LeapEvidence.None;
        if (evidence is LeapEvidence.Confirms or LeapEvidence.Refutes)
        {
            ReleaseLeap(evidence == LeapEvidence.Confirms, ref sink);
        }

        if (evidence != LeapEvidence.Copy && !_guard.TryHold(line, packet, now))
        {
            Place(line, packet, now, ref sink);
        }

        UpdateStep();
    }

    private void ReleaseLeap<TSink>(bool isTrue, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var packet = _guard.Release(isTrue);
        for (var line = FeedLine.A; line <= FeedLine.B; line++)
        {
            if (_guard.WasHeardOn(line) && isTrue)
            {
                Place(line, packet, _guard.Arrived, ref sink);
            }
            else if (_guard.WasHeardOn(line))
            {
                _sequencer.DropMistimed(packet.Sequence);
            }
        }
    }

    /// <summary>Works out whether a packet is a duplicate, an early one or one of a new sequence, and holds it unless it is a duplicate.</summary>
    private void Place<TSink>(FeedLine line, Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var (sequence, sent) = (packet.Sequence, packet.SendingTime);
        _counters[FeedCounter.LineAPackets + (int)line]++;
        if (sent < _sequencer.Start)
        {
            _counters[FeedCounter.DuplicatePackets]++;
            return;
        }

        _sequencer.AllowStartAt(sequence);
        var isAfterRestart = sent > _gaps.RestartSent || _sequencer.ShowsRestart(sequence, sent);
        var position = _sequencer.PositionOf(sequence, isAfterRestart);
        var isFirstCopy = position >= _sequencer.Next && !_gaps.Holds(position);
        if (position >= _sequencer.Next)
        {
            _gaps.NoteSilence(now - _lines.HeardAt);
        }

        _counters[FeedCounter.DuplicatePackets] += isFirstCopy ? 0 : 1;
        _lines.Hear(line, isFirstCopy, isFirstCopy ? sent : _sequencer.LastSent, now, ref sink);
        _lines.Tally(line, sequence, isAfterRestart);
        if (isFirstCopy)
        {
            _counters[FeedCounter.ReorderedPackets] += position == _sequencer.Next ? 0 : 1;
            _gaps.Hold(position, packet, sent, now, ref sink);
        }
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
            _gaps.OnReplayedPacket(packet, now, ref sink);
            UpdateStep();
        }
        else if (line == FeedLine.Definitions)
        {
            _sequencer.Decoder.DecodeDefinitions(packet, (uint)_sequencer.Next, ref sink);
        }
        else if (packet.SendingTime >= _sequencer.Start && packet.SendingTime < _gaps.RestartSent)
        {
            _sequencer.Decoder.DecodeSnapshots(packet, isSideB: line == FeedLine.SnapshotB, (uint)_sequencer.Next, ref sink);
        }
    }
}
