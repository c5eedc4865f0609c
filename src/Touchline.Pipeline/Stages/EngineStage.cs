using System.Runtime.CompilerServices;
using Touchline.Engine;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Pipeline.Threading;

namespace Touchline.Pipeline.Stages;

/// <summary>Applies inputs a packet at a time. The packet and its events are in the journal before the events reach their ring.</summary>
internal sealed class EngineStage(Ring<InputSlot> inputs, TickEngine engine, EngineJournal? journal, Ring<EventSlot> events, Latencies latencies)
    : Stage("engine")
{
    /// <summary>One input can close days of seconds. Their events go in lots of this size, which the ring must exceed.</summary>
    public const int MaxUnpublished = 1024;

    public override bool HasWork => inputs.HasNews;

    public override bool Poll()
    {
        // Here and not after applying, so that an output stage on this thread has published the last packet's events.
        journal?.SnapshotIfDue();

        var (first, last) = inputs.Waiting;
        if (first > last)
        {
            if (inputs.IsExhausted)
            {
                Worker.Finish(this);
            }

            return false;
        }

        while (first <= last)
        {
            var end = EndOfPacket(first, last);
            Apply(first, end);
            inputs.Release(end);
            first = end + 1;
        }

        return true;
    }

    private long EndOfPacket(long first, long last)
    {
        while (first < last && inputs[first].Input.Kind != InputKind.PacketEnd)
        {
            first++;
        }

        return first;
    }

    private void Apply(long first, long last)
    {
        var start = Worker.StartTime;
        for (var sequence = first; journal is not null && sequence <= last; sequence++)
        {
            journal.Record(inputs[sequence].Input);
        }

        var sink = new Sink(journal, events, inputs[last].ArrivedAt);
        for (var sequence = first; sequence <= last; sequence++)
        {
            engine.Apply(inputs[sequence].Input, ref sink);
        }

        sink.Publish();
        var end = Worker.ReadClock();
        latencies.Engine.Record(end - start);
        latencies.ReceiptToEngine.Record(end - inputs[last].ArrivedAt);
    }

    private struct Sink(EngineJournal? journal, Ring<EventSlot> events, Timestamp arrivedAt) : IEventSink
    {
        private int _unpublished;

        public void Accept(in EngineEvent engineEvent)
        {
            journal?.Record(engineEvent);
            ref var slot = ref events.Claim();
            slot.Event = engineEvent;
            slot.ArrivedAt = arrivedAt;
            if (++_unpublished == MaxUnpublished)
            {
                Publish();
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Publish()
        {
            journal?.Commit();
            events.Publish();
            _unpublished = 0;
        }
    }
}
