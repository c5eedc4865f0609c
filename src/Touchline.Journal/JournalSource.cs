using Touchline.Engine;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Market.Events;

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
    private bool _feedsOwnEngine;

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

    /// <summary>The rules and options that were in force at the start.</summary>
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
    public static JournalSource? Open(string folder, Action<string> notify) => LogFolder.HoldsLog(folder) ? OpenExisting(folder, notify) : null;

    /// <summary>Opens a journal at its oldest snapshot, or else at a recent one.</summary>
    public static JournalSource OpenExisting(string folder, Action<string> notify, bool nearEnd = false)
    {
        var log = new LogReader(folder, EngineRecords.Content);
        try
        {
            // The newest segment may be only reserved, and so have no header yet.
            var newest = nearEnd ? log.Folder.List().Newest : 0;
            if (newest > 1 && (log.Folder.ReadHeader(newest) ?? log.Folder.ReadHeader(newest - 1)) is { Base: > 0 } header)
            {
                log.Seek(new LogPosition(Math.Max(header.Base, log.Folder.List().Oldest)));
            }

            return new JournalSource(log, notify);
        }
        catch
        {
            log.Dispose();
            throw;
        }
    }

    /// <summary>The engine as it stands after the last input so far. The journal may have a writer.</summary>
    public static TickEngine ReadLatestState(string folder)
    {
        using var source = OpenExisting(folder, notify: _ => { }, nearEnd: true);
        var (engine, sink) = (source.BuildEngine(), default(NoEvents));
        while (source.TryRead(out var input))
        {
            engine.Apply(input, ref sink);
        }

        return engine;
    }

    /// <summary>The engine as it stood before the first input, which makes the stored events again. Call it once, before reading.</summary>
    public TickEngine BuildEngine(bool indicative = false)
    {
        // This engine knows the instruments already. Any other is told of them first, and is spared this run's decisions and changes of rules.
        _definitions.Clear();
        _feedsOwnEngine = true;
        return _snapshot.Restore(Setup.With(Setup.Options with { Indicative = indicative }).Build());
    }

    public int Read(Span<Input> inputs)
    {
        var count = 0;
        try
        {
            while (count < inputs.Length && _damage is null && (_definitions.TryDequeue(out inputs[count]) || TryRead(out inputs[count])))
            {
                count += _feedsOwnEngine || inputs[count].Kind is not (InputKind.Text or InputKind.Decision) ? 1 : 0;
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
