using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Touchline.Market;

namespace Touchline.Files;

/// <summary>
/// Decompresses and parses files on a thread of its own. A source forgets its places as it reads on, so this keeps only those that the
/// engine can ask for: of the inputs that are over ten days after the last tick.
/// </summary>
internal sealed class ReadAhead : IInputSource
{
    private const int Lots = 6, LotLength = 4096;

    private readonly IInputSource _source;
    private readonly BlockingCollection<Lot> _full = [], _empty = [];
    private readonly Thread _thread;
    private Lot _current = new();
    private int _batchStart, _batchEnd;
    private Timestamp _horizon = new(long.MinValue);

    /// <param name="source">Files. A pipe could keep <see cref="Dispose"/> waiting.</param>
    public ReadAhead(IInputSource source)
    {
        (_source, Progress) = (source, source.Progress);
        for (var spare = 1; spare < Lots; spare++)
        {
            _empty.Add(new Lot());
        }

        _thread = new Thread(ReadAll) { Name = "read", IsBackground = true };
        _thread.Start();
    }

    public double? Progress { get; private set; }

    public int Read(Span<Input> inputs)
    {
        while (_batchEnd == _current.Count && !_current.IsLast)
        {
            _empty.Add(_current);
            (_current, _batchEnd) = (_full.Take(), 0);
            Progress = _current.Progress;
        }

        if (_batchEnd == _current.Count)
        {
            _current.Failure?.Throw();
        }

        (_batchStart, _batchEnd) = (_batchEnd, Math.Min(_current.Count, _batchEnd + inputs.Length));
        _current.Inputs.AsSpan(_batchStart.._batchEnd).CopyTo(inputs);
        return _batchEnd - _batchStart;
    }

    public string PlaceOf(int index) => _current.Leaps[_batchStart + index];

    public void Dispose()
    {
        _empty.CompleteAdding();
        _thread.Join();
        _source.Dispose();
        _full.Dispose();
        _empty.Dispose();
    }

    private void ReadAll()
    {
        foreach (var lot in _empty.GetConsumingEnumerable())
        {
            var isLast = Fill(lot);
            _full.Add(lot);
            if (isLast)
            {
                return;
            }
        }
    }

    private bool Fill(Lot lot)
    {
        lot.Count = 0;
        lot.Leaps.Clear();
        try
        {
            while (lot.Count <= LotLength / 2 && !lot.IsLast)
            {
                var count = _source.Read(lot.Inputs.AsSpan(lot.Count));
                NoteLeaps(lot, count);
                (lot.Count, lot.IsLast) = (lot.Count + count, count == 0);
            }

            lot.Progress = _source.Progress;
        }
        catch (Exception failure)
        {
            (lot.Failure, lot.IsLast) = (ExceptionDispatchInfo.Capture(failure), true);
        }

        return lot.IsLast;
    }

    private void NoteLeaps(Lot lot, int count)
    {
        var horizon = _horizon;
        var batch = lot.Inputs.AsSpan(lot.Count, count);
        for (var at = 0; at < batch.Length; at++)
        {
            ref readonly var input = ref batch[at];
            if (input.Time > horizon && input.Kind is InputKind.Tick or InputKind.Clock)
            {
                lot.Leaps[lot.Count + at] = _source.PlaceOf(at);
            }

            horizon = input.Kind == InputKind.Tick && input.Time.IsInRange ? input.Time.AddNanos(Timestamp.MaxLeapNanos) : horizon;
        }

        _horizon = horizon;
    }

    private sealed class Lot
    {
        public Input[] Inputs { get; } = new Input[LotLength];

        public Dictionary<int, string> Leaps { get; } = [];

        public int Count { get; set; }

        public double? Progress { get; set; }

        public bool IsLast { get; set; }

        public ExceptionDispatchInfo? Failure { get; set; }
    }
}
