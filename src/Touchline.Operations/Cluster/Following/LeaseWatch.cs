using Touchline.Operations.Cluster.Log;

namespace Touchline.Operations.Cluster.Following;

/// <summary>
/// Decides when a standby may claim the lead. It measures silence on its own clock, so the nodes' clocks need not agree. A wrong decision
/// costs only a failover: the conditional append is what keeps the record single.
/// </summary>
internal sealed class LeaseWatch(TimeSpan lease, bool isNewCluster)
{
    /// <summary>A node that has not seen a leader at work gives any other standby, which may hold more packets, this long to claim.</summary>
    private static readonly TimeSpan AfterJoining = TimeSpan.FromSeconds(2);

    /// <summary>After an outage of NATS the leader gets this long to reconnect, since it may have journalled much that a takeover would discard.</summary>
    private static readonly TimeSpan AfterOutage = TimeSpan.FromSeconds(5);

    private TimeSpan _allowed = isNewCluster ? TimeSpan.Zero : lease + AfterJoining;
    private TimeSpan? _silentSince;

    /// <summary>Whether the end of the log has been reached since joining or the last outage. Entries read before that may be old.</summary>
    private bool _hasCaughtUp;

    /// <summary>Whether an entry has come since the node caught up, which shows a leader at work.</summary>
    public bool HasSeenLeader { get; private set; }

    public void NoteEntry(EntryKind kind, TimeSpan now)
    {
        HasSeenLeader |= _hasCaughtUp;
        _silentSince = now;
        _allowed = !_hasCaughtUp ? TimeSpan.FromTicks(Math.Max(_allowed.Ticks, (lease + AfterJoining).Ticks))
            : kind == EntryKind.Release ? TimeSpan.Zero
            : lease;
    }

    public void NoteOutage() => (_allowed, _silentSince, _hasCaughtUp) = (lease + AfterOutage, null, false);

    /// <summary>Notes that a read which was sent at a time found nothing new, and returns how much longer the lease then had to run.</summary>
    public TimeSpan NoteSilence(TimeSpan askedAt)
    {
        (_hasCaughtUp, _silentSince) = (true, _silentSince ?? askedAt);
        return _silentSince.Value + _allowed - askedAt;
    }
}
