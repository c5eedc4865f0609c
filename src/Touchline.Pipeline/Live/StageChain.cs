using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Embedding;
using Touchline.Pipeline.Recovery;
using Touchline.Pipeline.Stages;
using Touchline.Pipeline.Telemetry;
using Touchline.Pipeline.Threading;

namespace Touchline.Pipeline.Live;

/// <summary>What a <see cref="StageChain"/> joins together. Whoever opened these closes them.</summary>
/// <param name="Sockets">Where market data arrives.</param>
/// <param name="Feed">How it is decoded.</param>
/// <param name="Engine">The engine; with a journal, the one that it restored.</param>
/// <param name="Journal">Where inputs and events are recorded.</param>
/// <param name="Placement">The cores of the stages.</param>
internal sealed record LiveParts(FeedSocket[] Sockets, FeedSettings Feed, TickEngine Engine, EngineJournal? Journal, Placement Placement)
{
    public ITickSource? Source { get; init; }

    /// <summary>Fetches lost packets.</summary>
    public ReplayClient? Replay { get; init; }

    public ILiveHandler? Handler { get; init; }

    /// <summary>Sends events on the trigger path, so it must not wait.</summary>
    public IEventOutput? Sender { get; init; }

    /// <summary>Prints events on another thread, and may wait for ever.</summary>
    public IEventOutput? Printer { get; init; }

    public int BacklogEvents { get; init; } = PrintStage.BacklogFor(canCatchUp: true);

    public bool KeepsOutliers { get; init; }

    public bool StandsBy { get; init; }
}

/// <summary>The stages and their threads: feed, engine and output on the trigger path, and printing behind it.</summary>
internal sealed class StageChain : IDisposable
{
    private readonly Ring<InputSlot> _inputs = new(2 * EngineStage.MaxPacketInputs);
    private readonly Ring<EventSlot> _events = new(16 * EngineStage.MaxUnpublished);
    private readonly OutputStage _output;

    public StageChain(LiveParts parts)
    {
        Parts = parts;
        FirstUses.Prepare();
        Latencies = new Latencies(isOnSystemClock: parts.Feed.Clock == FeedClock.System);
        Outliers = new OutlierRecorder(Latencies.HostStall, parts.KeepsOutliers);
        FeedHandler = new FeedHandler(parts.Feed);
        var restorer = new Restorer(FeedHandler);
        parts.Journal?.RestoreFeed(ref restorer);

        // An event counts as published when it leaves by the fastest way that there is.
        var onlyPrints = parts is { Printer: not null, Sender: null, Handler: null };
        Print = parts.Printer is null
            ? null
            : new PrintStage(parts.Printer, parts.BacklogEvents, parts.Journal?.State.Folder, parts.Engine.LastSeq, onlyPrints ? Latencies : null);
        _output = new OutputStage(_events, parts.Sender, Print, onlyPrints ? null : Latencies);
        Engine = new EngineStage(_inputs, parts.Engine, parts.Journal, parts.Handler, _output, Latencies, Outliers);
        Feed = new FeedStage(parts.Sockets, FeedHandler, parts.Replay, Engine, Latencies) { StandsBy = parts.StandsBy };
        if (parts.Source is { } source)
        {
            Feed.Add(source, parts.Feed);
        }

        _inputs.Connect(Feed, Engine);
        _events.Connect(Engine, _output);

        // With nothing to send, the output stage needs no thread. If it was given a core of its own, printing takes that.
        var (feedCore, engineCore, outputCore, wait) = parts.Placement;
        var printCore = parts.Sender is null && outputCore != feedCore && outputCore != engineCore ? outputCore : null;
        Runner = new StageRunner(wait, (Feed, feedCore), (Engine, engineCore), (_output, parts.Sender is null ? engineCore : outputCore));
        PrintRunner = Print is null ? new StageRunner(wait) : new StageRunner(printCore is null ? WaitMode.Block : wait, (Print, printCore));
        Feed.SuitThread();
    }

    public LiveParts Parts { get; }

    public FeedHandler FeedHandler { get; }

    public FeedStage Feed { get; }

    public EngineStage Engine { get; }

    public PrintStage? Print { get; }

    /// <summary>The threads of the trigger path.</summary>
    public StageRunner Runner { get; }

    /// <summary>The thread that prints, if any. Stop it only once the trigger path has ended.</summary>
    public StageRunner PrintRunner { get; }

    public Latencies Latencies { get; }

    public OutlierRecorder Outliers { get; }

    public void Place()
    {
        Runner.Place();
        PrintRunner.Place();
    }

    public void Start()
    {
        PrintRunner.Start();
        Runner.Start();
    }

    public void AddTo(Meters meters)
    {
        meters.Count("feed", FeedHandler.Counters);
        if (Parts.Replay is { } replay)
        {
            meters.Count("feed", replay.Counters);
        }

        if (Parts.Source is not null)
        {
            meters.Count("source_future_ticks", "Ticks of your own source that were dropped for being ahead of the clock", () => Feed.FutureSourceTicks);
        }

        meters.Count("kernel_drops", "Datagrams that the kernel dropped because a receive buffer was full", KernelDrops);
        meters.Count("input_ring_full", "Times that a full ring held the feed stage back", () => _inputs.TimesFull);
        meters.Count("engine", Parts.Engine.Counters);
        meters.Count("window_reserve_empty", "Times that a window grew when no memory had been made ready for it", () => Parts.Engine.Reserve.Misses);
        meters.Count("event_ring_full", "Times that a full ring held the engine stage back", () => _events.TimesFull);
        meters.Count("events_published", "Events that reached the outputs", () => _output.Published);
        if (Parts.Journal is { } journal)
        {
            meters.Gauge("journal_unwritten_bytes", "", "Bytes of the journal that wait in memory to be written", () => journal.UnwrittenBytes);
            meters.Gauge("journal_buffer_bytes", "", "Bytes that may wait there", () => journal.BufferBytes);
            meters.Count("journal_buffer_full", "Times that the journal's full buffer held the engine back", () => journal.TimesFull);
            meters.Count("journal_snapshots", "Snapshots written beside the running engine", () => journal.Snapshots);
        }
    }

    /// <summary>Ends the threads that were never started, and says whether all those of the trigger path have ended.</summary>
    public bool TryEnd()
    {
        _ = PrintRunner.TryEnd();
        return Runner.TryEnd();
    }

    /// <summary>Call this only once the trigger path has ended. A printer that is stuck in a write keeps what it uses.</summary>
    public void Dispose()
    {
        Runner.Dispose();
        _inputs.Dispose();
        _events.Dispose();
        if (PrintRunner.TryEnd())
        {
            PrintRunner.Dispose();
            Print?.Dispose();
        }
    }

    private long KernelDrops()
    {
        long drops = 0;
        foreach (var socket in Parts.Sockets)
        {
            drops += socket.Receiver.Overruns;
        }

        return drops;
    }

    /// <summary>A user's source names its symbols afresh after a restart.</summary>
    private readonly struct Restorer(FeedHandler handler) : IInputSink
    {
        public void Accept(in Input input)
        {
            if (input.Channel != TickWriter.Channel)
            {
                handler.Restore(input);
            }
        }
    }
}
