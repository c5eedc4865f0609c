using Touchline.Market;

namespace Touchline.Files.Sources;

/// <summary>The inputs of one read, each with the line or byte that it came from.</summary>
internal ref struct Batch(Span<Input> inputs, Span<long> places)
{
    /// <summary>One record gives at most a gap, a definition, a quote and a trade.</summary>
    private const int MostPerRecord = 4;

    private readonly Span<Input> _inputs = inputs;
    private readonly Span<long> _places = places;

    public int Count { get; private set; }

    public readonly bool HasRoomForRecord => _inputs.Length - Count >= MostPerRecord;

    public readonly Span<Input> Free => _inputs[Count..];

    public readonly ReadOnlySpan<Input> Filled => _inputs[..Count];

    public readonly ref readonly Input Last => ref _inputs[Count - 1];

    /// <summary>Takes inputs that have been written to <see cref="Free"/>, one from each of a run of lines.</summary>
    public void AddLines(int count, long firstLine)
    {
        var places = _places.Slice(Count, count);
        for (var i = 0; i < places.Length; i++)
        {
            places[i] = firstLine + i;
        }

        Count += count;
    }

    public void Add(in Input input, long place)
    {
        _inputs[Count] = input;
        _places[Count++] = place;
    }
}
