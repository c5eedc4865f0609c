using Touchline.Market;

namespace Touchline.Files.Sources;

/// <summary>A source of rows or records. It holds a fault back until the inputs before it have been delivered.</summary>
internal abstract class RecordSource : IInputSource
{
    private long[] _places = [];
    private InputException? _fault;

    public virtual double? Progress => null;

    /// <summary>Whether its quotes are all bids or all asks, which another file's may complete.</summary>
    public virtual bool HasOneSide => false;

    public int Read(Span<Input> inputs)
    {
        if (_fault is not null)
        {
            throw _fault;
        }

        _places = _places.Length < inputs.Length ? new long[inputs.Length] : _places;
        var batch = new Batch(inputs, _places);
        try
        {
            Fill(ref batch);
        }
        catch (InputException fault) when (batch.Count > 0)
        {
            _fault = fault;
        }

        return batch.Count;
    }

    public string PlaceOf(int index) => Describe(_places[index]);

    public abstract void Dispose();

    /// <summary>Adds at least one input, unless the source has ended.</summary>
    protected abstract void Fill(ref Batch batch);

    protected abstract string Describe(long place);
}
