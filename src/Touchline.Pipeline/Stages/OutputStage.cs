using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Threading;

namespace Touchline.Pipeline.Stages;

/// <summary>Takes events from their ring to each output in turn, so the first output never waits for the second.</summary>
internal sealed class OutputStage(Ring<EventSlot> events, IEventOutput[] outputs, Latencies latencies) : Stage("output")
{
    private const long PollIntervalNanos = 20 * Timestamp.NanosPerMillisecond;
    private const long RehearsalIntervalNanos = 25_000;

    private static readonly EngineEvent SampleAlert = new()
    {
        Seq = 1234,
        Type = EventType.Alert,
        Time = Timestamp.Parse("2020-04-20T18:08:15.123456789Z"),
        Underlying = new Symbol("EUR/USD"),
        Value = Price.Parse("1.0875"),
        Decimals = 5,
        Side = BarrierSide.Ceiling,
        Contract = new Contract
        {
            Kind = ContractKind.TouchBracket,
            Floor = Price.Parse("1.0625"),
            Ceiling = Price.Parse("1.0875"),
            Expires = Timestamp.Parse("2020-04-24T19:00:00Z"),
            Decimals = 4,
        },
    };

    private Timestamp _polledAt, _rehearsedAt;

    public long Published { get; private set; }

    public override bool HasWork => events.HasNews;

    public override long MaxSleepNanos => PollIntervalNanos;

    public override bool Poll()
    {
        var (first, last) = events.Waiting;
        if (first <= last)
        {
            PollOutputs(Publish(first, last));
            return true;
        }

        if (events.IsExhausted)
        {
            Worker.Finish(this);
        }

        PollOutputs(Worker.StartTime);
        Rehearse(Worker.StartTime);
        return false;
    }

    /// <summary>Triggers are rare, so their code would have left the caches and the branch predictor by the time that one came.</summary>
    private void Rehearse(Timestamp now)
    {
        if (!Worker.Spins || Math.Abs(now - _rehearsedAt) < RehearsalIntervalNanos)
        {
            return;
        }

        _rehearsedAt = now;
        foreach (var output in outputs)
        {
            output.Rehearse(SampleAlert);
        }
    }

    private Timestamp Publish(long first, long last)
    {
        var start = Worker.StartTime;
        foreach (var output in outputs)
        {
            for (var sequence = first; sequence <= last; sequence++)
            {
                output.Accept(events[sequence].Event);
            }

            output.Flush();
        }

        var end = Worker.ReadClock();
        latencies.Output.Record(end - start);
        for (var sequence = first; sequence <= last; sequence++)
        {
            ref var slot = ref events[sequence];
            latencies.ReceiptToEvent.Record(end - slot.ArrivedAt);
            var fromExchange = slot.Event.Type switch { EventType.Alert => latencies.WireToTrigger, EventType.Index => latencies.IndexDelay, _ => null };
            fromExchange?.Record(end - slot.Event.Time);
        }

        Published += last - first + 1;
        events.Release(last);
        return end;
    }

    private void PollOutputs(Timestamp now)
    {
        if (Math.Abs(now - _polledAt) < PollIntervalNanos)
        {
            return;
        }

        _polledAt = now;
        foreach (var output in outputs)
        {
            output.Poll(now);
        }
    }
}
