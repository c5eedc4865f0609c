using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp;
using Touchline.Market;
using Touchline.Pipeline.Recovery;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Stages;

/// <summary>A socket, and what it carries.</summary>
internal sealed record FeedSocket(UdpReceiver Receiver, ushort Channel, FeedLine Line);

/// <summary>
/// Reads the sockets in rounds, and puts what the handler decodes on the input ring. A round reads every incremental socket and one of
/// the others, then lets the handler's timers run.
/// </summary>
internal sealed class FeedStage(FeedSocket[] sockets, FeedHandler handler, ReplayClient? replay, Ring<InputSlot> inputs, Latencies latencies)
    : Stage("feed")
{
    private const long ReplayPollNanos = 200_000;

    private readonly FeedSocket[] _incremental = [.. sockets.Where(socket => socket.Line is FeedLine.A or FeedLine.B)];
    private readonly FeedSocket[] _others = [.. sockets.Where(socket => socket.Line is not (FeedLine.A or FeedLine.B))];
    private readonly DatagramBatch _batch = new(FeedHandler.MaxDatagramLength);
    private int _nextIncremental, _nextOther;
    private Timestamp _startedAt, _stopAt;

    /// <summary>Every datagram that arrived before this has been read. Timers run by it, so a backlog never looks like silence.</summary>
    private Timestamp _readUpTo;

    public override bool HasWork => Worker.IsStopping;

    public override IEnumerable<int> Descriptors => sockets.Select(socket => socket.Receiver.Descriptor);

    public override long MaxSleepNanos => Math.Min(replay is { IsBusy: true } ? ReplayPollNanos : base.MaxSleepNanos, handler.NextDeadline - _readUpTo);

    public override bool Poll()
    {
        if (_nextIncremental == 0)
        {
            StartRound();
        }

        // It returns at the first datagrams, so that an engine on this thread gets them before any other socket is tried.
        while (_nextIncremental < _incremental.Length)
        {
            if (Read(_incremental[_nextIncremental++]))
            {
                return true;
            }
        }

        _nextIncremental = 0;
        return EndRound();
    }

    private void StartRound()
    {
        var isStopping = Worker.IsStopping;
        _readUpTo = Worker.ReadClock();
        _startedAt = _startedAt == default ? _readUpTo : Timestamp.Min(_startedAt, _readUpTo);
        _stopAt = isStopping && _stopAt == default ? _readUpTo : Timestamp.Min(_stopAt, _readUpTo);
    }

    private bool Read(FeedSocket socket)
    {
        var count = _batch.Receive(socket.Receiver);
        if (count == 0)
        {
            return false;
        }

        var start = Worker.ReadClock();
        for (var i = 0; i < count; i++)
        {
            // What queued up during the warm-up is no measure of latency.
            var arrivedAt = _batch.ArrivedAt(i);
            var sink = new Sink(inputs, Timestamp.Max(arrivedAt, _startedAt));
            handler.OnDatagram(socket.Channel, socket.Line, _batch[i], arrivedAt, ref sink);
            inputs.Publish();

            var end = Worker.ReadClock();
            latencies.Socket.Record(start - sink.ArrivedAt);
            latencies.Feed.Record(end - start);
            start = end;
        }

        if (count == DatagramBatch.Capacity)
        {
            _readUpTo = Timestamp.Min(_readUpTo, _batch.ArrivedAt(count - 1));
        }

        return true;
    }

    private bool EndRound()
    {
        var worked = _others.Length > 0 && Read(_others[_nextOther = (_nextOther + 1) % _others.Length]);
        var sink = new Sink(inputs, Worker.StartTime);
        handler.Poll(_readUpTo, ref sink);
        worked |= replay?.Poll(handler, _readUpTo, ref sink) ?? false;

        var isLast = _stopAt != default && _readUpTo >= _stopAt;
        if (isLast)
        {
            handler.Drain(ref sink);
        }

        inputs.Publish();
        if (isLast)
        {
            Worker.Finish(this);
        }

        return worked;
    }

    private readonly record struct Sink(Ring<InputSlot> Inputs, Timestamp ArrivedAt) : IInputSink
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Accept(in Input input)
        {
            ref var slot = ref Inputs.Claim();
            slot.Input = input;
            slot.ArrivedAt = ArrivedAt;

            // The engine sees whole packets or nothing, so that the journal never holds half of one.
            if (input.Kind == InputKind.PacketEnd)
            {
                Inputs.Publish();
            }
        }
    }
}
