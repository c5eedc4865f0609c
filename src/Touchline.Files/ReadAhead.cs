using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Touchline.Market;

namespace Touchline.Files;

/// <summary>
/// Decompresses and parses files on a thread of its own. A source knows line numbers only for its latest batch, so this saves the ones
/// that an error of the engine can need: those of inputs over ten days after the last tick.
/// </summary>
internal sealed class ReadAhead : IInputSource
{
    private const int Chunks = 6, ChunkLength = 4096;

    private readonly IInputSource _source;
    private readonly BlockingCollection<Chunk> _full = [], _empty = [];
    private readonly Thread _thread;
    private Chunk _current = new();
    private int _batchStart, _batchEnd;
    private Timestamp _horizon = new(long.MinValue);

    /// <param name="source">Files. A pipe could keep <see cref="Dispose"/> waiting.</param>
    public ReadAhead(IInputSource source)
    {
        (_source, Progress) = (source, source.Progress);
        for (var spare = 1; spare < Chunks; spare++)
        {
            _empty.Add(new Chunk());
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

    public string PlaceOf(int index) => _current.TimeJumps[_batchStart + index];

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
        foreach (var chunk in _empty.GetConsumingEnumerable())
        {
            var isLast = Fill(chunk);
            _full.Add(chunk);
            if (isLast)
            {
                return;
            }
        }
    }

    private bool Fill(Chunk chunk)
    {
        chunk.Count = 0;
        chunk.TimeJumps.Clear();
        try
        {
            while (chunk.Count <= ChunkLength / 2 && !chunk.IsLast)
            {
                var count = _source.Read(chunk.Inputs.AsSpan(chunk.Count));
                NoteTimeJumps(chunk, count);
                (chunk.Count, chunk.IsLast) = (chunk.Count + count, count == 0);
            }

            chunk.Progress = _source.Progress;
        }
        catch (Exception failure)
        {
            (chunk.Failure, chunk.IsLast) = (ExceptionDispatchInfo.Capture(failure), true);
        }

        return chunk.IsLast;
    }

    private void NoteTimeJumps(Chunk chunk, int count)
    {
        var horizon = _horizon;
        var batch = chunk.Inputs.AsSpan(chunk.Count, count);
        for (var at = 0; at < batch.Length; at++)
        {
            ref readonly var input = ref batch[at];
            if (input.Time > horizon && input.Kind is InputKind.Tick or InputKind.Clock)
            {
                chunk.TimeJumps[chunk.Count + at] = _source.PlaceOf(at);
            }

            horizon = input.Kind == InputKind.Tick && input.Time.IsInRange ? input.Time.AddNanos(Timestamp.MaxLeapNanos) : horizon;
        }

        _horizon = horizon;
    }

    private sealed class Chunk
    {
        public Input[] Inputs { get; } = new Input[ChunkLength];

        public Dictionary<int, string> TimeJumps { get; } = [];

        public int Count { get; set; }

        public double? Progress { get; set; }

        public bool IsLast { get; set; }

        public ExceptionDispatchInfo? Failure { get; set; }
    }
}
