using Touchline.Engine;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Pipeline.Stages;

/// <summary>The spans of the path from the kernel's receipt of a packet to a published event.</summary>
/// <param name="isOnSystemClock">Whether ticks are stamped in today's time, so that spans can start at the exchange.</param>
internal sealed class Latencies(bool isOnSystemClock = true)
{
    public LatencyHistogram Socket { get; } = new("socket", "From the kernel's receipt of a datagram until it is read");

    public LatencyHistogram Feed { get; } = new("feed", "Arbitrating and decoding one datagram");

    public LatencyHistogram Engine { get; } = new("engine", "Journalling and applying one packet, with the handler's calls");

    public LatencyHistogram Output { get; } = new("output", "Sending one batch of events or, where they are only printed, printing it");

    public LatencyHistogram ReceiptToEngine { get; } = new("receipt-to-engine", "From receipt until a packet is applied and its barriers checked");

    public LatencyHistogram ReceiptToEvent { get; } = new("receipt-to-event", "From receipt, or a timer, until an event is published");

    public LatencyHistogram? WireToTrigger { get; } =
        isOnSystemClock ? new("wire-to-trigger", "From a tick's exchange time until its alert is published") : null;

    public LatencyHistogram? IndexDelay { get; } = isOnSystemClock ? new("index-delay", "From a second until its index is published") : null;

    public LatencyHistogram HostStall { get; } = new("host-stall", "Times of 10 µs or more in which the idle, spinning engine's thread did not run");

    public LatencyHistogram[] All =>
        [.. new[] { Socket, Feed, Engine, Output, ReceiptToEngine, ReceiptToEvent, WireToTrigger, IndexDelay, HostStall }.OfType<LatencyHistogram>()];

    public void RecordPublished(in EngineEvent engineEvent, Timestamp arrivedAt, Timestamp now)
    {
        ReceiptToEvent.Record(now - arrivedAt);
        var fromExchange = engineEvent.Type switch { EventType.Alert => WireToTrigger, EventType.Index => IndexDelay, _ => null };
        fromExchange?.Record(now - engineEvent.Time);
    }
}
