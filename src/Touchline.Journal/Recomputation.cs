using System.Runtime.InteropServices;
using Touchline.Engine;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Output;

namespace Touchline.Journal;

/// <summary>
/// Brings an engine from a snapshot to the end of its journal. Each event that it makes must be the one stored; those that
/// were never stored, because a kill came between a packet and its events, are stored now.
/// </summary>
internal struct Recomputation(LogFolder folder, EntryReader<EngineEvent> stored, JournalWriter writer) : IEventSink
{
    private long _completed;

    /// <summary>Returns how many events it added.</summary>
    public static long Run(LogReader records, TickEngine engine, FeedMemory feed, JournalWriter writer)
    {
        using var eventRecords = new LogReader(records.Folder.Path, EngineRecords.Content);
        var stored = new EntryReader<EngineEvent>(eventRecords, EngineRecords.Events);
        stored.Seek(records.Position);
        var check = new Recomputation(records.Folder, stored, writer);
        for (var inputs = new EntryReader<Input>(records, EngineRecords.Inputs); inputs.TryRead(out var input);)
        {
            feed.Note(input);
            engine.Apply(input, ref check);
        }

        if (check._completed == 0 && stored.TryRead(out var surplus))
        {
            throw check.Disagreement(surplus.Seq);
        }

        writer.Commit();
        return check._completed;
    }

    public void Accept(in EngineEvent engineEvent)
    {
        if (engineEvent.Type == EventType.Indicative)
        {
            return;
        }

        if (_completed == 0 && stored.TryRead(out var kept))
        {
            if (!AreSame(kept, engineEvent))
            {
                throw Disagreement(kept.Seq);
            }

            return;
        }

        writer.Record(engineEvent);
        _completed++;
    }

    private static bool AreSame(in EngineEvent left, in EngineEvent right) =>
        MemoryMarshal.AsBytes(new ReadOnlySpan<EngineEvent>(in left)).SequenceEqual(MemoryMarshal.AsBytes(new ReadOnlySpan<EngineEvent>(in right)))
        || PrintAlike(left, right);

    /// <summary>The padding between fields is not the same in every run.</summary>
    private static bool PrintAlike(in EngineEvent left, in EngineEvent right) => EventWriter.ToJson(left) == EventWriter.ToJson(right);

    private readonly InputException Disagreement(long seq) => new(
        folder.PlaceOf(stored.Position),
        $"event {seq} does not follow from the journal's inputs in this release",
        "Start the release that wrote the journal, and stop it with SIGTERM; this one can then carry on.");
}
