using System.Buffers.Binary;
using NATS.Client.Core;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Operations.Cluster.Log;
using Touchline.Output;

namespace Touchline.Operations.Cluster.Following;

/// <summary>How a node's journal stands to the log when the node starts to follow it.</summary>
internal enum Alignment
{
    /// <summary>The journal ends where the node's last entry does.</summary>
    InStep,

    /// <summary>The journal has just been made from a snapshot, and the records since that are still to be applied.</summary>
    FromSnapshot,

    /// <summary>This node wrote the log's last entry, so what its journal holds beyond that stands, unless another node takes over.</summary>
    Ahead,

    /// <summary>The log has no whole snapshot yet. The node that leads first starts it from its own journal.</summary>
    LogIsEmpty,
}

/// <summary>Brings a closed journal into line with the log: sets aside what the log does not hold, or starts again from the log's snapshot.</summary>
internal sealed class JournalAligner(ClusterSettings settings, JournalSettings journal, ReplicatedLog log, NodeFile file)
{
    private NodeState _state;

    public async Task<(Alignment Alignment, NodeState State)> AlignAsync(NodeState known, CancellationToken stop)
    {
        _state = known;
        var head = await log.ReadHeadAsync(_state, stop);
        if (head.Last is not { SnapshotAt: > 0 } last)
        {
            return (Alignment.LogIsEmpty, _state with { Position = head.Position, SnapshotAt = 0, Term = Math.Max(_state.Term, head.Last?.Term ?? 0) });
        }

        NodeProfile.Check(settings, last);
        var isSameJournal = JournalIds.Of(journal.Folder) == last.JournalId;
        if (isSameJournal && last.LeaderId == _state.NodeId && Reaches(last.End))
        {
            return (Alignment.Ahead, Save(last.StoredBy(_state)));
        }

        if (isSameJournal && last.LogId == _state.LogId && _state.Position >= head.First - 1 && _state.Position <= head.Position && Reaches(_state.End))
        {
            SetTailAside();
            return (Alignment.InStep, _state);
        }

        if (!isSameJournal && _state.Term == 0 && HasEvents())
        {
            throw new InputException(
                journal.Folder, $"this is not the journal that {log.Name} replicates", "Give the node an empty folder, or give this journal another --stream.");
        }

        await StartFromSnapshotAsync(last, stop);
        return (Alignment.FromSnapshot, _state);
    }

    private NodeState Save(NodeState state)
    {
        file.Write(_state = state);
        return state;
    }

    private bool HasEvents() => LogFolder.HoldsLog(journal.Folder) && EventFollower.FindLastSeq(journal.Folder) > 0;

    /// <summary>Whether the journal still holds a position. After a power cut it may not.</summary>
    private bool Reaches(LogPosition position)
    {
        // Opening it stores what a killed writer left in shared memory.
        RecordLog.Open(journal, EngineRecords.Content, Messages.Note).Dispose();
        using var reader = new LogReader(journal.Folder, EngineRecords.Content);
        if (reader.Folder.List() is var (oldest, newest, _) && (position.Segment < oldest || position.Segment > newest))
        {
            return false;
        }

        reader.Seek(new(position.Segment));
        while (reader.Position.IsBefore(position) && reader.TryReadAny(out _))
        {
        }

        return !reader.Position.IsBefore(position) && reader.Resolve(position).Ahead == 0;
    }

    private void SetTailAside()
    {
        using (var reader = new LogReader(journal.Folder, EngineRecords.Content))
        {
            reader.Seek(_state.End);
            if (!reader.TryRead(out _))
            {
                return;
            }
        }

        var lastSeq = EventFollower.FindLastSeq(journal.Folder);
        var aside = LogRepair.SetAside(journal.Folder, EngineRecords.Content, _state.End);
        Save(_state with { Cuts = _state.Cuts + 1 });
        Messages.Warning($"the journal's end was not known to be replicated, and has been set aside in {aside}"
            + (lastSeq > _state.ReplicatedSeq ? $". It held events {_state.ReplicatedSeq + 1} to {lastSeq}, which the log now supplies." : "."));
    }

    private async Task StartFromSnapshotAsync(LogEntry last, CancellationToken stop)
    {
        var (bytes, position) = (new MemoryStream(), last.SnapshotAt);
        for (var length = long.MaxValue; bytes.Length < length; position++)
        {
            var part = await log.ReadAsync(position, stop)
                ?? throw new NatsException($"{log.Name} no longer holds its snapshot, and the leader has yet to send another (is --log-size too small?)");
            bytes.Write(part.Kind == EntryKind.Snapshot ? part.Payload.Span : throw log.Unreadable(position, new("it is not part of a snapshot")));
            length = BinaryPrimitives.ReadInt64LittleEndian(bytes.GetBuffer()) + (2 * sizeof(long));
        }

        // Until the records since the snapshot are applied too, the node's file names no log, so a kill leads back here.
        Save(new NodeState { Node = _state.Node, NodeId = Random.Shared.NextInt64(), Term = last.Term, Cuts = _state.Cuts + 1 });
        if (LogFolder.HoldsLog(journal.Folder))
        {
            var (hadEvents, aside) = (HasEvents(), LogRepair.SetAside(journal.Folder, EngineRecords.Content, default));
            if (hadEvents)
            {
                Messages.Warning($"{log.Name} does not go on from this node's journal, which has been set aside in {aside}.");
            }
            else
            {
                Directory.Delete(aside, recursive: true);
            }
        }

        using var fresh = RecordLog.Open(journal, EngineRecords.Content, Messages.Note, logId: last.JournalId);
        fresh.Mark = BinaryPrimitives.ReadInt64LittleEndian(bytes.GetBuffer().AsSpan(sizeof(long)));
        fresh.WriteSnapshot(writer => writer.Write(bytes.GetBuffer().AsSpan((2 * sizeof(long))..(int)bytes.Length)));
        Messages.Note($"node {settings.Node} starts from the cluster's snapshot, at event {fresh.Mark}.");
        _state = Save(_state with { Cuts = _state.Cuts + 1 }) with { LogId = last.LogId, Position = position - 1, ReplicatedSeq = fresh.Mark - 1 };
    }
}
