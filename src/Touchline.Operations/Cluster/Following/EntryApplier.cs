using System.Runtime.InteropServices;
using Touchline.Engine;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Operations.Cluster.Log;
using Touchline.Output;
using Touchline.Pipeline;

namespace Touchline.Operations.Cluster.Following;

/// <summary>Gives the leader's inputs to a standby's engine, and checks that each event which it journals is the one that the leader had.</summary>
internal sealed class EntryApplier : IDisposable
{
    private readonly LiveProcessor _processor;
    private readonly EngineJournal _journal;
    private readonly EventFollower _events;
    private readonly long _firstSeq;
    private readonly List<Input> _inputs = [];
    private readonly List<int> _recordEnds = [];

    public EntryApplier(LiveProcessor processor, EngineJournal journal)
    {
        (_processor, _journal) = (processor, journal);
        Apply();
        _firstSeq = LastSeq + 1;
        _events = new EventFollower(journal.State.Folder, _firstSeq);
    }

    /// <summary>Where the journal ends, and its last event.</summary>
    public LogPosition End { get; private set; }

    public long LastSeq { get; private set; }

    /// <summary>Applies an entry's records, and returns their inputs, which are valid until the next call.</summary>
    /// <exception cref="InvalidDataException">The records are malformed, or this node makes other events of them.</exception>
    public ReadOnlySpan<Input> Apply(LogEntry entry)
    {
        _inputs.Clear();
        _recordEnds.Clear();
        List<EngineEvent> expected = [];
        foreach (var (kind, payload) in RecordBatch.Split(entry.Payload))
        {
            if (kind == EngineRecords.Inputs)
            {
                Unpack(payload.Span, _inputs);
                _recordEnds.Add(_inputs.Count);
            }
            else
            {
                Unpack(kind == EngineRecords.Events ? payload.Span : throw new InvalidDataException($"it has a record of unknown kind {kind}"), expected);
            }
        }

        if (_inputs.Count > 0)
        {
            Apply();
        }

        foreach (var theirs in expected.Where(each => each.Seq >= _firstSeq))
        {
            Check(theirs, entry.Leader);
        }

        return CollectionsMarshal.AsSpan(_inputs);
    }

    /// <summary>Applies inputs of this node's own, a packet at a time.</summary>
    public void Apply(List<Input> inputs)
    {
        _inputs.Clear();
        _recordEnds.Clear();
        _inputs.AddRange(inputs);
        _recordEnds.AddRange(Enumerable.Range(1, inputs.Count).Where(end => end == inputs.Count || inputs[end - 1].Kind == InputKind.PacketEnd));
        Apply();
    }

    public void Dispose() => _events.Dispose();

    private static void Unpack<T>(ReadOnlySpan<byte> payload, List<T> entries)
        where T : unmanaged
    {
        while (!payload.IsEmpty)
        {
            entries.Add(JournalEntries<T>.TryTake(ref payload, out var entry) ? entry : throw new InvalidDataException("a record is malformed"));
        }
    }

    /// <summary>Each of the leader's records is applied alone, so that this journal's records are the same.</summary>
    private void Apply() => _processor.BetweenPackets(stage =>
    {
        var start = 0;
        foreach (var end in _recordEnds)
        {
            stage.Apply(CollectionsMarshal.AsSpan(_inputs)[start..end]);
            start = end;
        }

        (End, LastSeq) = (_journal.End, stage.Engine.LastSeq);
    });

    private void Check(in EngineEvent theirs, string leader)
    {
        // A leader that died between a packet and its events left some that no entry holds.
        EngineEvent ours;
        while (_events.TryRead(out ours) && ours.Seq < theirs.Seq)
        {
        }

        if (!MemoryMarshal.AsBytes(new ReadOnlySpan<EngineEvent>(in ours)).SequenceEqual(MemoryMarshal.AsBytes(new ReadOnlySpan<EngineEvent>(in theirs)))
            && (ours.Seq != theirs.Seq || EventWriter.ToJson(ours) != EventWriter.ToJson(theirs)))
        {
            throw new InvalidDataException($"this node does not make the same event {theirs.Seq} as node {leader} of the same inputs");
        }
    }
}
