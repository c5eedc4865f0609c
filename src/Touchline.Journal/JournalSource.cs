using Touchline.Engine;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Journal;

/// <summary>A journal's inputs, from its oldest snapshot on. They hold the run's own clock, so a replay adds none.</summary>
internal sealed class JournalSource : IInputSource
{
    private readonly LogReader _log;
    private readonly EntryReader<Input> _inputs;
    private readonly EngineSnapshot _snapshot;
    private readonly Queue<Input> _definitions;
    private readonly Action<string> _notify;
    private readonly (long Oldest, long Newest, int Count) _segments;
    private readonly long _lastLength;
    private InputException? _damage;
    private bool _hasEnded;

    private JournalSource(LogReader log, Action<string> notify)
    {
        (_log, _notify, _segments) = (log, notify, log.Folder.List());
        _lastLength = log.Folder.LengthOf(_segments.Newest);
        var feed = new FeedMemory();
        var bytes = log.ReadSnapshot();
        if (bytes is null)
        {
            _ = log.CheckEnd();
            throw new InputException(log.Folder.Path, "the journal is empty", "Give the folder of a 'touchline run --journal' that has started.");
        }

        _snapshot = new EngineSnapshot(log.Folder.Path, bytes, feed);
        _definitions = new Queue<Input>(feed.Definitions);
        _inputs = new EntryReader<Input>(log, EngineRecords.Inputs);
        if (_segments.Oldest > 1)
        {
            notify($"{log.Folder.Path}: retention has removed the start of the journal, so it is read from its oldest snapshot.");
        }
    }

    /// <summary>The rules and options that were in force.</summary>
    public EngineSetup Setup => _snapshot.Setup;

    public double? Progress
    {
        get
        {
            var (segment, offset) = _log.Position;
            var length = segment == _segments.Newest ? _lastLength : _log.Folder.LengthOf(segment);
            return Math.Min(1, (segment - _segments.Oldest + ((double)offset / Math.Max(1, length))) / _segments.Count);
        }
    }

    /// <summary>Opens a folder; null where it holds no journal.</summary>
    public static JournalSource? Open(string folder, Action<string> notify)
    {
        if (!LogFolder.HoldsLog(folder))
        {
            return null;
        }

        var log = new LogReader(folder, EngineRecords.Content);
        try
        {
            return new JournalSource(log, notify);
        }
        catch
        {
            log.Dispose();
            throw;
        }
    }

    /// <summary>The engine as it stood before the first input, which makes the stored events again. Call it once, before reading.</summary>
    public TickEngine BuildEngine(bool indicative = false)
    {
        // This engine knows the instruments already. Any other is told of them first.
        _definitions.Clear();
        return _snapshot.Restore(Setup.With(Setup.Options with { Indicative = indicative }).Build());
    }

    public int Read(Span<Input> inputs)
    {
        var count = 0;
        try
        {
            while (count < inputs.Length && _damage is null && (_definitions.TryDequeue(out inputs[count]) || TryRead(out inputs[count])))
            {
                count++;
            }
        }
        catch (InputException damage)
        {
            _damage = damage;
        }

        return count == 0 && _damage is not null ? throw _damage : count;
    }

    public string PlaceOf(int index) => _log.Folder.PathOf(Math.Max(_segments.Oldest, _inputs.Position.Segment));

    public void Dispose() => _log.Dispose();

    private bool TryRead(out Input input)
    {
        input = default;
        if (!_hasEnded && !_inputs.TryRead(out input))
        {
            _hasEnded = true;
            if (_log.DescribeEnd() is { } notice)
            {
                _notify(notice);
            }
        }

        return !_hasEnded;
    }
}
