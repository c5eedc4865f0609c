using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Threading;

namespace Touchline.Pipeline.Stages;

/// <summary>Sends events as MoldUDP64, and then leaves them to be printed.</summary>
/// <param name="events">The ring from the engine stage, used only if that has another thread.</param>
/// <param name="sender">The publisher; null for none.</param>
/// <param name="printer">The stage that prints; null for none.</param>
/// <param name="latencies">Where to record the events' latencies; null leaves that to the printer.</param>
internal sealed class OutputStage(Ring<EventSlot> events, IEventOutput? sender, PrintStage? printer, Latencies? latencies) : PublishingStage("output", sender)
{
    public long Published { get; private set; }

    public IEventOutput? Sender => Output;

    public override bool HasWork => events.HasNews;

    /// <summary>Takes events from the engine stage: at once if the two share a thread, and otherwise through the ring.</summary>
    public void Submit(ReadOnlySpan<EngineEvent> batch, EngineStage from)
    {
        if (from.Worker != Worker)
        {
            foreach (ref readonly var each in batch)
            {
                ref var slot = ref events.Claim();
                (slot.Event, slot.ArrivedAt) = (each, from.ArrivedAt);
            }

            events.Publish();
            return;
        }

        var start = Worker.StartTime;
        foreach (ref readonly var each in batch)
        {
            Output?.Accept(each);
        }

        var sentAt = Send(start);
        foreach (ref readonly var each in batch)
        {
            AfterSending(each, from.ArrivedAt, sentAt);
        }

        printer?.EndBatch();
    }

    public override bool Poll()
    {
        var (first, last) = events.Waiting;
        if (first <= last)
        {
            Publish(first, last);
        }
        else if (events.IsExhausted)
        {
            Worker.Finish(this);
        }

        return RunTimers() || first <= last;
    }

    private void Publish(long first, long last)
    {
        var start = Worker.ReadClock();
        for (var sequence = first; sequence <= last; sequence++)
        {
            Output?.Accept(events[sequence].Event);
        }

        var sentAt = Send(start);
        for (var sequence = first; sequence <= last; sequence++)
        {
            AfterSending(events[sequence].Event, events[sequence].ArrivedAt, sentAt);
        }

        events.Release(last);
        printer?.EndBatch();
    }

    private Timestamp Send(Timestamp start)
    {
        if (Output is null)
        {
            return start;
        }

        Output.Flush();
        var sentAt = Worker.ReadClock();
        latencies?.Output.Record(sentAt - start);
        return sentAt;
    }

    private void AfterSending(in EngineEvent engineEvent, Timestamp arrivedAt, Timestamp sentAt)
    {
        latencies?.RecordPublished(engineEvent, arrivedAt, sentAt);
        printer?.Offer(engineEvent, arrivedAt);
        Published++;
    }
}
