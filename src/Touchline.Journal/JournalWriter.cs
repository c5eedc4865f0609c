using System.Runtime.CompilerServices;
using Touchline.Engine;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Journal;

/// <summary>Turns inputs and events into records. A packet's inputs share a record, so a kill keeps all of them or none.</summary>
internal sealed class JournalWriter(IRecordWriter log)
{
    /// <summary>The most inputs that the feed handler makes of one packet.</summary>
    private const int MaxPacketInputs = 4096;

    /// <summary>A run of packets is cut into records of about this size.</summary>
    private const int BatchBytes = 32 << 10;

    private JournalEntries<Input> _inputs = new(MaxPacketInputs + (BatchBytes / Input.Size) + 1);
    private JournalEntries<EngineEvent> _events = new(capacity: 64);
    private bool _awaitsCommit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(in Input input)
    {
        _inputs.Add(input);
        if (_inputs.IsFull || (input.Kind == InputKind.PacketEnd && _inputs.Bytes.Length >= BatchBytes))
        {
            Append();
        }
    }

    /// <summary>Takes an event that follows from inputs already recorded. It passes over an indicative value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(in EngineEvent engineEvent)
    {
        if (engineEvent.Type == EventType.Indicative)
        {
            return;
        }

        _events.Add(engineEvent);
        if (_events.IsFull)
        {
            Append();
        }
    }

    /// <summary>Puts all that was recorded in the journal, after which its events may be published.</summary>
    public void Commit()
    {
        Append();
        if (_awaitsCommit)
        {
            log.Commit();
            _awaitsCommit = false;
        }
    }

    private void Append()
    {
        if (!_inputs.Bytes.IsEmpty)
        {
            log.Append(EngineRecords.Inputs, _inputs.Bytes);
            _inputs.Clear();
        }

        if (!_events.Bytes.IsEmpty)
        {
            log.Append(EngineRecords.Events, _events.Bytes);
            _events.Clear();
            _awaitsCommit = true;
        }
    }
}
