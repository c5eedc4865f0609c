using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>Decides what one channel asks of TCP replay, within CME's limits: each packet once, and one request at a time.</summary>
internal sealed class ReplayRequester(ChannelSettings channel, FeedSettings settings, ReorderBuffer held)
{
    public const int MaxPacketsPerRequest = 2000;

    /// <summary>A wider hole would take too many connections to fill in time.</summary>
    public const int MaxHole = 10 * MaxPacketsPerRequest;

    /// <summary>After a silence this long, a hole may hide a restart.</summary>
    public const long OutageNanos = 250 * Timestamp.NanosPerMillisecond;

    private ReplayRequest? _open;
    private bool _isTaken;
    private long _askedUntil = -1;

    /// <summary>The sending time of a packet that follows all those asked for.</summary>
    private Timestamp _askedBefore;

    /// <summary>The last packet of the recovery under way; negative when there is none.</summary>
    private long _recoveringUntil = -1;

    /// <summary>The last packet decoded, asked for again: another sending time would show that the sequence restarted unseen.</summary>
    private (long Position, Timestamp Sent)? _overlap;

    public bool IsOpen => _open is not null;

    /// <summary>Whether the holes being waited for came with a silence.</summary>
    public bool FollowsOutage { get; set; }

    public bool TryTake(out ReplayRequest request)
    {
        request = _open.GetValueOrDefault();
        var isNew = IsOpen && !_isTaken;
        _isTaken = true;
        return isNew;
    }

    public void End(in ReplayRequest request) => _open = _open == request ? null : _open;

    /// <summary>When a replayed packet was first sent: if the server has stamped it anew, the time of its event or of the packet before.</summary>
    public Timestamp FirstSent(Packet packet, Timestamp previous) =>
        packet.SendingTime <= _askedBefore ? packet.SendingTime : packet.EventTime ?? previous;

    /// <summary>Whether a replayed packet is one that was asked for, rather than one with the same number in a later sequence.</summary>
    public bool Accepts(long position, Timestamp sent)
    {
        if (position == _overlap?.Position && sent > _overlap.Value.Sent)
        {
            (_open, _askedBefore) = (null, default);
        }

        return position <= _askedUntil && sent <= _askedBefore;
    }

    public Timestamp Deadline(in HeldPacket first) => first.Arrived.AddNanos(settings.GapWaitNanos + settings.ReplayTimeoutNanos);

    /// <summary>Asks for the hole from <paramref name="next"/> to the first held packet, once. Returns whether it may yet be filled.</summary>
    public bool TryRecover<TSink>(long next, Timestamp lastSent, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var first = held.First;
        var isInReach = first.Position - next <= MaxHole && (lastSent == default || first.Sent - lastSent < Timestamp.NanosPerDay);
        if (!channel.HasReplay || !isInReach || held.IsFull || now >= Deadline(first))
        {
            return false;
        }

        if (!IsOpen && next > _askedUntil)
        {
            _overlap = FollowsOutage && (uint)next > 1 ? (next - 1, lastSent) : null;
            Ask(_overlap?.Position ?? next, first);
            if (_recoveringUntil < 0)
            {
                sink.Accept(Input.HealthChange(first.Sent, channel.Number, FeedHealth.Recovering, (uint)next, (uint)(first.Position - next)));
            }

            _recoveringUntil = Math.Max(_askedUntil, first.Position - 1);
        }

        return IsOpen;
    }

    /// <summary>Reports a recovery that has come to its end.</summary>
    public void Advance<TSink>(long next, Timestamp time, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_recoveringUntil >= 0 && next > _recoveringUntil)
        {
            _recoveringUntil = -1;
            sink.Accept(Input.HealthChange(time, channel.Number, FeedHealth.Recovered));
        }
    }

    /// <summary>The packets before <paramref name="next"/> have been given up.</summary>
    public void Abandon(long next)
    {
        _recoveringUntil = -1;
        _open = next > _askedUntil ? null : _open;
    }

    public void Reset() => (_open, _overlap, _askedUntil, _recoveringUntil) = (null, null, -1, -1);

    /// <summary>One request covers every hole within its reach, since each costs a connection.</summary>
    private void Ask(long from, in HeldPacket first)
    {
        var reach = from + MaxPacketsPerRequest;
        (_askedUntil, _askedBefore) = (Math.Min(first.Position, reach) - 1, first.Sent);
        for (var position = first.Position + 2; position <= reach; position++)
        {
            if (held.TryGetSendingTime(position, out var sent) && !held.Contains(position - 1))
            {
                (_askedUntil, _askedBefore) = (position - 1, sent);
            }
        }

        (_open, _isTaken) = (new ReplayRequest(channel.Number, (uint)from, (uint)_askedUntil), false);
    }
}
