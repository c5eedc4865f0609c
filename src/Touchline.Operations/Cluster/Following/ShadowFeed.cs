using Touchline.Feeds.Mdp.Handler;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Pipeline.Stages;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Operations.Cluster.Following;

/// <summary>
/// A standby's own hearing of the feed. Its feed handler decodes each packet once the log covers it, and the result is thrown away. So the
/// handler's books stand exactly at the last replicated packet, and the packets after that are at hand, when the node takes over.
/// </summary>
internal sealed class ShadowFeed : IDisposable
{
    private const int InputsAtOnce = 4096;
    private const long PollNanos = 5 * Timestamp.NanosPerMillisecond;

    private readonly FeedSocket[] _sockets;
    private readonly FeedHandler _handler;
    private readonly EngineJournal _journal;
    private readonly HeldPackets _held;
    private readonly Thread _listener;
    private volatile bool _isStopping;
    private volatile IOException? _failure;

    public ShadowFeed(FeedSocket[] sockets, FeedHandler handler, EngineJournal journal, long mostBytes)
    {
        (_sockets, _handler, _journal, _held) = (sockets, handler, journal, new HeldPackets(mostBytes));
        _listener = new Thread(Listen) { Name = "standby-feed", IsBackground = true };
        Follow([.. Journalled()]);
        _listener.Start();
    }

    /// <inheritdoc cref="HeldPackets.Dropped"/>
    public long Dropped => _held.Dropped;

    /// <inheritdoc cref="HeldPackets.NextPacketHeardAt"/>
    public Timestamp? NextPacketHeardAt()
    {
        lock (_held)
        {
            return _held.NextPacketHeardAt();
        }
    }

    /// <summary>Whether this node has heard all the packets that a report of a gap names.</summary>
    public bool HasHeard(in Input loss)
    {
        lock (_held)
        {
            return _held.Holds(loss.Channel, loss.Sequence, loss.Packets);
        }
    }

    /// <summary>Takes inputs that the log holds, and decodes the packets that they cover.</summary>
    public void Follow(ReadOnlySpan<Input> replicated)
    {
        var discard = new Sink(null);
        lock (_held)
        {
            foreach (ref readonly var input in replicated)
            {
                if (input.Kind == InputKind.PacketEnd)
                {
                    _held.Cover(input);
                }
            }

            while (_held.TakeCovered() is { } covered)
            {
                _handler.OnDatagram(covered.Channel, covered.Line, covered.Bytes, covered.Arrived, ref discard);
            }
        }

        if (_failure is not null)
        {
            throw _failure;
        }
    }

    /// <summary>Stops listening, and decodes the packets after the last replicated one. The sockets and the handler are then the caller's.</summary>
    public void TakeOver(Action<List<Input>> apply)
    {
        Dispose();
        Follow([]);
        var discard = new Sink(null);
        _handler.Drain(ref discard);

        // The handler takes the leader's numbers for the instruments, and moves past any packet that only the leader heard.
        var journalled = Journalled();
        journalled.ForEach(input => _handler.Restore(input));
        var announced = journalled.Where(input => input.Kind == InputKind.Definition).Select(input => input.Definition).ToHashSet();
        var inputs = _handler.Definitions.Where(input => !announced.Contains(input.Definition)).ToList();
        var sink = new Sink(inputs);
        while (_held.TakeOldest() is { } datagram)
        {
            _handler.OnDatagram(datagram.Channel, datagram.Line, datagram.Bytes, datagram.Arrived, ref sink);
            if (inputs.Count >= InputsAtOnce)
            {
                apply(inputs);
                inputs.Clear();
            }
        }

        apply(inputs);
    }

    public void Dispose()
    {
        _isStopping = true;
        _listener.Join();
    }

    /// <summary>The definitions, last packets and clocks that the journal holds.</summary>
    private List<Input> Journalled()
    {
        List<Input> inputs = [];
        var sink = new Sink(inputs);
        _journal.RestoreFeed(ref sink);
        return inputs;
    }

    private void Listen()
    {
        var batch = new DatagramBatch(FeedHandler.MaxDatagramLength);
        var watched = Array.ConvertAll(_sockets, socket => new Libc.PollDescriptor(socket.Receiver.Descriptor, Libc.Readable));
        try
        {
            while (!_isStopping)
            {
                if (!Read(batch))
                {
                    // Nobody waits for a standby, so it lets packets gather in place of waking for each.
                    _ = Libc.Poll(watched, (nuint)watched.Length, Libc.TimeSpec.FromNanos(PollNanos), 0);
                    WallClock.Sleep(PollNanos / 5);
                }
            }
        }
        catch (IOException failure)
        {
            _failure = failure;
        }
    }

    private bool Read(DatagramBatch batch)
    {
        var heard = false;
        foreach (var socket in _sockets)
        {
            var count = batch.Receive(socket.Receiver);
            heard |= count > 0;
            lock (_held)
            {
                for (var i = 0; i < count; i++)
                {
                    _held.Add(new HeldDatagram(socket.Channel, socket.Line, batch[i].ToArray(), batch.ArrivedAt(i)));
                }
            }
        }

        return heard;
    }

    private readonly struct Sink(List<Input>? inputs) : IInputSink
    {
        public void Accept(in Input input) => inputs?.Add(input);
    }
}
