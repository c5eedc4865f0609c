using Touchline.Feeds.Mdp.Encode;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Simulation.Exchange;

/// <summary>Plays an exchange: sends inputs as one channel of MDP 3.0, each packet when it is due, and serves the channel's recovery.</summary>
internal sealed class ExchangeChannel : IInputSink, IDisposable
{
    private readonly ExchangeSettings _settings;
    private readonly MdpEncoder _encoder;
    private readonly Packetizer _packetizer;
    private readonly Timetable _timetable;
    private readonly IncrementalLines _lines;
    private readonly RecoveryFeeds _recoveryFeeds;
    private bool _isClosing;

    public ExchangeChannel(ExchangeSettings settings, Action<string> warn)
    {
        _settings = settings;
        Replay = settings.Replay is { } address ? new ReplayServer(address, settings.Channel, settings.Logon, settings.ReplaySchema) : null;
        _encoder = new MdpEncoder(Send, settings.Templates, settings.Channel);
        _packetizer = new Packetizer(_encoder, settings.Pack, settings.Heartbeat);
        _timetable = new Timetable(settings.Speed);
        _lines = new IncrementalLines(settings, warn);
        _recoveryFeeds = new RecoveryFeeds(settings, warn);
    }

    public ReplayServer? Replay { get; }

    /// <summary>The ticks taken, whether or not their packets were among those to send.</summary>
    public long Ticks => _packetizer.Ticks;

    /// <summary>The number of the last packet sent; zero before the first.</summary>
    public uint LastSent { get; private set; }

    /// <summary>The packets dropped on purpose, on each line.</summary>
    public IEnumerable<long> Dropped => _lines.Dropped;

    /// <summary>Whether the last packet asked for has gone.</summary>
    public bool IsDone => _encoder.Packets.Sequence > _settings.LastPacket;

    public void Accept(in Input input) => _packetizer.Accept(_settings.Restamp ? Restamped(input) : input);

    /// <summary>Sends all that is left, then a heartbeat at the last tick's time, which lets a feed clock close its last second.</summary>
    public void Close()
    {
        _encoder.Flush();
        _lines.Drain();
        _isClosing = true;
        if (Ticks > 0)
        {
            _encoder.Heartbeat(_encoder.Packets.SendingTime);
        }
    }

    /// <summary>Goes on serving recovery for a while, if there is any to serve.</summary>
    public void Linger()
    {
        var serves = LastSent > 0 && (_settings.Replay ?? _settings.Snapshots ?? _settings.Definitions) is not null;
        for (var end = Uptime.After(_settings.Linger); serves && Uptime.Nanos < end;)
        {
            // After the last packet asked for, the encoder may have run ahead of what was sent.
            if (IsDone)
            {
                _lines.WaitUntil(end);
                return;
            }

            _recoveryFeeds.LoopIfDue(_encoder);
            _lines.WaitUntil(Math.Min(end, _recoveryFeeds.NextLoop));
        }
    }

    public void Dispose()
    {
        Replay?.Dispose();
        _lines.Dispose();
        _recoveryFeeds.Dispose();
    }

    private Input Restamped(in Input input) => input.Kind switch
    {
        InputKind.Tick => new Input(input.Tick with { Time = new Timestamp(_timetable.Due(input.Time, WallClock.Now.UnixNanos)) }),
        InputKind.Health => Input.HealthChange(Timestamp.Max(_encoder.Packets.SendingTime, WallClock.Now), input.Channel, input.Health),
        _ => input,
    };

    private void Send(ReadOnlySpan<byte> packet)
    {
        var (sequence, time) = (_encoder.Packets.Sequence - 1, _encoder.Packets.SendingTime);
        if (sequence > _settings.LastPacket)
        {
            return;
        }

        if (sequence < _settings.FirstPacket)
        {
            Replay?.Store.Add(sequence, time, packet);
            return;
        }

        _lines.WaitUntil(_settings.Restamp ? Uptime.Nanos + (time - WallClock.Now) : _timetable.Due(time, Uptime.Nanos));
        Replay?.Store.Add(sequence, time, packet);
        if (_isClosing)
        {
            // Were this one lost too, nothing would tell the receiver of the losses before it.
            _lines.SendUnharmed(packet);
        }
        else
        {
            _lines.Send(packet);
        }

        LastSent = sequence;
        _recoveryFeeds.LoopIfDue(_encoder);
    }
}
