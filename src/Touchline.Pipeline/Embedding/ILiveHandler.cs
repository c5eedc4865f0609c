using Touchline.Engine;

namespace Touchline.Pipeline.Embedding;

/// <summary>
/// Your code on the engine's thread. The next packet waits for each call, so it should neither block nor allocate. An exception stops the
/// processor.
/// </summary>
public interface ILiveHandler
{
    /// <summary>Takes each event in order, once it is in the journal and before it is sent or printed.</summary>
    /// <param name="engineEvent">The event. The reference is valid only during the call.</param>
    /// <param name="engine">The engine that made it.</param>
    void OnEvent(in EngineEvent engineEvent, LiveEngine engine);

    /// <summary>Takes a barrier of your own that a value has reached. The barrier has been removed.</summary>
    /// <param name="barrier">As <see cref="LiveEngine.AddBarrier"/> returned it.</param>
    /// <param name="cause">The indicative value or index value that reached it.</param>
    /// <param name="engine">The engine that watched it.</param>
    void OnBarrier(in PriceBarrier barrier, in EngineEvent cause, LiveEngine engine)
    {
    }

    /// <summary>Called once, before the first packet.</summary>
    void OnStart(LiveEngine engine)
    {
    }

    /// <summary>
    /// Called whenever no packet is waiting, and at least ten times a second in a quiet market. Take requests from your other threads here.
    /// </summary>
    void OnIdle(LiveEngine engine)
    {
    }
}
