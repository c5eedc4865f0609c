using Touchline.Engine.Contracts;
using Touchline.Engine.Windows;

namespace Touchline.Engine.Indexing;

/// <summary>What all the underlyings of one engine share, under any rules.</summary>
/// <param name="Events">Numbers the events.</param>
/// <param name="Reserve">The memory that windows grow into.</param>
internal readonly record struct SharedParts(EventSequence Events, BlockReserve Reserve);
