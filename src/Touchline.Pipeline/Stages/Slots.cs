using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Pipeline.Stages;

/// <summary>An input with the time that its packet reached the host: one cache line.</summary>
internal struct InputSlot
{
    public Input Input;
    public Timestamp ArrivedAt;
}

/// <summary>An event with the time that its cause reached the host: two cache lines.</summary>
internal struct EventSlot
{
    public EngineEvent Event;
    public Timestamp ArrivedAt;
}
