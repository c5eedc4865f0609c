using Touchline.Market;

namespace Touchline.Engine.Windows;

/// <summary>One price that counts towards an index.</summary>
/// <param name="Time">When it counts.</param>
/// <param name="Value">A trade's price, or a quote's bid plus its offer, so that a midpoint stays exact.</param>
/// <param name="TradeId">What a bust or correction names it by; zero for nothing.</param>
internal readonly record struct Sample(Timestamp Time, long Value, long TradeId = 0);
