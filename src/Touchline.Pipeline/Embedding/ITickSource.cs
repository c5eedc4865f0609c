namespace Touchline.Pipeline.Embedding;

/// <summary>Market data of your own, such as another venue's feed. The processor polls it on the feed stage's thread.</summary>
public interface ITickSource
{
    /// <summary>Writes the ticks that are waiting, without waiting for more. An exception stops the processor.</summary>
    /// <param name="ticks">Takes the ticks, during this call only.</param>
    /// <returns>Whether there were any. On the system clock, quiet seconds close only after a call that found none.</returns>
    bool Poll(TickWriter ticks);
}
