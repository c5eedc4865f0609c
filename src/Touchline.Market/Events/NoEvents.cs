using Touchline.Engine;

namespace Touchline.Market.Events;

/// <summary>The sink of an engine that is run only for its state.</summary>
internal readonly struct NoEvents : IEventSink
{
    public void Accept(in EngineEvent engineEvent)
    {
    }
}
