using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>Holds early packets while a missing one is waited for, then asked for by TCP replay, then given up as a gap.</summary>
internal sealed class GapResolver
{
    private readonly FeedSettings _settings;
    private readonly Sequencer _sequencer;
    private readonly LineMonitor _lines;
    private readonly Counters<FeedCounter> _counters;
    private readonly ReorderBuffer _held;

    public GapResolver(ChannelSettings channel, FeedSettings settings, Sequencer sequencer, LineMonitor lines, Counters<FeedCounter> counters)
    {
        (_settings, _sequencer, _lines, _counters) = (settings, sequencer, lines, counters);
        _held = new ReorderBuffer(settings.GapDistance + (channel.HasReplay ? settings.ReplayBacklog : 0));
        Replay = new ReplayRequester(channel, settings, _held);
    }

    public ReplayRequester Replay { get; }

    public bool IsWaiting => _held.Count > 0;

    /// <summary>Packets sent after this belong to the next sequence, which is waiting for the end of this one.</summary>
    public Timestamp RestartSent { get; private set; } = Timestamp.MaxValue;

    /// <summary>When the present wait runs out.</summary>
    public Timestamp Deadline => Replay.IsOpen && !_sequencer.IsAfterRestart(_held.First.Position)
        ? Replay.Deadline(_held.First)
        : _held.First.Arrived.AddNanos(_settings.GapWaitNanos);

    public bool Holds(long position) => _held.Contains(position);

    /// <summary>Notes how long both lines were silent before a packet that is about to be held.</summary>
    public void NoteSilence(long nanos) =>
        Replay.FollowsOutage = _sequencer.IsResuming || nanos >= ReplayRequester.OutageNanos || (Replay.FollowsOutage && IsWaiting);

    public void Hold<TSink>(long position, Packet packet, Timestamp sent, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        RestartSent = _sequencer.IsAfterRestart(position) ? Timestamp.Min(RestartSent, sent) : RestartSent;
        _sequencer.EndResume(ref sink);
        _held.Add(position, packet, sent, now, _sequencer.Next);
        Release(now, ref sink);
    }

    public void OnReplayedPacket<TSink>(Packet packet, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var (position, sent) = (_sequencer.PositionOf(packet.Sequence), Replay.FirstSent(packet, _sequencer.LastSent));
        var isWanted = Replay.Accepts(position, sent) && position >= _sequencer.Next && sent >= _sequencer.Start && !Holds(position);
        _counters[isWanted ? FeedCounter.RecoveredPackets : FeedCounter.DuplicatePackets]++;
        if (isWanted)
        {
            Hold(position, packet, sent, now, ref sink);
        }
    }

    /// <summary>Drops the held packets and any request for the missing ones.</summary>
    public void Clear()
    {
        while (IsWaiting)
        {
            _held.TakeFirst();
        }

        RestartSent = Timestamp.MaxValue;
        Replay.Reset();
    }

    /// <summary>Decodes the held packets up to the first hole that is still worth waiting for. It leaves room for one more.</summary>
    public void Release<TSink>(Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        while (IsWaiting)
        {
            var (first, next) = (_held.First, _sequencer.Next);
            if (first.Position == next)
            {
                _sequencer.TakeHeld(_held.TakeFirst(), ref sink);
                Replay.Advance(_sequencer.Next, _sequencer.LastSent, ref sink);
            }
            else if (now < first.Arrived.AddNanos(_settings.GapWaitNanos) && _held.Count < _settings.GapDistance)
            {
                return;
            }
            else if (first.Position < next || (first.DueThen != next && first.Sent < _sequencer.LastSent))
            {
                // Packets with lower numbers were sent after this one, so its number is false. A real hole shows again at the next packet.
                _held.TakeFirst();
                _counters[FeedCounter.StrayPackets]++;
                RestartSent = IsWaiting ? RestartSent : Timestamp.MaxValue;
            }
            else if (_sequencer.IsAfterRestart(first.Position))
            {
                _sequencer.Restart(first, _lines.Restart((uint)next - 1), ref sink);
                RestartSent = Timestamp.MaxValue;
                Replay.Abandon(_sequencer.Next);
            }
            else if (Replay.TryRecover(next, _sequencer.LastSent, now, ref sink))
            {
                return;
            }
            else
            {
                _sequencer.SkipTo(first, ref sink);
                Replay.Abandon(_sequencer.Next);
            }
        }
    }
}
