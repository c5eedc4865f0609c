using System.Diagnostics;
using System.Runtime.InteropServices;
using NATS.Client.Core;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Operations.Cluster.Log;
using Touchline.Output;
using Touchline.Platform.Linux;

namespace Touchline.Operations.Cluster.Leading;

/// <summary>
/// Copies a leader's journal into the log, one entry at a time, and notes in the node's file how far it has got. What the processor
/// writes while an entry is on its way makes up the next.
/// </summary>
internal sealed class Replicator(ClusterSettings settings, ReplicatedLog log, INatsSub<long> standbys, Func<long> publishedSeq) : IDisposable
{
    /// <summary>A snapshot is sent again after this many entries, so that a new node never has more to read. It is half a day of renewals.</summary>
    private const long MostEntriesAfterSnapshot = 500_000;

    /// <summary>A standby that reported within this time is offered the lead when packets are lost.</summary>
    private const long StandbyTimeoutNanos = 5 * Timestamp.NanosPerSecond;

    private static readonly TimeSpan SnapshotCheckInterval = TimeSpan.FromSeconds(2);

    private readonly NodeFile _file = new(settings.Folder);
    private readonly LogReader _journal = new(settings.Folder, EngineRecords.Content);
    private readonly Stopwatch _sinceAppend = new(), _sinceOffer = new(), _sinceSnapshotCheck = Stopwatch.StartNew();
    private NodeState _state;
    private ulong _journalId;

    /// <summary>Whether the last append failed, or may have, so that the log must be read before the next.</summary>
    private bool _isUnconfirmed = true;

    /// <summary>The rest of a snapshot that is being sent, and the position of its first entry.</summary>
    private IEnumerator<(EntryKind Kind, ReadOnlyMemory<byte> Payload)>? _snapshot;
    private long _snapshotAt;

    /// <summary>Snapshots up to this segment have been sent, or passed over.</summary>
    private long _snapshotSegment;

    /// <summary>Whether another node has taken over.</summary>
    public bool IsDeposed { get; private set; }

    /// <summary>The name of the node that wrote the last entry known.</summary>
    public string Leader { get; private set; } = settings.Node;

    /// <summary>Whether the last step found nothing to replicate.</summary>
    public bool IsIdle { get; private set; }

    private TimeSpan OfferWait => settings.Lease / 2;

    /// <summary>Takes up the term that the node's file names.</summary>
    public void Start()
    {
        _state = _file.Read() ?? throw new InputException(settings.Folder, "this is not the journal of a cluster node");
        _snapshotSegment = _state.End.Segment;
        _journalId = JournalIds.Of(settings.Folder) ?? 0;
        _journal.Seek(_state.End);
    }

    /// <summary>Appends one entry, if one is due. A processor that has stopped answering gets its records replicated, but no renewal.</summary>
    public async Task<bool> StepAsync(bool renews, CancellationToken stop)
    {
        if (_isUnconfirmed)
        {
            await ConfirmAsync(stop);
        }
        else if (_snapshot is null && (_state.SnapshotAt == 0 || _sinceSnapshotCheck.Elapsed > SnapshotCheckInterval))
        {
            await StartSnapshotIfDueAsync(stop);
        }

        IsIdle = false;
        if (IsDeposed || await TrySendSnapshotPartAsync(stop) || _state.SnapshotAt == 0 || (_sinceOffer.IsRunning && _sinceOffer.Elapsed < OfferWait))
        {
            return true;
        }

        // Offers are spaced, so that a feed with many gaps does not hold replication up for long.
        var offers = WallClock.Now - _state.StandbyHeardAt < StandbyTimeoutNanos && (!_sinceOffer.IsRunning || _sinceOffer.Elapsed > 4 * OfferWait);
        var batch = RecordBatch.Read(_journal, stopsAtLoss: offers);
        if (batch is { Bytes.IsEmpty: true, Loss: { } loss })
        {
            await AppendAsync(Next(EntryKind.Offer) with { Payload = MemoryMarshal.AsBytes(new ReadOnlySpan<Input>(in loss)).ToArray() }, stop);
            _sinceOffer.Restart();
            return true;
        }

        IsIdle = batch.Bytes.IsEmpty;
        if (!IsIdle || (renews && (!_sinceAppend.IsRunning || _sinceAppend.Elapsed >= settings.RenewalInterval)))
        {
            var replicatedSeq = batch.LastSeq ?? _state.ReplicatedSeq;
            await AppendAsync(Next(EntryKind.Records) with { Payload = batch.Bytes, End = batch.End, ReplicatedSeq = replicatedSeq }, stop);
        }

        return true;
    }

    /// <summary>Ends the term, after a step that was idle.</summary>
    public async Task<bool> ReleaseAsync(CancellationToken stop)
    {
        await AppendAsync(Next(EntryKind.Release), stop);
        return true;
    }

