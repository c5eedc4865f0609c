using Touchline.Files.Sources;
using Touchline.Market;

namespace Touchline.Files.Merging;

/// <summary>Several recordings as one, in order of time. Each is open only from its first tick to its last.</summary>
internal sealed class MergedSource : IInputSource
{
    public const int MostOpen = 1000;

    private readonly MergeCursor[] _cursors;
    private readonly HashSet<MergeCursor> _open = [];
    private readonly PriorityQueue<MergeCursor, (long Time, int Order)> _queue = new();
    private readonly InstrumentNumbers _numbers = new();
    private readonly StandingQuotes _oneSided = new();
    private readonly List<Input> _definitions = [];
    private readonly long? _length;
    private long _lengthDone;
    private (MergeCursor Cursor, int Index)[] _places = [];

    public MergedSource(IReadOnlyList<Recording> recordings, Action<string> notice)
    {
        var said = new HashSet<string>();
        _cursors = [.. recordings.Select((recording, order) => new MergeCursor(recording, order, text => SayOnce(text, recording, said, notice)))];
        _length = recordings.All(recording => recording.Length is not null) ? recordings.Sum(recording => recording.Length) : null;

        var starts = new Dictionary<(Tick, Symbol), string>();
        foreach (var (order, cursor) in _cursors.Index())
        {
            if (cursor.Recording.Length is null)
            {
                _queue.Enqueue(cursor, (long.MinValue, order));
            }
            else if (cursor.Probe() is var (first, symbol))
            {
                _queue.Enqueue(cursor, (first.Time.UnixNanos, order));
                if (first.Kind == InputKind.Tick && !starts.TryAdd((first.Tick, symbol), cursor.Recording.Name))
                {
                    var twin = starts[(first.Tick, symbol)];
                    notice($"warning: {cursor.Recording.Name}: it starts as {twin} does. Ticks that are in both count twice.");
                }
            }
            else
            {
                _lengthDone += cursor.Recording.Length.Value;
            }
        }
    }

    public double? Progress => _length > 0 ? (_lengthDone + _open.Sum(cursor => cursor.Progress * cursor.Recording.Length ?? 0)) / _length : null;

    public int Read(Span<Input> inputs)
    {
        _places = _places.Length < inputs.Length ? new (MergeCursor, int)[inputs.Length] : _places;
        var count = 0;
        while (count < inputs.Length && _queue.TryPeek(out var cursor, out var due))
        {
            // A batch ends before any source reads on, so that its places stay known and a fault follows all that came before it.
            if (cursor.IsDrained && count > 0)
            {
                break;
            }

            _queue.Dequeue();
            if (!cursor.IsDrained)
            {
                count = TakeRun(cursor, inputs, count);
            }
            else if (!Refill(cursor))
            {
                continue;
            }

            _queue.Enqueue(cursor, cursor.IsDrained ? (long.MinValue, due.Order) : cursor.Due);
        }

        return count;
    }

    public string PlaceOf(int index) => _places[index].Cursor.PlaceOf(_places[index].Index);

    public void Dispose() => Array.ForEach(_cursors, cursor => cursor.Dispose());

    /// <summary>A folder of a thousand files like each other needs each notice once. A warning is given for every file.</summary>
    private static void SayOnce(string text, Recording recording, HashSet<string> said, Action<string> notice)
    {
        if (said.Add(text.StartsWith(recording.Name, StringComparison.Ordinal) ? text[recording.Name.Length..] : text))
        {
            notice(text);
        }
    }

    private bool Refill(MergeCursor cursor)
    {
        if (_open.Add(cursor) && _open.Count > MostOpen)
        {
            throw new InputException(cursor.Recording.Name, $"more than {MostOpen:N0} files overlap in time", "Read fewer at once.");
        }

        if (cursor.Refill())
        {
            return true;
        }

        cursor.Dispose();
        _open.Remove(cursor);
        _lengthDone += cursor.Recording.Length ?? 0;
        return false;
    }

    /// <summary>Takes a cursor's inputs until another's are due.</summary>
    private int TakeRun(MergeCursor cursor, Span<Input> inputs, int count)
    {
        var until = _queue.TryPeek(out _, out var next) ? next : (Time: long.MaxValue, Order: 0);
        do
        {
            if (TryRenumber(cursor, out inputs[count]))
            {
                _places[count++] = (cursor, cursor.Index);
            }

            cursor.Advance();
        }
        while (count < inputs.Length && !cursor.IsDrained && cursor.Due.CompareTo(until) < 0);
        return count;
    }

    /// <summary>Puts the cursor's next input in the merge's numbers. A definition that says nothing new is dropped.</summary>
    private bool TryRenumber(MergeCursor cursor, out Input renumbered)
    {
        ref readonly var input = ref cursor.Head;
        switch (input.Kind)
        {
            case InputKind.Tick:
                var tick = input.Tick with { Instrument = cursor.Numbers[input.Tick.Instrument] };
                renumbered = new Input(cursor.HasOneSide && tick.Kind == TickKind.Quote ? _oneSided.Complete(tick) : tick, input.Channel);
                return true;
            case InputKind.Gap:
                var instrument = cursor.Numbers.GetValueOrDefault(input.GapInstrument, Input.AllInstruments);
                renumbered = Input.Gap(input.Time, input.Until, input.Channel, instrument) with
                {
                    QuotesOnly = input.QuotesOnly,
                    GapTradeId = input.GapTradeId,
                };
                return true;
            case InputKind.Definition:
                return TryRedefine(cursor, out renumbered);
            default:
                renumbered = input;
                return true;
        }
    }

    private bool TryRedefine(MergeCursor cursor, out Input renumbered)
    {
        var (number, isNew) = _numbers.Assign(cursor.Head.Definition.Symbol) ?? throw InstrumentNumbers.TooMany(cursor.PlaceOf(cursor.Index));
        cursor.Numbers[cursor.Head.Definition.Instrument] = number;
        renumbered = new Input(cursor.Head.Definition with { Instrument = number }, cursor.Head.Channel);
        if (isNew)
        {
            _definitions.Add(renumbered);
            return true;
        }

        var known = _definitions[number];
        _definitions[number] = renumbered;
        return known.Definition != renumbered.Definition || known.Channel != renumbered.Channel;
    }
}
