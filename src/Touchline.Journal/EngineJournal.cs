using System.Runtime.CompilerServices;
using Touchline.Engine;
using Touchline.Engine.Control;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Platform.Linux;

namespace Touchline.Journal;

/// <summary>
/// An engine that survives a kill. Its thread records a packet's inputs, applies them, records the events, and commits before
/// it publishes them. That only writes to memory: the journal's own thread does all the work on files.
/// </summary>
internal sealed class EngineJournal : IDisposable
{
    private readonly string _folder;
    private readonly ulong _id;
    private readonly BufferedLog _log;
    private readonly JournalWriter _writer;
    private readonly FeedMemory _feed = new();
    private readonly Action<BinaryWriter> _save;

    private EngineJournal(string folder, ulong id, BufferedLog log, EngineSetup setup)
    {
        (_folder, _id, _log, _writer, Engine) = (folder, id, log, new JournalWriter(log), setup.Build());
        _save = bytes => EngineSnapshot.Write(bytes, _feed, Engine);
    }

    /// <summary>The engine, as it stood after the last input in the journal.</summary>
    public TickEngine Engine { get; }

    public JournalState State => new(_folder, _id, Engine.LastSeq);

    /// <inheritdoc cref="BufferedLog.End"/>
    public LogPosition End => _log.End;

    /// <inheritdoc cref="BufferedLog.CapacityBytes"/>
    public long BufferBytes => _log.CapacityBytes;

    /// <inheritdoc cref="BufferedLog.UnwrittenBytes"/>
    public long UnwrittenBytes => _log.UnwrittenBytes;

    /// <inheritdoc cref="BufferedLog.TimesFull"/>
    public long TimesFull => _log.TimesFull;

    /// <inheritdoc cref="BufferedLog.Snapshots"/>
    public long Snapshots => _log.Snapshots;

    /// <summary>Starts a journal, or resumes it under the rules that it was written with and then changes to those given.</summary>
    /// <param name="settings">Where it lies.</param>
    /// <param name="setup">The rules and options from now on.</param>
    /// <param name="notify">Told of the resumption, and of what has changed.</param>
    /// <param name="keepStoredRules">Whether a journal that exists keeps its own rules, so that opening it adds no input.</param>
    /// <exception cref="InputException">It is damaged, or has a writer.</exception>
    /// <exception cref="IOException">The disk is full, or the folder cannot be written.</exception>
    public static EngineJournal Open(JournalSettings settings, EngineSetup setup, Action<string> notify, bool keepStoredRules = false)
    {
        // Mistakes in the rules come out before a folder is made.
        _ = setup.Rules;
        var log = RecordLog.Open(settings, EngineRecords.Content, notify, direct: true);
        BufferedLog? buffered = null;
        try
        {
            log.Mark = Math.Max(log.Mark, 1);
            buffered = new BufferedLog(log, settings, notify);
            var journal = new EngineJournal(settings.Folder, log.Id, buffered, setup);
            journal.Resume(log, notify);
            if (!keepStoredRules)
            {
                journal.ChangeRules(setup, notify);
            }

            buffered.Start(new EngineReplica(settings.Folder, journal.Engine.Setup, journal._save));
            return journal;
        }
        catch
        {
            ((IDisposable?)buffered ?? log).Dispose();
            throw;
        }
    }

    /// <summary>Gives a feed handler the definitions, packet numbers and clocks that it had.</summary>
    public void RestoreFeed<TSink>(ref TSink sink)
        where TSink : IInputSink
    {
        foreach (var input in _feed.Definitions.Concat(_feed.Progress))
        {
            sink.Accept(input);
        }
    }

    /// <summary>Takes an input. Record all the inputs of a packet before applying the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(in Input input)
    {
        _writer.Record(input);
        _feed.Note(input);
    }

    /// <inheritdoc cref="JournalWriter.Record(in EngineEvent)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(in EngineEvent engineEvent) => _writer.Record(engineEvent);

    /// <inheritdoc cref="JournalWriter.Commit"/>
    public void Commit() => _writer.Commit();

    /// <summary>Records and applies a decision while no stage drives the engine. Its events are stored, and not published.</summary>
    public void Decide(Decision decision)
    {
        var (inputs, sink) = ((decision with { Time = Engine.Latest ?? default }).ToInputs(), new Recorder(this));
        Array.ForEach(inputs, input => Record(input));
        Array.ForEach(inputs, input => Engine.Apply(input, ref sink));
        Commit();
    }

    /// <summary>Readies the cache for the next packet's records. Call it after publishing.</summary>
    public void Prefetch() => _log.Prefetch();

    /// <summary>Stores the whole state, when every recorded input has been applied. It waits for the disk, so it is for a clean stop.</summary>
    public void Snapshot()
    {
        _writer.Commit();
        _log.WriteSnapshot(_save);
    }

    /// <inheritdoc cref="BufferedLog.ThrowIfFailed"/>
    public void ThrowIfFailed() => _log.ThrowIfFailed();

    /// <inheritdoc cref="BufferedLog.Abort"/>
    public void Abort() => _log.Abort();

    /// <inheritdoc cref="BufferedLog.Dispose"/>
    public void Dispose() => _log.Dispose();

    private void Resume(RecordLog log, Action<string> notify)
    {
        var isNew = true;
        using var records = log.Recover(bytes =>
        {
            new EngineSnapshot(_folder, bytes, _feed).Restore(Engine);
            isNew = false;
        });

        if (isNew)
        {
            Snapshot();
            return;
        }

        var completed = Recomputation.Run(records, Engine, _feed, _writer);
        notify($"resumed {_folder} after event {Engine.LastSeq}"
            + (completed > 0 ? $"; events from {Engine.LastSeq - completed + 1} on were cut off by the stop, and are now in the journal" : ""));
    }

    /// <summary>The snapshot after a change spares the next restart from running the earlier rules.</summary>
    private void ChangeRules(EngineSetup requested, Action<string> notify)
    {
        var setup = requested.Resuming(Engine.Setup);
        if (setup.Overrides is not null)
        {
            notify($"the rules that an operator loaded from {setup.Text.Name} stay in force.");
        }

        if (setup.DescribeChangesSince(Engine.Setup) is { } changes)
        {
            Engine.Prepare(setup);
            Decide(setup.AsDecision(Decision.CurrentUser, "the processor was started with other rules", WallClock.Now));
            Snapshot();
            notify($"the rules have changed, and open contracts keep their terms: {changes}.");
        }
    }

    private readonly struct Recorder(EngineJournal journal) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent) => journal.Record(engineEvent);
    }
}