    public void Dispose()
    {
        _snapshot?.Dispose();
        _journal.Dispose();
        _file.Dispose();
    }

    private LogEntry Next(EntryKind kind) => LogEntry.After(_state, kind, settings.Profile, _journalId, WallClock.Now) with
    {
        PublishedSeq = Math.Max(_state.PublishedSeq, publishedSeq()),
    };

    private async Task AppendAsync(LogEntry entry, CancellationToken stop)
    {
        _isUnconfirmed = true;
        _sinceAppend.Restart();
        if (await log.TryAppendAsync(entry, stop))
        {
            _isUnconfirmed = false;
            _state = entry.StoredBy(_state) with { LagNanos = _sinceAppend.Elapsed.Ticks * TimeSpan.NanosecondsPerTick };
            Save();
        }

        IsIdle &= !_isUnconfirmed;
    }

    private void Save()
    {
        _state.ContactAt = WallClock.Now;
        while (standbys.Msgs.TryRead(out var report))
        {
            (_state.StandbyHeardAt, _state.StandbySeq) = (_state.ContactAt, report.Data);
        }

        _file.Write(_state);
    }

    /// <summary>Terms only rise, so the last entry alone shows whether this node still leads, and how far its appends got.</summary>
    private async Task ConfirmAsync(CancellationToken stop)
    {
        var head = await log.ReadHeadAsync(_state, stop);
        _snapshot?.Dispose();
        _snapshot = null;
        if (head.Last is { } last && (last.LeaderId != _state.NodeId || last.Term > _state.Term))
        {
            (IsDeposed, Leader) = (true, last.Leader);
            return;
        }

        if (head.Last?.LogId == _state.LogId && head.Position >= _state.Position)
        {
            _state = head.Last.StoredBy(_state);
        }
        else
        {
            Messages.Warning($"{log.Name} has lost entries. It is started again from this node's journal, and a standby will start from a snapshot.");
            _state = _state with { LogId = Random.Shared.NextInt64(1, long.MaxValue), Position = head.Position, SnapshotAt = 0 };
        }

        _isUnconfirmed = false;
        _journal.Seek(_state.End);
        Save();
    }

    private async Task StartSnapshotIfDueAsync(CancellationToken stop)
    {
        _sinceSnapshotCheck.Restart();
        if (_state.SnapshotAt == 0)
        {
            // The log starts with the journal's newest snapshot, and its records go on from there.
            var first = JournalSnapshot.FindNewest(settings.Folder, 0, long.MaxValue)
                ?? throw new InputException(settings.Folder, "the journal has no snapshot");
            (_state.End, _state.ReplicatedSeq) = (first.After, 0);
            _journal.Seek(first.After);
            StartSnapshot(first, first.After);
            return;
        }

        var isNeeded = _state.Position - _state.SnapshotAt > MostEntriesAfterSnapshot || await log.ReadFirstPositionAsync(stop) > _state.SnapshotAt;
        if (!isNeeded && _state.End.Segment == _snapshotSegment)
        {
            return;
        }

        // The journal's own thread writes the segments a few milliseconds after the records can be read.
        using var segments = new LogReader(settings.Folder, EngineRecords.Content);
        var end = segments.Resolve(_state.End);
        for (var tries = 0; end.Ahead > 0 && tries < 20; tries++)
        {
            await Task.Delay(2, stop);
            end = segments.Resolve(end);
        }

        // A node that starts from a snapshot has no earlier events, so it could not publish them if it took over.
        var found = end.Ahead > 0 ? null : JournalSnapshot.FindNewest(settings.Folder, isNeeded ? 0 : _snapshotSegment + 1, end.Segment);
        if (found is not null && (isNeeded || found.NextSeq <= publishedSeq() + 1))
        {
            StartSnapshot(found, end);
        }
    }

    private void StartSnapshot(JournalSnapshot snapshot, LogPosition end) =>
        (_snapshot, _snapshotAt, _snapshotSegment) = (snapshot.Entries(settings.Folder, end).GetEnumerator(), _state.Position + 1, snapshot.After.Segment);

    private async Task<bool> TrySendSnapshotPartAsync(CancellationToken stop)
    {
        if (_snapshot?.MoveNext() is true)
        {
            await AppendAsync(Next(_snapshot.Current.Kind) with { Payload = _snapshot.Current.Payload }, stop);
            return true;
        }

        if (_snapshot is not null)
        {
            // The next entry tells other nodes that the snapshot is whole, so it goes at once.
            _snapshot.Dispose();
            _state.ReplicatedSeq = Math.Max(_state.ReplicatedSeq, (_journal.Folder.ReadHeader(_snapshotSegment)?.Mark ?? 0) - 1);
            (_snapshot, _state.SnapshotAt) = (null, _snapshotAt);
            _sinceAppend.Reset();
        }

        return false;
    }
}
