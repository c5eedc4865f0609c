using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Recovery;
using Touchline.Pipeline.Stages;
using Touchline.Pipeline.Telemetry;
using Touchline.Pipeline.Threading;

namespace Touchline.Pipeline.Live;

/// <summary>What a <see cref="LiveProcessor"/> joins together. Whoever opened these closes them.</summary>
/// <param name="Sockets">Where market data arrives.</param>
/// <param name="Feed">How it is decoded.</param>
/// <param name="Engine">The engine; with a journal, the one that it restored.</param>
/// <param name="Journal">Where inputs and events are recorded.</param>
/// <param name="Outputs">Where events go, the most urgent first.</param>
/// <param name="Placement">The cores of the stages.</param>
/// <param name="Replay">Fetches lost packets.</param>
internal sealed record LiveParts(
    FeedSocket[] Sockets,
    FeedSettings Feed,
    TickEngine Engine,
    EngineJournal? Journal,
    IEventOutput[] Outputs,
    Placement Placement,
    ReplayClient? Replay = null);

/// <summary>The three stages and the two rings between them: sockets, feed, inputs, engine, events, output.</summary>
internal sealed class LiveProcessor : IDisposable
{
    private const int InputSlots = 4 * FeedHandler.MaxInputsPerPacket;
    private const int EventSlots = 16 * EngineStage.MaxUnpublished;

    private readonly Ring<InputSlot> _inputs = new(InputSlots);
    private readonly Ring<EventSlot> _events = new(EventSlots);
    private readonly FeedHandler _handler;
    private readonly OutputStage _output;

    public LiveProcessor(LiveParts parts)
    {
        Parts = parts;
        FirstUses.Prepare();
        Latencies = new Latencies(isOnSystemClock: parts.Feed.Clock == FeedClock.System);
        _handler = new FeedHandler(parts.Feed);
        var restorer = new Restorer(_handler);
        parts.Journal?.RestoreFeed(ref restorer);

        var feed = new FeedStage(parts.Sockets, _handler, parts.Replay, _inputs, Latencies);
        var engine = new EngineStage(_inputs, parts.Engine, parts.Journal, _events, Latencies);
        _output = new OutputStage(_events, parts.Outputs, Latencies);
        _inputs.Connect(feed, engine);
        _events.Connect(engine, _output);
        Crew = new Crew(parts.Placement.Wait, (feed, parts.Placement.Feed), (engine, parts.Placement.Engine), (_output, parts.Placement.Output));
    }

    public LiveParts Parts { get; }

    public Crew Crew { get; }

    public Latencies Latencies { get; }

    public void AddTo(Meters meters)
    {
        meters.Count("feed", _handler.Counters);
        if (Parts.Replay is { } replay)
        {
            meters.Count("feed", replay.Counters);
        }

        meters.Count("kernel_drops", "Datagrams that the kernel dropped because a receive buffer was full", KernelDrops);
        meters.Count("input_ring_full", "Times that a full ring held the feed stage back", () => _inputs.TimesFull);
        meters.Count("engine", Parts.Engine.Counters);
        meters.Count("event_ring_full", "Times that a full ring held the engine stage back", () => _events.TimesFull);
        meters.Count("events_published", "Events that reached the outputs", () => _output.Published);
    }

    /// <summary>Call this only once every thread has ended.</summary>
    public void Dispose()
    {
        Crew.Dispose();
        _inputs.Dispose();
        _events.Dispose();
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

    private readonly struct Restorer(FeedHandler handler) : IInputSink
    {
        public void Accept(in Input input) => handler.Restore(input);
    }
}
