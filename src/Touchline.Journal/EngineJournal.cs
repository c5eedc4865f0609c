using System.Runtime.CompilerServices;
using Touchline.Engine;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Journal;

/// <summary>
/// An engine that survives a kill. Its thread records a packet's inputs, applies them, records the events, and commits before
/// it publishes them. That only writes to memory: the journal's own thread does all the work on files.
/// </summary>
internal sealed class EngineJournal : IDisposable
{
    private const int MostChangesNamed = 5;

    private readonly string _folder;
    private readonly ulong _id;
    private readonly BufferedLog _log;
    private readonly JournalWriter _writer;
    private readonly FeedMemory _feed = new();
    private readonly Action<BinaryWriter> _save;

    private EngineJournal(string folder, ulong id, BufferedLog log, EngineSetup setup)
    {
        (_folder, _id, _log, _writer, Engine) = (folder, id, log, new JournalWriter(log), setup.Build());
        var storedSetup = setup.ToBytes();
        _save = bytes => EngineSnapshot.Write(bytes, storedSetup, _feed, Engine);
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

    /// <summary>Starts a journal, or resumes it.</summary>
    /// <exception cref="InputException">It is damaged, was written under other rules, or has a writer.</exception>
    /// <exception cref="IOException">The disk is full, or the folder cannot be written.</exception>
    public static EngineJournal Open(JournalSettings settings, EngineSetup setup, Action<string> notify)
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
            journal.Resume(log, setup, notify);
            buffered.Start(new EngineReplica(settings.Folder, setup, journal._save));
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

    /// <inheritdoc cref="Prefetch"/>
    public void SnapshotIfDue() => Prefetch();

    /// <inheritdoc cref="ThrowIfFailed"/>
    public void Maintain(long _ = 0) => ThrowIfFailed();

    /// <inheritdoc cref="BufferedLog.Abort"/>
    public void Abort() => _log.Abort();

    /// <inheritdoc cref="BufferedLog.Dispose"/>
    public void Dispose() => _log.Dispose();

    private void Resume(RecordLog log, EngineSetup setup, Action<string> notify)
    {
        var isNew = true;
        using var records = log.Recover(bytes =>
        {
            var snapshot = new EngineSnapshot(_folder, bytes, _feed);
            RefuseChanges(setup.ChangesSince(snapshot.Setup));
            snapshot.Restore(Engine);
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

    private void RefuseChanges(IReadOnlyList<string> changes)
    {
        if (changes.Count > 0)
        {
            var more = changes.Count > MostChangesNamed ? $"; and {changes.Count - MostChangesNamed} more" : "";
            throw new InputException(
                _folder,
                $"the rules have changed since this journal was written: {string.Join("; ", changes.Take(MostChangesNamed))}{more}",
                "Resume with the same rules, or give the new ones a new folder.");
        }
    }
}
