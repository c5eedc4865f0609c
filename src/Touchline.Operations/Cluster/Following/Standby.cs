using System.Diagnostics;
using System.Runtime.InteropServices;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Operations.Cluster.Log;
using Touchline.Operations.Nats;
using Touchline.Output;
using Touchline.Platform.Linux;

namespace Touchline.Operations.Cluster.Following;

/// <summary>Follows the log into a processor that stands by, and claims the lead when the lease runs out.</summary>
internal sealed class Standby(ClusterSettings settings, ReplicatedLog log, NodeFile file, EntryApplier applier, ShadowFeed feed)
{
    /// <summary>A leader that leaves a packet unused for this long does not hear the feed. It is longer than any wait for a lost packet.</summary>
    private const long DeafNanos = 3 * Timestamp.NanosPerSecond;

    private readonly RetryPolicy _retries = new() { AttemptLimit = TimeSpan.FromSeconds(3), Meanwhile = "no standby takes over meanwhile" };
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private NodeState _state;
    private Alignment _alignment;
    private TimeSpan _reportedAt;
    private Timestamp _progressAt = WallClock.Now;
    private bool _hasClaimed, _wasRefused, _hasWarnedOfDrops;

    /// <summary>Whether the node could lead now. It may throw to refuse the cluster.</summary>
    public required Func<bool> IsReady { get; init; }

    /// <summary>Follows until this node has claimed the lead, and returns its state; null where the journal must be aligned again.</summary>
    public async Task<NodeState?> FollowAsync(Alignment alignment, NodeState state, CancellationToken stop)
    {
        (_alignment, _state) = (alignment, state);
        var lease = new LeaseWatch(settings.Lease, isNewCluster: alignment == Alignment.LogIsEmpty && state.Term == 0);
        var cursor = new LogCursor(log, await log.WatchAppendsAsync(stop));
        while (true)
        {
            var (askedAt, failures) = (_clock.Elapsed, _retries.Failures);
            var entries = await _retries.RunAsync(attempt => ReadAsync(cursor, _retries.Failures > failures, attempt), stop);
            if (_retries.Failures > failures)
            {
                lease.NoteOutage();
                (askedAt, _progressAt) = (_clock.Elapsed, WallClock.Now);
            }

            if (entries is null || !entries.TrueForAll(entry => TryTake(entry, lease)))
            {
                return null;
            }

            if (entries is [.., var last] && IsOwnClaim(last))
            {
                return _state;
            }

            if (!cursor.IsAtEnd)
            {
                continue;
            }

            var left = lease.NoteSilence(entries is [] ? askedAt : _clock.Elapsed);
            var isReady = _alignment != Alignment.FromSnapshot && IsReady();
            await ReportAsync(isReady && lease.HasSeenLeader && _alignment == Alignment.InStep, stop);
            if (!isReady || !(left <= TimeSpan.Zero || HasPacketsThatLeaderLacks(entries.LastOrDefault())))
            {
                await cursor.WaitAsync(_state.Position, isReady && left < settings.Lease / 2 ? left : settings.Lease / 2, stop);
            }
            else if (await TryClaimAsync(lease, stop))
            {
                return _state;
            }
        }
    }

    /// <summary>The next entries; null where the log no longer goes on from this node's last.</summary>
    private async Task<List<LogEntry>?> ReadAsync(LogCursor cursor, bool hasFailed, CancellationToken stop)
    {
        if ((hasFailed || cursor.IsStuck || _wasRefused) && !await GoesOnAsync(stop))
        {
            return null;
        }

        _wasRefused = false;
        return await cursor.ReadAsync(_state.Position, stop);
    }

    private bool IsOwnClaim(LogEntry entry) => _hasClaimed && entry.Kind == EntryKind.Claim && entry.LeaderId == _state.NodeId;

    private async Task<bool> GoesOnAsync(CancellationToken stop)
    {
        var head = await log.ReadHeadAsync(_state, stop);
        return head.Position >= _state.Position && (head.Position == _state.Position || head.First <= _state.Position + 1)
            && (_alignment == Alignment.LogIsEmpty || head.Last?.LogId == _state.LogId);
    }

