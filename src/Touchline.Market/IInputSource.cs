namespace Touchline.Market;

/// <summary>Recorded inputs, read in batches. An instrument's definition comes before its first tick.</summary>
internal interface IInputSource : IDisposable
{
    /// <summary>The least room that a caller of <see cref="Read"/> gives.</summary>
    const int SmallestBatch = 16;

    /// <summary>The part read so far, from 0 to 1; null where the length is unknown, as of a pipe.</summary>
    double? Progress { get; }

    /// <summary>Reads the next inputs and returns their number, which is zero only at the end.</summary>
    /// <exception cref="InputException">The input is bad. Earlier calls have delivered all that came before the fault.</exception>
    int Read(Span<Input> inputs);

    /// <summary>Where an input of the last batch came from, such as <c>ticks.csv, line 12</c>.</summary>
    string PlaceOf(int index);
}
