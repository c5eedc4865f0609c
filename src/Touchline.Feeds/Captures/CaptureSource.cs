using System.Runtime.ExceptionServices;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Captures;

/// <summary>
/// Plays captures through the live feed handler, on the captures' own clock. Several files are one recording, merged by capture time, so
/// lines A and B may be in separate files and a file may carry on where another ends.
/// </summary>
internal sealed class CaptureSource : IInputSource
{
    private readonly IReadOnlyList<CaptureFile> _files;
    private readonly FeedSettings _settings;
    private readonly Action<string> _notice;
    private readonly PriorityQueue<int, (Timestamp Time, int File)> _waiting = new();
    private readonly List<Placed> _ready = [];
    private FlowTable _flows = new();
    private FeedHandler _handler;

    /// <summary>The file whose current datagram has been handled; negative before the first.</summary>
    private int _file = -1;
    private Timestamp _lastSent;
    private long _quotes;
    private int _batchStart, _batchEnd;
    private bool _hasEnded;
    private ExceptionDispatchInfo? _fault;

    public CaptureSource(Stream stream, string name, FeedSettings settings, Action<string> notice)
        : this([new CaptureFile(stream, name)], settings, notice)
    {
    }

    /// <param name="files">At least one. They are closed with this.</param>
    /// <param name="settings">Its clock and channels are not used.</param>
    /// <param name="notice">Told at the end what was skipped or lost.</param>
    public CaptureSource(IReadOnlyList<CaptureFile> files, FeedSettings settings, Action<string> notice)
    {
        (_files, _notice) = (files, notice);
        _settings = settings with { Clock = FeedClock.Feed, Channels = [], IsRecording = true };
        _handler = new FeedHandler(_settings);
    }

    public double? Progress => null;

    public Counters<FeedCounter> Counters => _handler.Counters;

    /// <summary>Whether a file that starts with these bytes is pcap or pcapng.</summary>
    public static bool Recognises(ReadOnlySpan<byte> head) => FrameReader.Recognises(head);

    public int Read(Span<Input> inputs)
    {
        if (_batchEnd == _ready.Count)
        {
            _ready.Clear();
            _batchEnd = 0;
            Fill(inputs.Length);
            if (_ready.Count == 0)
            {
                _fault?.Throw();
            }
        }

        (_batchStart, _batchEnd) = (_batchEnd, Math.Min(_batchEnd + inputs.Length, _ready.Count));
        for (var i = _batchStart; i < _batchEnd; i++)
        {
            inputs[i - _batchStart] = _ready[i].Input;
        }

        return _batchEnd - _batchStart;
    }

    /// <summary>The frame that gave the input, or that released the packet which did.</summary>
    public string PlaceOf(int index) => $"{_ready[_batchStart + index].File.Name}, frame {_ready[_batchStart + index].Frame}";

    public void Dispose()
    {
        foreach (var file in _files)
        {
            file.Dispose();
        }
    }

    private void Fill(int wanted)
    {
        while (_ready.Count < wanted && !_hasEnded)
        {
            try
            {
                _hasEnded = !TryHandleNext();
            }
            catch (InputException fault)
            {
                (_fault, _hasEnded) = (ExceptionDispatchInfo.Capture(fault), true);
            }

            if (_hasEnded)
            {
                EndRecording();
                _files.Where(_ => _fault is null).SelectMany(file => file.Notices()).ToList().ForEach(_notice);
            }
        }
    }

    private bool TryHandleNext()
    {
        if (!MoveNext())
        {
            return false;
        }

        var file = _files[_file];
        var datagram = file.Current.Payload.Span;
        if (!_flows.TryFind(file.Current, file.Time, out var flow))
        {
            return true;
        }

        var (before, sent) = (_lastSent, datagram.Length < Packet.MinLength ? _lastSent : new Packet(datagram).SendingTime);
        if (file.Packets++ == 0 && before != default && Math.Abs(sent.UnixSeconds - before.UnixSeconds) > TimeSpan.SecondsPerDay * 7)
        {
            // Sequences last a week, so this file does not carry on from the last.
            EndRecording();
            (_handler, _flows, _quotes, before) = (new FeedHandler(_settings), new FlowTable(), 0, sent);
            _flows.TryFind(file.Current, file.Time, out flow);
        }

        while (_flows.TryTakeReleased(out var earlier))
        {
            Handle(file, earlier.Flow, earlier.Packet.Bytes, earlier.Packet.Time);
        }

        var dropped = Counters[FeedCounter.FuturePackets];
        Handle(file, flow, datagram, file.Time);
        _lastSent = sent;
        return Counters[FeedCounter.FuturePackets] == dropped || sent - before <= Timestamp.MaxLeapNanos ? true : throw new InputException(
            $"{file.Name}, frame {file.FrameNumber}",
            $"the packet was sent at {sent}, more than ten days after the one before",
            "Remove the frame, or split the capture there, with editcap.");
    }

    private bool MoveNext()
    {
        if (_file >= 0 && _files[_file].MoveNext())
        {
            _file = _waiting.Count == 0 ? _file : _waiting.EnqueueDequeue(_file, (_files[_file].Time, _file));
            return true;
        }

        for (var i = 0; _file < 0 && i < _files.Count; i++)
        {
            if (_files[i].MoveNext())
            {
                _waiting.Enqueue(i, (_files[i].Time, i));
            }
        }

        var hasNext = _waiting.TryDequeue(out var next, out _);
        _file = hasNext ? next : _file;
        return hasNext;
    }

    private void Handle(CaptureFile file, Flow? flow, ReadOnlySpan<byte> datagram, Timestamp time)
    {
        var sink = new Collector(this, file);
        _handler.Poll(time, ref sink);
        if (flow is var (channel, line))
        {
            _handler.OnDatagram(channel, line, datagram, time, ref sink);
        }
    }

    private void EndRecording()
    {
        var file = _files[Math.Max(_file, 0)];
        var sink = new Collector(this, file);
        _handler.Drain(ref sink);
        foreach (var loss in CaptureLosses.Describe(Counters, _quotes))
        {
            _notice($"{(_files.Count == 1 ? file.Name : "the captures")}: {loss}");
        }
    }

    private readonly record struct Placed(Input Input, CaptureFile File, long Frame);

    private readonly struct Collector(CaptureSource source, CaptureFile file) : IInputSink
    {
        public void Accept(in Input input)
        {
            if (input.Kind != InputKind.PacketEnd)
            {
                source._ready.Add(new Placed(input, file, file.FrameNumber));
                source._quotes += input is { Kind: InputKind.Tick, Tick.Kind: TickKind.Quote } ? 1 : 0;
            }
        }
    }
}
