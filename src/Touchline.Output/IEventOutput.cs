using Touchline.Engine;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Output;

/// <summary>Somewhere that events leave the process. All calls come from one thread, and none may allocate.</summary>
internal interface IEventOutput : IEventSink
{
    /// <summary>No more events are waiting: send what has been gathered.</summary>
    void Flush();

    /// <summary>Goes through the motions for an event without sending it. It is called only when all has been flushed.</summary>
    void Rehearse(in EngineEvent engineEvent)
    {
    }

    /// <summary>Called at least ten times a second, for heartbeats and the like.</summary>
    void Poll(Timestamp now)
    {
    }
}
