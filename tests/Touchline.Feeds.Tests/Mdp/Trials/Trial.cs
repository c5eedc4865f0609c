using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Simulation.Exchange;

namespace Touchline.Feeds.Tests.Mdp.Trials;

/// <summary>Carries an exchange's packets over faulty lines to a feed handler and an engine, on a simulated clock.</summary>
internal sealed class Trial
{
    private static readonly EngineOptions Options = new() { Underlyings = ["EUR/USD", "CL"], Live = true, WindowCapacity = 4096 };

    private static readonly FeedLine[] RecoveryFeeds = [FeedLine.Snapshot, FeedLine.SnapshotB, FeedLine.Definitions];

    private readonly TickEngine _engine = new(Rules.Standard, Options);
    private readonly List<byte[]> _replayable = [];
    private readonly TrialPlan _plan;
    private readonly Random _random;
    private readonly FeedSettings _settings;
    private readonly FaultyLine[] _lines;
    private readonly Queue<(Timestamp Due, ReplayRequest Request)> _requests = [];
    private FeedHandler? _handler;
    private Sink _sink;
    private Timestamp _now = Packets.Start;
    private int _falseTimes;

    public Trial(List<Sent> sent, TrialPlan plan, Random random)
    {
        (_plan, _random, _sink) = (plan, random, new Sink(this));
        _settings = Listener.Usual with { Clock = plan.Clock, Channels = [new(Packets.Channel, HasBothLines: true, plan.ReplaySuccess is not null)] };
        _lines = [Line(FeedLine.A, plan.A), Line(FeedLine.B, plan.B), .. RecoveryFeeds.Select(feed => Line(feed, plan.Recovery))];
        foreach (var packet in sent)
        {
            RunUntil(packet.Time);
            Send(packet);
        }

        RunUntil(_now.AddNanos(Timestamp.NanosPerSecond));
        _handler?.Drain(ref _sink);
    }

    public List<Input> Inputs { get; } = [];

    /// <summary>Each index value, and how many inputs had come when it was published.</summary>
    public List<(EngineEvent Index, int Inputs)> Values { get; } = [];

    private FaultyLine Line(FeedLine line, LineFaults faults) => new(faults, _random.Next(), packet => Deliver(line, packet));

    private void Send(Sent packet)
    {
        if (packet.Feed != FeedLine.A)
        {
            _lines[2 + Array.IndexOf(RecoveryFeeds, packet.Feed)].Send(packet.Bytes, _now.UnixNanos);
            return;
        }

        if (new Packet(packet.Bytes).Sequence == 1)
        {
            _replayable.Clear();
        }

        if (_falseTimes < _plan.FalseTimes.Count && _plan.FalseTimes[_falseTimes].From <= _now)
        {
            packet = packet with { Bytes = _plan.FalseTimes[_falseTimes++].Stamp.Apply(packet.Bytes) };
        }

        _replayable.Add(packet.Bytes);
        for (var line = FeedLine.A; line <= FeedLine.B; line++)
        {
            if (!(line == FeedLine.A ? _plan.OutageOfA : _plan.OutageOfB).Covers(_now))
            {
                _lines[(int)line].Send(packet.Bytes, _now.UnixNanos);
            }
        }
    }

    /// <summary>Wakes only when something is due, as a blocking process does.</summary>
    private void RunUntil(Timestamp end)
    {
        do
        {
            var due = long.MaxValue;
            foreach (var line in _lines)
            {
                due = Math.Min(due, line.NextDue);
            }

            var wake = Timestamp.Min(_handler?.NextDeadline ?? end, _requests.TryPeek(out var next) ? next.Due : end);
            _now = Timestamp.Max(_now, Timestamp.Min(Timestamp.Min(new Timestamp(due), wake), end));
            _handler = _plan.Downtime.Covers(_now) ? null : _handler ?? StartProcess();
            foreach (var line in _lines)
            {
                line.Release(_now.UnixNanos);
            }

            ServeReplay();
            _handler?.Poll(_now, ref _sink);
        }
        while (_now < end);
    }

    private FeedHandler StartProcess()
    {
        var handler = new FeedHandler(_settings);
        Inputs.ForEach(input => handler.Restore(input));
        _requests.Clear();
        return handler;
    }

    private void Deliver(FeedLine line, ReadOnlySpan<byte> packet)
    {
        // The process leaves the snapshot groups while it does not need them.
        if (line is not (FeedLine.Snapshot or FeedLine.SnapshotB) || _handler?.NeedsSnapshots(Packets.Channel) == true)
        {
            _handler?.OnDatagram(Packets.Channel, line, packet, _now, ref _sink);
        }
    }

    private void ServeReplay()
    {
        if (_handler is not null && _handler.TryTakeReplayRequest(out var asked))
        {
            _requests.Enqueue((_now.AddNanos(_random.Next(300) * Timestamp.NanosPerMillisecond), asked));
        }

        while (_requests.TryPeek(out var next) && next.Due <= _now)
        {
            var request = _requests.Dequeue().Request;
            var count = (int)(request.Last - request.First + 1);
            var served = _random.NextDouble() < _plan.ReplaySuccess ? count : _random.Next(count);
            foreach (var packet in _replayable.Skip((int)request.First - 1).Take(served))
            {
                Deliver(FeedLine.Replay, packet);
            }

            _handler?.OnReplayEnded(request);
        }
    }

    private readonly struct Sink(Trial trial) : IInputSink, IEventSink
    {
        public void Accept(in Input input)
        {
            var events = this;
            trial.Inputs.Add(input);
            trial._engine.Apply(input, ref events);
        }

        public void Accept(in EngineEvent engineEvent)
        {
            if (engineEvent.Type == EventType.Index)
            {
                trial.Values.Add((engineEvent, trial.Inputs.Count));
            }
        }
    }
}