    /// <summary>Applies an entry; false where it shows that the journal is not a prefix of the log.</summary>
    private bool TryTake(LogEntry entry, LeaseWatch lease)
    {
        var isOwnClaim = IsOwnClaim(entry);
        lease.NoteEntry(entry.Kind, _clock.Elapsed);
        if (isOwnClaim || _alignment == Alignment.LogIsEmpty)
        {
            _state = isOwnClaim ? entry.StoredBy(_state) : _state with { Position = entry.Position, Term = entry.Term };
            return isOwnClaim || entry.SnapshotAt == 0;
        }

        if (_alignment == Alignment.Ahead || entry.LogId != _state.LogId)
        {
            return false;
        }

        NodeProfile.Check(settings, entry);
        if (entry.Kind == EntryKind.Records || (entry.Kind == EntryKind.Backfill && _alignment == Alignment.FromSnapshot))
        {
            Apply(entry);
        }

        _progressAt = entry.Kind == EntryKind.Records ? _progressAt : WallClock.Now;
        _alignment = entry.Kind == EntryKind.Backfill ? _alignment : Alignment.InStep;
        _state = entry.TakenBy(_state) with { End = applier.End, ReplicatedSeq = applier.LastSeq, LagNanos = Math.Max(0, WallClock.Now - entry.Written) };
        Save();
        return true;
    }

    private void Apply(LogEntry entry)
    {
        try
        {
            var inputs = applier.Apply(entry);
            feed.Follow(inputs);
            foreach (ref readonly var input in inputs)
            {
                _progressAt = input.Kind == InputKind.PacketEnd ? WallClock.Now : _progressAt;
            }
        }
        catch (InvalidDataException wrong)
        {
            throw log.Unreadable(entry.Position, wrong);
        }
    }

    private void Save()
    {
        _state.ContactAt = WallClock.Now;
        if (_alignment == Alignment.InStep)
        {
            file.Write(_state);
        }
    }

    private bool HasPacketsThatLeaderLacks(LogEntry? last)
    {
        if (last is { Kind: EntryKind.Offer, Payload.Length: Input.Size } && MemoryMarshal.Read<Input>(last.Payload.Span) is var loss && feed.HasHeard(loss))
        {
            Messages.Warning($"node {last.Leader} has lost {loss.Packets:N0} packets of channel {loss.Channel} that this node heard.");
            return true;
        }

        if (_alignment != Alignment.InStep || feed.NextPacketHeardAt() is not { } heardAt || WallClock.Now - Timestamp.Max(heardAt, _progressAt) < DeafNanos)
        {
            return false;
        }

        Messages.Warning($"node {_state.Leader} has not used packets that this node heard {DeafNanos / Timestamp.NanosPerSecond} seconds ago.");
        return true;
    }

    private async Task ReportAsync(bool canTakeOver, CancellationToken stop)
    {
        if (canTakeOver && _state.Role != NodeRole.Standby)
        {
            (_state.Role, _reportedAt) = (NodeRole.Standby, TimeSpan.MinValue / 2);
            Save();
            Messages.Note($"node {settings.Node} is standing by for node {_state.Leader}, at event {_state.ReplicatedSeq}.");
        }

        if (canTakeOver && _clock.Elapsed - _reportedAt >= settings.RenewalInterval)
        {
            _reportedAt = _clock.Elapsed;
            await _retries.RunAsync(async attempt => { await log.ReportStandbyAsync(_state.ReplicatedSeq, attempt); return true; }, stop);
        }

        if (feed.Dropped > 0 && !_hasWarnedOfDrops)
        {
            _hasWarnedOfDrops = true;
            Messages.Warning("more packets are waiting for the log than --standby-buffer holds. Until the log has caught up, a takeover would leave a gap.");
        }
    }

    /// <summary>Whether the claim was stored. One that got no answer is found by reading on.</summary>
    private async Task<bool> TryClaimAsync(LeaseWatch lease, CancellationToken stop)
    {
        var claim = LogEntry.After(_state, EntryKind.Claim, settings.Profile, JournalIds.Of(settings.Folder) ?? 0, WallClock.Now);
        claim = _alignment == Alignment.LogIsEmpty ? claim with { LogId = Random.Shared.NextInt64(1, long.MaxValue), ReplicatedSeq = 0 } : claim;
        var failures = _retries.Failures;
        _hasClaimed = true;
        if (await _retries.RunAsync(async attempt => _retries.Failures == failures && await log.TryAppendAsync(claim, attempt), stop))
        {
            _state = claim.StoredBy(_state);
            return true;
        }

        if (_retries.Failures > failures)
        {
            lease.NoteOutage();
        }

        _wasRefused = true;
        return false;
    }
}
