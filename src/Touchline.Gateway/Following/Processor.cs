using Touchline.Engine;
using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Pipeline.Journaling;

namespace Touchline.Gateway.Following;

/// <summary>One tick processor, as its journal shows it. The venue only reads the journal, so the processor never waits for it.</summary>
internal sealed class Processor(string folder, Sequencer sequencer, Action<string> notify) : IDisposable
{
    private readonly EventFollower _events = new(folder);
    private bool _hasStarted;

    public string Folder => folder;

    public ulong? JournalId => _events.JournalId;

    public bool IsAlive { get; private set; }

    /// <summary>Whether the end of the journal has been reached once. What came before is history, and says nothing of now.</summary>
    public bool HasCaughtUp { get; private set; }

    /// <summary>The command that an event stands for, if any.</summary>
    public static Command? CommandOf(in EngineEvent engineEvent) => engineEvent.Type switch
    {
        EventType.Listed => ListNadex.Of(engineEvent.Underlying, engineEvent.Contract),
        EventType.Touched => new KnockOut(engineEvent.ContractId!),
        EventType.Settled => new PayOut(engineEvent.ContractId!, engineEvent.Value, engineEvent.LongCents / 100m, engineEvent.ShortCents / 100m),
        _ => null,
    };

    public void CheckAlive() => IsAlive = _events.WriterIsAlive;

    /// <summary>The next event that the venue has not had; false when there is none yet.</summary>
    public bool TryRead(out EngineEvent engineEvent)
    {
        if (!_events.TryRead(out engineEvent) || (!_hasStarted && !Resume(ref engineEvent)))
        {
            HasCaughtUp = true;
            return false;
        }

        sequencer.Cursors[_events.JournalId!.Value] = engineEvent.Seq;
        return true;
    }

    public void Dispose() => _events.Dispose();

    /// <summary>The first event read tells which journal this is, and so where the venue left off in it.</summary>
    private bool Resume(ref EngineEvent first)
    {
        _hasStarted = true;
        if (!sequencer.Cursors.TryGetValue(_events.JournalId!.Value, out var last))
        {
            if (first.Seq > 1)
            {
                notify($"warning: {folder} starts at event {first.Seq}, so contracts listed before it get no book.");
            }

            return true;
        }

        if (first.Seq > last + 1)
        {
            throw new InputException(
                folder, $"events {last + 1} to {first.Seq - 1}, which the venue has not had, are gone", "Restore the journal's older segments.");
        }

        if (EventFollower.FindLastSeq(folder) < last)
        {
            notify($"warning: {folder} ends before event {last}, which the venue has had. Its books stay halted until the processor passes it.");
        }

        _events.Seek(last + 1);
        return _events.TryRead(out first);
    }
}
