using System.Numerics;
using System.Runtime.InteropServices;
using Touchline.Engine;
using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;
using Touchline.Journal.Replication;
using Touchline.Market;

namespace Touchline.Gateway.Following;

/// <summary>One tick processor, as its journal shows it. The venue only reads the journal, so the processor never waits for it.</summary>
internal sealed class ProcessorFollower(string folder, Sequencer sequencer, Action<string> notify) : IDisposable
{
    private readonly ReplicatedEventFollower _events = new(folder);
    private bool _hasStarted;

    public string Folder => folder;

    /// <summary>Zero until an event has been read.</summary>
    public ulong JournalId => _events.Events.JournalId ?? 0;

    public bool IsAlive { get; private set; }

    public UnreplicatedTail Tail { get; } = new(folder);

    /// <summary>Whether the end of the journal has been reached once. Index values read before that may be old, so they open no book.</summary>
    public bool HasCaughtUp { get; private set; }

    /// <summary>The command that an event stands for, if any.</summary>
    public static Command? CommandOf(in EngineEvent engineEvent, ulong journalId = 0) => engineEvent.Type switch
    {
        EventType.Listed => ListNadex.Of(engineEvent.Underlying, engineEvent.Contract) with { Source = journalId },
        EventType.Touched => new KnockOut(engineEvent.ContractId!),
        EventType.Held => new Hold(engineEvent.ContractId!),
        EventType.Voided => new VoidContract(engineEvent.ContractId!),
        EventType.Settled =>
            new PayOut(engineEvent.ContractId!, engineEvent.Value, engineEvent.LongCents / 100m, engineEvent.ShortCents / 100m),
        _ => null,
    };

    public void CheckAlive() => IsAlive = _events.Events.WriterIsAlive;

    /// <summary>The next event that the venue has not had; false when there is none yet. In a cluster it must be replicated first.</summary>
    public bool TryRead(out EngineEvent engineEvent)
    {
        if (!_events.TryRead(out engineEvent) || (!_hasStarted && !Resume(ref engineEvent)))
        {
            HasCaughtUp = true;
            return false;
        }

        sequencer.Cursors[JournalId] = CursorAt(engineEvent);
        return true;
    }

    public void LookAhead(long uptimeNanos) => Tail.Look(sequencer.Cursors.GetValueOrDefault(JournalId).Seq, uptimeNanos);

    public void Dispose()
    {
        _events.Dispose();
        Tail.Dispose();
    }

    private Cursor CursorAt(in EngineEvent engineEvent)
    {
        uint checksum = 0;
        foreach (var word in MemoryMarshal.Cast<EngineEvent, ulong>(new ReadOnlySpan<EngineEvent>(in engineEvent)))
        {
            checksum = BitOperations.Crc32C(checksum, word);
        }

        return new Cursor(JournalId, engineEvent.Seq, checksum);
    }

    /// <summary>
    /// Reading the oldest event gives the journal's id, and so the venue's cursor in it. That event is replaced by the one after the cursor.
    /// </summary>
    private bool Resume(ref EngineEvent next)
    {
        _hasStarted = true;
        if (!sequencer.Cursors.TryGetValue(JournalId, out var last))
        {
            if (next.Seq > 1)
            {
                notify($"warning: {folder} starts at event {next.Seq}, so contracts listed before it get no book.");
            }

            return true;
        }

        if (next.Seq > last.Seq)
        {
            return next.Seq == last.Seq + 1 ? true : throw new InputException(
                folder,
                $"events {last.Seq + 1} to {next.Seq - 1}, which the venue has not had, are gone",
                "Restore the journal's older segments, or start the processor on a new journal.");
        }

        // A standby's journal may be a little behind the one that the venue last read.
        using var node = new NodeFile(folder);
        if (node.Read()?.ReplicatedSeq < last.Seq)
        {
            _events.Seek(last.Seq + 1);
            return false;
        }

        _events.Seek(last.Seq);
        if (!_events.TryRead(out var again) || CursorAt(again) != last)
        {
            // A power cut removed the journal's end, and its numbers were used again. Reading it all again is safe, since a paid contract has no book.
            notify($"warning: {folder} has lost event {last.Seq}, which the venue has had. It is read again from its start.");
            _events.Seek(1);
        }

        return _events.TryRead(out next);
    }
}
