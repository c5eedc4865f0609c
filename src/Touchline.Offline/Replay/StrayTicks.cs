using Touchline.Market;

namespace Touchline.Offline.Replay;

/// <summary>
/// Drops a recorded tick whose time leaps ahead while the ticks after it carry on from before the leap, and puts a gap in its place.
/// Taken at its word, that one tick would close every second up to its time. A leap of over ten days is left for the engine to refuse.
/// </summary>
internal sealed class StrayTicks(IInputSource source, Action<string> warn) : IInputSource
{
    /// <summary>Ticks may be out of order by this much without being suspect.</summary>
    private const long LeapNanos = 10 * Timestamp.NanosPerSecond;

    /// <summary>How many of the next ticks must all have gone back.</summary>
    private const int Witnesses = 2;

    private const int MostWarnings = 5;

    /// <summary>The end of the last batch, from a leap that only later ticks can judge.</summary>
    private readonly List<(Input Input, string Place)> _held = [];
    private string[] _heldPlaces = [];
    private InputException? _fault;
    private Timestamp _latest;
    private int _dropped;

    public double? Progress => source.Progress;

    public int Read(Span<Input> inputs)
    {
        var count = 0;
        for (var isOver = false; count == 0 && !isOver;)
        {
            _heldPlaces = _held.Count == 0 ? [] : [.. _held.Select(held => held.Place)];
            for (var at = 0; at < _held.Count; at++)
            {
                inputs[at] = _held[at].Input;
            }

            var read = ReadSource(inputs[_held.Count..]);
            var length = _held.Count + read;
            _held.Clear();
            isOver = read == 0;
            count = Screen(inputs[..length], mayWait: !isOver && inputs.Length >= 2 * IInputSource.SmallestBatch);
        }

        return count == 0 && _fault is not null ? throw _fault : count;
    }

    public string PlaceOf(int index) => index < _heldPlaces.Length ? _heldPlaces[index] : source.PlaceOf(index - _heldPlaces.Length);

    public void Dispose() => source.Dispose();

    /// <summary>A fault comes out only after the held inputs, which precede it.</summary>
    private int ReadSource(Span<Input> inputs)
    {
        try
        {
            return _fault is null ? source.Read(inputs) : 0;
        }
        catch (InputException fault)
        {
            _fault = fault;
            return 0;
        }
    }

    /// <summary>Returns how many of the inputs are ready, and holds the rest.</summary>
    private int Screen(Span<Input> inputs, bool mayWait)
    {
        for (var at = 0; at < inputs.Length; at++)
        {
            var time = inputs[at].Time;
            if (inputs[at].Kind != InputKind.Tick || time <= _latest)
            {
                continue;
            }

            var isStray = time - _latest is > LeapNanos and <= Timestamp.MaxLeapNanos ? IsStray(time, inputs[(at + 1)..]) : false;
            if (isStray is null && mayWait && inputs.Length - at < IInputSource.SmallestBatch && source.Progress is not null)
            {
                for (var held = at; held < inputs.Length; held++)
                {
                    _held.Add((inputs[held], PlaceOf(held)));
                }

                return at;
            }

            if (isStray == true)
            {
                inputs[at] = Drop(inputs[at], at);
            }
            else
            {
                _latest = time;
            }
        }

        return inputs.Length;
    }

    /// <summary>Null where too few ticks follow to tell.</summary>
    private bool? IsStray(Timestamp time, ReadOnlySpan<Input> following)
    {
        var witnesses = 0;
        foreach (ref readonly var next in following)
        {
            if (next.Kind == InputKind.Tick && (next.Time < _latest || time - next.Time <= LeapNanos))
            {
                return false;
            }

            if (next.Kind == InputKind.Tick && ++witnesses == Witnesses)
            {
                return true;
            }
        }

        return null;
    }

    private Input Drop(in Input stray, int index)
    {
        if (++_dropped <= MostWarnings)
        {
            warn($"{PlaceOf(index)}: this tick is stamped {stray.Time}, far ahead of those around it, so it is dropped and flags a gap."
                + (_dropped == MostWarnings ? " Any more are dropped without a warning." : ""));
        }

        return Input.Gap(_latest, _latest.AddNanos(LeapNanos), stray.Channel, stray.Tick.Instrument) with { QuotesOnly = stray.Tick.Kind == TickKind.Quote };
    }
}
