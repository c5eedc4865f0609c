using System.Runtime.CompilerServices;
using Touchline.Engine;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Pipeline.Embedding;
using Touchline.Pipeline.Telemetry;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Stages;

/// <summary>
/// Applies inputs a packet at a time. The packet and its events go into the journal; then the events go to the user's handler and to
/// the output stage. Latencies are recorded last, once the events have left.
/// </summary>
internal sealed class EngineStage(
    Ring<InputSlot> inputs, TickEngine engine, EngineJournal? journal, ILiveHandler? handler, OutputStage output, Latencies latencies, OutlierRecorder outliers)
    : Stage("engine")
{
    /// <summary>A packet's inputs, with room for the gaps and changes of health that come before it. The input ring must exceed this.</summary>
    public const int MaxPacketInputs = 2 * FeedHandler.MaxInputsPerPacket;

    /// <summary>One input can close days of seconds. Their events go in batches of this size, which the event ring must exceed.</summary>
    public const int MaxUnpublished = 1024;

    private const int MostHotUnderlyings = 16;
    private const long RequestPollNanos = 50_000;

    private readonly TickEngine _engine = engine;
    private readonly Input[] _packet = new Input[MaxPacketInputs];
    private readonly EngineEvent[] _events = new EngineEvent[MaxUnpublished];
    private readonly LiveEngine? _live = handler is null ? null : new LiveEngine(engine, handler);
    private readonly Lock _requestTurn = new();
    private volatile Action<EngineStage>? _request;
    private int _eventCount;
    private Timestamp _arrivedAt, _appliedAt;

    public TickEngine Engine => _engine;

    /// <summary>Supplies the time of arrival of a packet that was submitted without one. It is asked only once the events have left.</summary>
    public Func<Timestamp>? FetchArrival { get; set; }

    /// <summary>When the packet in hand reached the host.</summary>
    public Timestamp ArrivedAt => _arrivedAt != default ? _arrivedAt : _arrivedAt = FetchArrival!();

    /// <summary>The thread that a packet's events leave on.</summary>
    public Worker OutputWorker => output.Worker;

    /// <summary>What nearly every packet reads or writes on its way through this stage and the next.</summary>
    public IEnumerable<object?> HotObjects =>
    [
        this, _events, journal, _engine, _engine.Counters, _engine.Instruments, handler, output.Sender,
        .. _engine.Underlyings[..Math.Min(_engine.Underlyings.Length, MostHotUnderlyings)],
    ];

    public override bool HasWork => inputs.HasNews || _request is not null;

    /// <summary>Takes a packet from an earlier stage: at once if the two share a thread, and otherwise through the ring.</summary>
    public void Submit(ReadOnlySpan<Input> packet, in PacketTimes times, Stage from)
    {
        if (from.Worker != Worker)
        {
            Enqueue(packet, times);
            return;
        }

        try
        {
            if (!IsDone)
            {
                Process(packet, times, idleUntil: Worker.WasIdle ? times.Read : default);
            }
        }
        catch (Exception failure)
        {
            Worker.Fail(this, failure);
        }
    }

    /// <summary>Has the engine's thread run an action between two packets, and waits until it has. The engine's thread waits for nothing.</summary>
    /// <exception cref="IOException">The stage has ended.</exception>
    public void BetweenPackets(Action<EngineStage> action)
    {
        lock (_requestTurn)
        {
            _request = action;
            Worker.Wake();
            while (_request is not null && !IsDone)
            {
                WallClock.Sleep(RequestPollNanos);
            }

            if (_request is not null)
            {
                throw new IOException("the processor has stopped.");
            }
        }
    }

    /// <summary>Journals, applies and publishes inputs that came in no packet. Call it only <see cref="BetweenPackets"/>.</summary>
    public void Apply(ReadOnlySpan<Input> packet) => Process(packet, new PacketTimes(Worker.ReadClock()), idleUntil: default);

    public override void OnStart() => _live?.Start();

    public override bool Poll()
    {
        var (next, last) = inputs.Waiting;
        var worked = next <= last;
        while (next <= last)
        {
            var start = Worker.ReadClock();
            var (times, count) = (inputs[next].Times, inputs[next].Count);
            for (var i = 0; i < count; i++)
            {
                _packet[i] = inputs[++next].Input;
            }

            inputs.Release(next++);
            Process(_packet.AsSpan(0, count), times, idleUntil: Worker.WasIdle ? start : default);
        }

        if (_request is { } request)
        {
            request(this);
            (_request, worked) = (null, true);
        }

        if (inputs.IsExhausted)
        {
            outliers.Flush();
            Worker.Finish(this);
        }

        return worked;
    }

    public override void OnIdle()
    {
        var now = Worker.StartTime;
        outliers.NoteIdle(now, hasSpun: Worker.Spins && Worker.WasIdle);
        if (_live is not null)
        {
            now = Worker.ReadClock();
            _live.Idle();
            outliers.NoteWork(now, Worker.ReadClock());
        }
    }

    private void Enqueue(ReadOnlySpan<Input> packet, in PacketTimes times)
    {
        ref var header = ref inputs.Claim();
        (header.Times, header.Count) = (times, packet.Length);
        foreach (ref readonly var input in packet)
        {
            inputs.Claim().Input = input;
        }

        inputs.Publish();
    }

    private void Process(ReadOnlySpan<Input> packet, in PacketTimes times, Timestamp idleUntil)
    {
        var (start, lastSeq) = (Worker.StartTime, _engine.LastSeq);
        _arrivedAt = times.Arrived;
        RecordInputs(packet);
        ApplyInputs(packet);
        Publish();

        latencies.Engine.Record(_appliedAt - start);
        latencies.ReceiptToEngine.Record(_appliedAt - ArrivedAt);
        var (arrival, work) = (times with { Arrived = ArrivedAt }, new EngineTimes(start, _appliedAt, Worker.StartTime));
        outliers.NotePacket(arrival, idleUntil, work, packet[^1], _engine.LastSeq - lastSeq);
        journal?.Prefetch();
    }

    // The steps are compiled apart. As one method they exhaust the compiler's budget for inlining, and even comparisons become calls.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RecordInputs(ReadOnlySpan<Input> packet)
    {
        for (var i = 0; journal is not null && i < packet.Length; i++)
        {
            journal.Record(packet[i]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ApplyInputs(ReadOnlySpan<Input> packet)
    {
        var sink = new Sink(this);
        foreach (ref readonly var input in packet)
        {
            _engine.Apply(input, ref sink);
            if (_live is { BarrierCount: > 0 } && input.Kind == InputKind.Tick)
            {
                CheckBarriers(_live, input.Tick.Instrument);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CheckBarriers(LiveEngine live, int instrument)
    {
        if (live.MayReachBarrier(_engine.UnderlyingOf(instrument), out var indicative))
        {
            // The handler hears of things in order, and of nothing that a kill could lose.
            Publish();
            live.ReportBarriers(indicative);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RecordEvent(in EngineEvent engineEvent)
    {
        journal?.Record(engineEvent);
        _events[_eventCount++] = engineEvent;
        if (_eventCount == MaxUnpublished)
        {
            Publish();
        }
    }

    private void Publish()
    {
        journal?.Commit();
        var events = _events.AsSpan(0, _eventCount);
        _eventCount = 0;
        _live?.Deliver(events);
        _appliedAt = Worker.ReadClock();
        if (!events.IsEmpty)
        {
            output.Submit(events, this);
        }
    }

    private readonly struct Sink(EngineStage stage) : IEventSink
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Accept(in EngineEvent engineEvent) => stage.RecordEvent(engineEvent);
    }
}
