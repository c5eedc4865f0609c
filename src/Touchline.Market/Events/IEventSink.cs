using Touchline.Engine;

namespace Touchline.Market.Events;

/// <summary>Takes events as the engine makes them. Hot callers pass a struct as a type parameter, so the call is inlined.</summary>
internal interface IEventSink
{
    /// <summary>Whether one index value may stand for a run of seconds in which nothing changes. Each of them still has its <c>seq</c>.</summary>
    static virtual bool TakesRuns => false;

    void Accept(in EngineEvent engineEvent);
}
