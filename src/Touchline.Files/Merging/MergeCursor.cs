using Touchline.Files.Sources;
using Touchline.Market;

namespace Touchline.Files.Merging;

/// <summary>One recording's part in a merge: its next inputs, and the merge's numbers for its instruments.</summary>
internal sealed class MergeCursor(Recording recording, int order, Action<string> notice) : IDisposable
{
    private const int BatchLength = 256;

    private IInputSource? _source;
    private Input[] _inputs = [];
    private int _count;

    public Recording Recording => recording;

    public Dictionary<int, int> Numbers { get; } = [];

    /// <summary>The position of <see cref="Head"/> in the source's last batch.</summary>
    public int Index { get; private set; }

    public bool IsDrained => Index == _count;

    public ref readonly Input Head => ref _inputs[Index];

    /// <summary>When the next input is due. A definition is due at once, and ties go to the earlier file.</summary>
    public (long Time, int Order) Due => (Head.Kind == InputKind.Definition ? long.MinValue : Head.Time.UnixNanos, order);

    public double? Progress => _source?.Progress;

    /// <inheritdoc cref="RecordSource.HasOneSide"/>
    public bool HasOneSide { get; private set; }

    public void Advance() => Index++;

    public string PlaceOf(int index) => _source?.PlaceOf(index) ?? recording.Name;

    /// <summary>Reads the next batch, and opens the recording if need be. It fails at the end.</summary>
    public bool Refill()
    {
        if (_source is null)
        {
            (_source, _inputs) = (recording.Open(notice), new Input[BatchLength]);
            HasOneSide = _source is OpenSource { HasOneSide: true };
        }

        (Index, _count) = (0, _source.Read(_inputs));
        return _count > 0;
    }

    /// <summary>Reads up to the first input that has a time, with its symbol if it is a tick, and closes the recording again.</summary>
    public (Input First, Symbol Symbol)? Probe()
    {
        using var closing = this;
        var symbol = default(Symbol);
        while (!IsDrained || Refill())
        {
            if (Head.Kind != InputKind.Definition)
            {
                return (Head, symbol);
            }

            symbol = Head.Definition.Symbol;
            Advance();
        }

        return null;
    }

    public void Dispose()
    {
        _source?.Dispose();
        (_source, _inputs, Index, _count) = (null, [], 0, 0);
        Numbers.Clear();
        Numbers.TrimExcess();
    }
}
