using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Market;
using Touchline.Pipeline.Embedding;
using Touchline.Pipeline.Recovery;
using Touchline.Pipeline.Telemetry;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Stages;

/// <summary>A socket, and what it carries.</summary>
internal sealed record FeedSocket(UdpReceiver Receiver, ushort Channel, FeedLine Line);

/// <summary>
/// Reads the sockets in rounds, and gives the engine stage each packet that the feed handler decodes. A round reads lines A and B, one of
/// the other sockets and the user's source, and then lets the timers run.
/// </summary>
internal sealed class FeedStage(FeedSocket[] sockets, FeedHandler handler, ReplayClient? replay, EngineStage engine, Latencies latencies)
    : Stage("feed")
{
    /// <summary>How often a sleeping thread looks at what has no descriptor to wake it: TCP replay's answers and the user's source.</summary>
    private const long PollIntervalNanos = 200_000;

    /// <summary>A spinning thread looks at the lines this often in a round, so that few packets arrive while it runs the timers.</summary>
    private const int RingLooksPerRound = 64, SocketLooksPerRound = 8;

    /// <summary>A socket that was empty no longer ago than this holds only datagrams that have just come.</summary>
    private const long FreshNanos = 50_000;

    private readonly object[] _hotObjects = [.. engine.HotObjects.Append(handler).Append(handler.Counters).OfType<object>()];
    private readonly FeedSocket[] _incremental = [.. sockets.Where(socket => socket.Line is FeedLine.A or FeedLine.B)];
    private readonly FeedSocket[] _others = [.. sockets.Where(socket => socket.Line is not (FeedLine.A or FeedLine.B))];
    private readonly bool _readsOnlyRings = sockets.All(socket => socket.Line is not (FeedLine.A or FeedLine.B) || socket.Receiver.Ring is not null);
    private readonly DatagramBatch _batch = new(FeedHandler.MaxDatagramLength);
    private readonly Input[] _packet = new Input[EngineStage.MaxPacketInputs];
    private int _packetLength, _nextOther, _looksPerRound;
    private PacketTimes _times;
    private volatile bool _standsBy;
    private TickWriter? _source;
    private long? _sourceGraceNanos;
    private Timestamp _startedAt, _stopAt, _roundAt, _lastRoundAt;

    /// <summary>Every datagram that arrived before this has been read. Timers run by it, so a backlog never looks like silence.</summary>
    private Timestamp _readUpTo;

    /// <summary>While this is set, another thread has the sockets and the feed handler.</summary>
    public bool StandsBy { get => _standsBy; init => _standsBy = value; }

    /// <summary>How many ticks of the user's source were dropped for being ahead of the system clock.</summary>
    public long FutureSourceTicks => _source?.DroppedAhead ?? 0;

    public override bool HasWork => Worker.IsStopping;

    public override bool WatchesDescriptors => !_standsBy;

    public override IEnumerable<int> Descriptors => sockets.Select(socket => socket.Receiver.Descriptor);

    public override long MaxSleepNanos => _standsBy
        ? PollIntervalNanos * 10
        : Math.Min(replay is { IsBusy: true } || _source is not null ? PollIntervalNanos : base.MaxSleepNanos, handler.NextDeadline - _readUpTo);

    /// <summary>Adds the user's own source. Its instruments are numbered after those that the sockets may bring.</summary>
    public void Add(ITickSource source, FeedSettings settings)
    {
        _source = new TickWriter(source, sockets is [] ? 0 : settings.MaxInstruments, engine.Engine.Latest, settings.MaxLeadNanos, SubmitAlone);
        _sourceGraceNanos = settings.Clock == FeedClock.System ? settings.GraceNanos : null;
    }

    /// <summary>
    /// Call this once the stages have their threads. A spinning thread that has no other work to watch for stays longer on lines A and B.
    /// If it has the whole trigger path, it reads them without their times of arrival, which are fetched after the events have left.
    /// </summary>
    public void SuitThread()
    {
        var (hasEngine, hasOutput) = (engine.Worker == Worker, engine.OutputWorker == Worker);
        if (Worker.Spins && _source is null && (hasEngine || !hasOutput))
        {
            _looksPerRound = _readsOnlyRings ? RingLooksPerRound : SocketLooksPerRound;
        }

        if (Worker.Spins && hasEngine && hasOutput)
        {
            engine.FetchArrival = () => Arrival(0);
            Array.ForEach(_incremental, socket => socket.Receiver.DeferStamps());
        }
    }

    /// <summary>Ends <see cref="StandsBy"/>, from any thread.</summary>
    public void TakeOver()
    {
        _startedAt = WallClock.Now;
        _standsBy = false;
        Worker.Wake();
    }

    public override void OnStart()
    {
        _startedAt = Worker.ReadClock();
        if (_sourceGraceNanos is not null)
        {
            _source?.FlagDowntime(_startedAt);
        }
    }

    public override bool Poll()
    {
        var isStopping = Worker.IsStopping;
        if (_standsBy)
        {
            if (isStopping)
            {
                Worker.Finish(this);
            }

            return false;
        }

        _lastRoundAt = _roundAt;
        _readUpTo = _roundAt = Worker.ReadClock();
        _startedAt = Timestamp.Min(_startedAt, _readUpTo);
        _stopAt = isStopping && _stopAt == default ? _readUpTo : Timestamp.Min(_stopAt, _readUpTo);

        var worked = ReadLines();
        worked |= _others.Length > 0 && Read(_others[_nextOther = (_nextOther + 1) % _others.Length]);
        worked |= _source is not null && PollSource(_source);
        return RunTimers() || worked;
    }

    /// <summary>A ring is read without a system call, so what is fetched now is still there when the next packet comes.</summary>
    public override void OnIdle()
    {
        if (_readsOnlyRings && !Worker.WasIdle)
        {
            FetchHotObjects();
        }
    }

    /// <summary>
    /// Where the kernel isolates its page tables, a system call can empty the TLB, and each page of the path then costs a miss.
    /// Asking for them all at once lets the misses overlap.
    /// </summary>
    private void FetchHotObjects()
    {
        Cache.FetchObject(_packet, lines: 1);
        foreach (var hot in _hotObjects)
        {
            Cache.FetchObject(hot, lines: 1);
        }
    }

    /// <summary>What queued up during the warm-up is no measure of latency.</summary>
    private Timestamp Arrival(int index) => Timestamp.Max(_batch.ArrivedAt(index), _startedAt);

    private bool ReadLines()
    {
        var (worked, looksLeft) = (false, _looksPerRound);
        do
        {
            foreach (var socket in _incremental)
            {
                worked |= Read(socket);
            }

            looksLeft -= Math.Max(1, _incremental.Length);
        }
        while (!worked && looksLeft > 0);
        return worked;
    }

    private bool Read(FeedSocket socket)
    {
        var count = _batch.Receive(socket.Receiver);
        if (count == 0)
        {
            return false;
        }

        if (socket.Receiver.Ring is null)
        {
            FetchHotObjects();
        }

        var readAt = Worker.ReadClock();
        var sink = new Sink(this);
        for (var i = 0; i < count; i++)
        {
            // A datagram that came within the last moment can be timed by its reading until its events have left.
            var isFresh = socket.Receiver.DefersStamps && _batch.FollowsEmptyRead && readAt - _lastRoundAt < FreshNanos;
            _times = new PacketTimes(isFresh ? default : Arrival(i), readAt);
            handler.OnDatagram(socket.Channel, socket.Line, _batch[i], isFresh ? readAt : _batch.ArrivedAt(i), ref sink);
            Submit();

            latencies.Feed.Record((_times.Decoded == default ? Worker.ReadClock() : _times.Decoded) - readAt);
            latencies.Socket.Record(readAt - Arrival(i));
            readAt = Worker.StartTime;
        }

        if (_batch.MayHaveMore)
        {
            _readUpTo = Timestamp.Min(_readUpTo, _batch.ArrivedAt(count - 1));
        }

        return true;
    }

    private bool PollSource(TickWriter source)
    {
        var hadTicks = source.Poll();
        if (!hadTicks && _sourceGraceNanos is { } grace)
        {
            source.CloseQuietSeconds(_readUpTo.AddNanos(-grace));
        }

        return hadTicks;
    }

    private bool RunTimers()
    {
        var sink = new Sink(this);
        _times = new PacketTimes(Worker.StartTime);
        handler.Poll(_readUpTo, ref sink);
        var worked = replay?.Poll(handler, _readUpTo, ref sink) ?? false;

        var isLast = _stopAt != default && _readUpTo >= _stopAt;
        if (isLast)
        {
            handler.Drain(ref sink);
        }

        Submit();
        if (isLast)
        {
            Worker.Finish(this);
        }

        return worked;
    }

    private void SubmitAlone(in Input input)
    {
        var now = Worker.ReadClock();
        engine.Submit(new ReadOnlySpan<Input>(in input), new PacketTimes(now, now, now), this);
    }

    /// <summary>The engine sees whole packets or nothing, so that the journal never holds half of one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Submit()
    {
        if (_packetLength > 0)
        {
            var packet = _packet.AsSpan(0, _packetLength);
            (_packetLength, _times) = (0, _times with { Decoded = Worker.ReadClock() });
            engine.Submit(packet, _times, this);
        }
    }

    private readonly struct Sink(FeedStage stage) : IInputSink
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Accept(in Input input)
        {
            stage._packet[stage._packetLength++] = input;
            if (input.Kind == InputKind.PacketEnd || stage._packetLength == EngineStage.MaxPacketInputs)
            {
                stage.Submit();
            }
        }
    }
}
