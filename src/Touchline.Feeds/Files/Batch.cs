using Touchline.Market;

namespace Touchline.Feeds.Files;

/// <summary>The inputs of one read, each with the line or byte that it came from.</summary>
internal ref struct Batch(Span<Input> inputs, Span<long> places)
{
    /// <summary>One record gives at most a definition, a quote and a trade.</summary>
    private const int MostPerRecord = 3;

    private readonly Span<Input> _inputs = inputs;
    private readonly Span<long> _places = places;

    public int Count { get; private set; }

    public readonly bool HasRoomForRecord => _inputs.Length - Count >= MostPerRecord;

    public void Add(in Input input, long place)
    {
        _inputs[Count] = input;
        _places[Count++] = place;
    }
}
