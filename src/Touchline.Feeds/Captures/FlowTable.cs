using Touchline.Feeds.Cme;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Wire;

namespace Touchline.Feeds.Captures;

/// <summary>The feed that one destination carries.</summary>
internal readonly record struct Flow(ushort Channel, FeedLine Line);

/// <summary>
/// Works out each destination's feed without CME's configuration. Port 14000 + n is side A of channel n, and 15000 + n side B. Incremental,
/// snapshot and definition groups share those ports, so their messages tell them apart. On any other port each group is a channel of its own.
/// </summary>
internal sealed class FlowTable
{
    private const int MaxFlows = 4096;

    private readonly Dictionary<Destination, Flow> _flows = [];
    private readonly Dictionary<Destination, ushort> _otherChannels = [];

    /// <summary>The first destination taken for each incremental line.</summary>
    private readonly Dictionary<Flow, Destination> _lines = [];

    /// <summary>The datagram's feed; null for other traffic, and for a heartbeat that may be a recovery feed's.</summary>
    public Flow? Find(in CapturedDatagram datagram) =>
        _flows.TryGetValue(datagram.To, out var flow) ? flow : Classify(datagram.To, datagram.Payload.Span);

    /// <summary>The feed that a packet's messages show, with A for either incremental line; null where they could be on any.</summary>
    private static FeedLine? LineOf(Packet packet)
    {
        foreach (var message in packet)
        {
            switch (message.Template.Kind)
            {
                case MessageKind.Snapshot or MessageKind.OrderSnapshot:
                    return FeedLine.Snapshot;
                case MessageKind.Definition when new DefinitionMessage(message).IsPartOfLoop:
                    return FeedLine.Definitions;
                case not (MessageKind.Heartbeat or MessageKind.Unknown):
                    return FeedLine.A;
            }
        }

        return null;
    }

    private Flow? Classify(Destination to, ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length is < Packet.MinLength or > Packet.MaxLength
            || !new Packet(bytes).IsWellFormed()
            || _flows.Count + _otherChannels.Count >= MaxFlows)
        {
            return null;
        }

        var line = LineOf(new Packet(bytes));
        var incremental = new Flow(ChannelOf(to), CmePorts.ChannelOf(to.Port).Line);
        if (line is FeedLine.Snapshot or FeedLine.Definitions)
        {
            return _flows[to] = incremental with { Line = line.Value };
        }

        if (line is null)
        {
            return _lines.TryAdd(incremental, to) || _lines[incremental] == to ? incremental : null;
        }

        _lines[incremental] = to;
        return _flows[to] = incremental;
    }

    private ushort ChannelOf(Destination to)
    {
        if (CmePorts.NamesChannel(to.Port))
        {
            return CmePorts.ChannelOf(to.Port).Channel;
        }

        // Numbers from 1000 cannot meet CME's.
        _otherChannels.TryAdd(to, (ushort)(1000 + _otherChannels.Count));
        return _otherChannels[to];
    }
}
