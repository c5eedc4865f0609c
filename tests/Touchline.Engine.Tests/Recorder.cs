using Touchline.Market.Events;

namespace Touchline.Engine.Tests;

/// <summary>Keeps every event.</summary>
internal readonly struct Recorder(List<EngineEvent> events) : IEventSink
{
    public void Accept(in EngineEvent engineEvent) => events.Add(engineEvent);
}
