using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Arbitration;
using Touchline.Feeds.Mdp.Decode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Handler;

/// <summary>
/// Turns the datagrams of CME MDP 3.0 channels into the engine's inputs: each packet once and in order, or else a gap. It has no socket
/// and no clock, belongs to one thread, and allocates nothing for the channels named in its settings.
/// </summary>
internal sealed class FeedHandler
{
    public const int MaxDatagramLength = Packet.MaxLength;
    public const int MaxChannels = 256;

    /// <summary>No packet yields more inputs than this.</summary>
    public const int MaxInputsPerPacket = 4096;

    private readonly FeedSettings _settings;
    private readonly InstrumentTable _instruments;
    private Channel[] _channels = [];
    private Channel? _lastHeard;

    public FeedHandler(FeedSettings settings)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(settings.GapDistance);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(settings.MaxInstruments);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(settings.MaxInstruments, InstrumentDefinition.MaxInstruments);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(settings.Channels.Count, MaxChannels);
        _settings = settings;
        _instruments = new InstrumentTable(settings, Counters);
        foreach (var channel in settings.Channels.DistinctBy(channel => channel.Number))
        {
            Add(channel);
        }
    }

    public Counters<FeedCounter> Counters { get; } = new();

    /// <summary>Every instrument in the table.</summary>
    public IEnumerable<Input> Definitions => _instruments.Definitions();

    /// <summary>When <see cref="Poll"/> next has work, unless a datagram comes first; <see cref="Timestamp.MaxValue"/> for never.</summary>
    public Timestamp NextDeadline
    {
        get
        {
            var deadline = Timestamp.MaxValue;
            foreach (var channel in _channels)
            {
                deadline = Timestamp.Min(deadline, channel.NextDeadline);
            }

            return deadline;
        }
    }

    /// <summary>Takes one datagram, which may release many packets that were waiting for it. A bad one is counted and skipped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void OnDatagram<TSink>(ushort channel, FeedLine line, ReadOnlySpan<byte> datagram, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var target = _lastHeard;
        if ((target is not null && target.Number == channel && datagram.Length is >= Packet.MinLength and <= Packet.MaxLength)
            || (target = Admit(channel, datagram.Length)) is not null)
        {
            target.OnPacket(line, new Packet(datagram), now, ref sink);
        }
    }

    /// <summary>Ends the waits that have run out, and closes quiet seconds. Every datagram received before now must have been given.</summary>
    public void Poll<TSink>(Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        foreach (var channel in _channels)
        {
            channel.Poll(now, ref sink);
        }
    }

    /// <summary>Stops waiting, at the end of the input: every hole becomes a gap, and the packets behind it are decoded.</summary>
    public void Drain<TSink>(ref TSink sink)
        where TSink : struct, IInputSink
    {
        foreach (var channel in _channels)
        {
            channel.EndWaits(new Timestamp(long.MaxValue), ref sink);
        }
    }

    /// <summary>Whether a channel needs its snapshot feed: it has yet to be heard, or some books are unknown. Any thread may ask.</summary>
    public bool NeedsSnapshots(ushort channel) => Existing(channel)?.Sequencer is not { IsRunning: true, Decoder.AreBooksWhole: true };

    /// <summary>
    /// Takes a definition, packet end or clock that another process emitted, to carry on from there. Books that this handler has built are
    /// kept as long as the packet is the last one that it decoded itself.
    /// </summary>
    public void Restore(in Input input)
    {
        if (input.Kind == InputKind.Definition)
        {
            RestoreDefinition(input.Definition, input.Channel);
        }
        else if (input.Kind == InputKind.PacketEnd)
        {
            Find(input.Channel)?.Restore(input);
        }
        else if (input is { Kind: InputKind.Clock, Channel: not Input.AllChannels })
        {
            Find(input.Channel)?.Sequencer.RestoreClock(input.Time);
        }
    }

    /// <summary>A channel has one request open at a time. Its packets come on <see cref="FeedLine.Replay"/>.</summary>
    public bool TryTakeReplayRequest(out ReplayRequest request)
    {
        foreach (var channel in _channels)
        {
            if (channel.Replay.TryTake(out request))
            {
                return true;
            }
        }

        request = default;
        return false;
    }

    /// <summary>No more will come for this request, whatever the reason. The next poll gives up on what is still missing.</summary>
    public void OnReplayEnded(in ReplayRequest request) => Find(request.Channel)?.Replay.End(request);

    /// <summary>The channel that takes a datagram; null for one that is refused.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Channel? Admit(ushort channel, int length)
    {
        if (length is < Packet.MinLength or > Packet.MaxLength)
        {
            Counters[length < Packet.MinLength ? FeedCounter.ShortDatagrams : FeedCounter.OversizedDatagrams]++;
            return null;
        }

        _lastHeard = Find(channel);
        Counters[FeedCounter.RefusedChannelPackets] += _lastHeard is null ? 1 : 0;
        return _lastHeard;
    }

    private void RestoreDefinition(in InstrumentDefinition definition, ushort channel)
    {
        if (_instruments.WouldRenumber(definition, channel))
        {
            foreach (var each in _channels)
            {
                each.PrepareToRenumber();
            }
        }

        var isNewBookEmpty = Existing(channel) is { Sequencer.Decoder.AreBooksWhole: true };
        _instruments.Restore(definition, channel, keepsOthers: Counters[FeedCounter.Packets] > 0, isNewBookEmpty);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Channel? Find(ushort number) => Existing(number) ?? AddUnplanned(number);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Channel? Existing(ushort number)
    {
        foreach (var channel in _channels)
        {
            if (channel.Number == number)
            {
                return channel;
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Channel? AddUnplanned(ushort number) => _channels.Length < MaxChannels ? Add(new ChannelSettings(number)) : null;

    private Channel Add(ChannelSettings settings)
    {
        var channel = new Channel(settings, _settings, _instruments, Counters);
        _channels = [.. _channels, channel];
        return channel;
    }
}
