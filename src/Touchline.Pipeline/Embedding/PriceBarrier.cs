using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Pipeline.Embedding;

/// <summary>A level that a handler watches for itself. It belongs to no contract, makes no event and is not journalled.</summary>
/// <param name="Id">Rises by one with each barrier added, from 1.</param>
/// <param name="Underlying">Whose value is watched.</param>
/// <param name="Side">A floor is reached by a value at or below the level, and a ceiling by one at or above it.</param>
/// <param name="Level">The level.</param>
public readonly record struct PriceBarrier(long Id, Symbol Underlying, BarrierSide Side, Price Level);
