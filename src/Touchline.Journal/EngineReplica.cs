using Touchline.Engine;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Journal;

/// <summary>A second engine that follows the journal's inputs on the journal's thread. Snapshots are taken from it.</summary>
internal sealed class EngineReplica : ILogReplica
{
    private readonly FeedMemory _feed = new();
    private readonly TickEngine _engine;
    private long _lastStored;

    /// <summary>Copies the state that <paramref name="save"/> writes.</summary>
    public EngineReplica(string folder, EngineSetup setup, Action<BinaryWriter> save)
    {
        using var bytes = new BinaryWriter(new MemoryStream());
        save(bytes);
        bytes.BaseStream.Position = 0;
        _engine = new EngineSnapshot(folder, new BinaryReader(bytes.BaseStream), _feed).Restore(setup.With(setup.Options with { Indicative = false }).Build());
        _lastStored = _engine.LastSeq;
    }

    /// <summary>A snapshot may follow a record only if all the events of the inputs so far are stored, since a restart reads on from it.</summary>
    public bool Apply(in LogRecord record)
    {
        var payload = record.Payload;
        var sink = default(NoEvents);
        while (record.Kind == EngineRecords.Inputs && JournalEntries<Input>.TryTake(ref payload, out var input))
        {
            _feed.Note(input);
            _engine.Apply(input, ref sink);
        }

        _lastStored = EngineRecords.Content.MarkAfter(_lastStored + 1, record.Kind, record.Payload) - 1;
        return _lastStored <= _engine.LastSeq
            ? _lastStored == _engine.LastSeq
            : throw new InvalidOperationException($"Event {_lastStored} does not follow from the journal's inputs.");
    }

    public void Save(BinaryWriter writer) => EngineSnapshot.Write(writer, _feed, _engine);
}
