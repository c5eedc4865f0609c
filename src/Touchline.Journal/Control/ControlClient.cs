using System.Diagnostics;
using Touchline.Engine;
using Touchline.Engine.Control;
using Touchline.Journal.Log;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Control;

/// <summary>Gives decisions to the processor that is writing a journal. Where none is, it writes them to the journal itself.</summary>
internal sealed class ControlClient
{
    private const int PollMilliseconds = 20;

    /// <summary>Long enough for a processor that is still warming up.</summary>
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(60);

    private readonly string _folder;
    private readonly ControlFiles _files;
    private readonly Action<string> _notify;

    /// <exception cref="InputException">The journal is another user's.</exception>
    public ControlClient(string folder, Action<string> notify)
    {
        (_folder, _files, _notify) = (folder, new ControlFiles(folder), notify);

        // The processor's user owns the segments, whoever made the folder. Even root is refused, since its files would lock that user out.
        var log = new LogFolder(folder, EngineRecords.Content);
        if (Libc.OwnerOfLink(LogFolder.Utf8(log.PathOf(log.List().Newest))) is var owner && owner != Libc.UserId())
        {
            throw new InputException(folder, $"only the journal's owner, user {owner}, may control it", $"Run this with: sudo -u '#{owner}'");
        }
    }

    public bool ProcessorIsRunning => new LogFolder(_folder, EngineRecords.Content).HasWriter;

    /// <summary>Has the decisions journalled and applied, and passes on each event that they make.</summary>
    /// <exception cref="InputException">The processor refused, or did not answer.</exception>
    public void Submit(IReadOnlyList<Decision> decisions, Action<EngineEvent> onEvent)
    {
        _files.CreateFolder();
        using var turn = WaitForTurn();
        var reply = ProcessorIsRunning ? Ask(decisions) : WriteToJournal(decisions);
        if (reply.Events is [var first, ..])
        {
            using var follower = new EventFollower(_folder, first);
            while (follower.TryRead(out var made) && made.Seq <= reply.Events[^1])
            {
                if (reply.Events.Contains(made.Seq))
                {
                    onEvent(made);
                }
            }
        }

        if (reply.Failure != "")
        {
            throw new InputException(_folder, $"the processor refused: {reply.Failure.TrimEnd('.')}");
        }
    }

    private FileStream WaitForTurn()
    {
        for (var waited = Stopwatch.StartNew(); ; Thread.Sleep(PollMilliseconds))
        {
            try
            {
                return new FileStream(_files.Lock, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException busy) when (busy.HResult == Libc.WouldBlock && waited.Elapsed < Timeout)
            {
                // Another operator's command is under way.
            }
        }
    }

    private ControlReply Ask(IReadOnlyList<Decision> decisions)
    {
        var request = new ControlRequest(Random.Shared.NextInt64(), WallClock.Now.AddNanos(Timeout.Ticks * TimeSpan.NanosecondsPerTick), decisions);
        _files.Put(request);
        for (var (waited, isAlive) = (Stopwatch.StartNew(), true); isAlive && waited.Elapsed < Timeout; Thread.Sleep(PollMilliseconds))
        {
            isAlive = ProcessorIsRunning;
            if (File.Exists(_files.Reply) && _files.TakeReply() is { } reply && reply.Id == request.Id)
            {
                return reply;
            }
        }

        throw _files.TakeRequest() is null
            ? new InputException(_folder, "the processor took the request and did not answer", "See what was applied with 'touchline control DIR log'.")
            : new InputException(_folder, "the processor did not take the request", "Nothing was changed.");
    }

    private ControlReply WriteToJournal(IReadOnlyList<Decision> decisions)
    {
        using var node = new NodeFile(_folder);
        if (node.Read() is { } state)
        {
            throw new InputException(_folder, $"node {state.Node} of a cluster keeps this journal, and is not running", "Give the decision to the leader.");
        }

        using var journal = EngineJournal.Open(new JournalSettings(_folder), EngineSetup.Standard, _notify, keepStoredRules: true);
        var before = journal.Engine.LastSeq;
        foreach (var decision in decisions)
        {
            journal.Decide(decision);
        }

        journal.Snapshot();
        return new ControlReply(Id: 0, [.. Enumerable.Range(1, (int)(journal.Engine.LastSeq - before)).Select(made => before + made)], "");
    }
}
