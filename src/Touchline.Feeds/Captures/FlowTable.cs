using Touchline.Feeds.Cme;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Captures;

/// <summary>
/// Works out each destination's feed without CME's configuration. Its messages tell an incremental, a snapshot and a definitions group
/// apart. Heartbeats come on all three, so a group's packets are deferred until it is known what the group carries, and for which channel.
/// </summary>
internal sealed class FlowTable
{
    private const int MaxGroups = 4096;

    /// <summary>Past this many in all, a group's oldest deferred packet makes way for its newest.</summary>
    private const int MaxDeferred = 32_768;

    private const int MaxSecurities = 1 << 18;

    private readonly Dictionary<Destination, CapturedGroup> _groups = [];
    private readonly HashSet<Flow> _flows = [];

    /// <summary>The recovery groups whose channel is not known yet.</summary>
    private readonly List<CapturedGroup> _unplaced = [];
    private readonly PriorityQueue<(Flow Flow, DeferredPacket Packet), long> _released = new();
    private readonly List<int> _securities = [];
    private long _order;
    private int _deferred;

    /// <summary>Numbers from 1000 cannot meet CME's.</summary>
    private ushort _nextChannel = 1000;

    /// <summary>Returns whether a datagram is MDP 3.0, and its feed unless it is deferred or of no use. It may release earlier ones.</summary>
    public bool TryFind(in CapturedDatagram datagram, Timestamp time, out Flow? flow)
    {
        var bytes = datagram.Payload.Span;
        var group = _groups.GetValueOrDefault(datagram.To);
        flow = group?.Flow;
        if ((flow is not null && _unplaced.Count == 0) || bytes.Length is < Packet.MinLength or > Packet.MaxLength || !new Packet(bytes).IsWellFormed())
        {
            return flow is not null;
        }

        if (group is null && _groups.Count == MaxGroups)
        {
            return false;
        }

        Learn(group ??= _groups[datagram.To] = new CapturedGroup(datagram.To.Port), new Packet(bytes));
        flow = group.Flow;
        if (flow is null && new Packet(bytes).FirstMessage.Template.Kind != MessageKind.OrderSnapshot)
        {
            group.Deferred.Enqueue(new DeferredPacket(_order++, time, bytes.ToArray()));
            _deferred += _deferred == MaxDeferred && group.Deferred.TryDequeue(out _) ? 0 : 1;
        }

        return true;
    }

    /// <summary>The deferred packets whose feed has become known, in the capture's order.</summary>
    public bool TryTakeReleased(out (Flow Flow, DeferredPacket Packet) released) => _released.TryDequeue(out released, out _);

    /// <summary>Snapshots of single orders are not used, and their own group must not pass for the snapshot feed.</summary>
    private static FeedLine? ContentOf(Packet packet)
    {
        foreach (var message in packet)
        {
            switch (message.Template.Kind)
            {
                case MessageKind.Snapshot:
                    return FeedLine.Snapshot;
                case MessageKind.Definition when new DefinitionMessage(message).IsPartOfLoop:
                    return FeedLine.Definitions;
                case not (MessageKind.Heartbeat or MessageKind.Unknown or MessageKind.OrderSnapshot):
                    return FeedLine.A;
            }
        }

        return null;
    }

    private static void ListSecurities(Packet packet, List<int> securities)
    {
        securities.Clear();
        foreach (var message in packet)
        {
            var kind = message.Template.Kind;
            if (kind is MessageKind.Snapshot or MessageKind.Definition)
            {
                securities.Add(kind == MessageKind.Snapshot ? SnapshotBlock.Of(message).SecurityId : new DefinitionMessage(message).SecurityId);
            }

            for (var i = 0; kind is MessageKind.Book or MessageKind.Trades && i < message.FirstGroup.Count; i++)
            {
                securities.Add(BitConverter.ToInt32(message.FirstGroup[i][message.Template.SizeEnd..]));
            }
        }
    }

    private void Learn(CapturedGroup group, Packet packet)
    {
        if (group.Content is null && (group.Content = ContentOf(packet)) is { } content)
        {
            if (content == FeedLine.A)
            {
                PlaceIncremental(group);
            }
            else
            {
                _unplaced.Add(group);
            }
        }

        ListSecurities(packet, _securities);
        if (group.Flow is null && group.Securities.Count < MaxSecurities)
        {
            _securities.ForEach(security => group.Securities.Add(security));
        }

        _unplaced.RemoveAll(recovery => TryPlaceRecovery(recovery, group));
    }

    /// <summary>Port 14000 + n is line A of channel n, and 15000 + n its line B. On any other port each group is a channel of its own.</summary>
    private void PlaceIncremental(CapturedGroup group)
    {
        var (channel, line) = CmePorts.ChannelOf(group.Port);
        var flow = new Flow(CmePorts.NamesChannel(group.Port) ? channel : _nextChannel++, line);

        // The other line's heartbeats go with this one's, since they may fill its holes.
        foreach (var other in _groups.Values.Where(other => other.Content is null && CmePorts.NamesChannel(other.Port)))
        {
            if (CmePorts.ChannelOf(other.Port) is var (its, side) && its == flow.Channel && side != line && other.SharesAPacketWith(group))
            {
                Release(other, flow with { Line = side });
            }
        }

        Place(group, flow);
    }

    /// <summary>A recovery group serves the channel whose number ends its port, or else the one that carries any of its securities.</summary>
    private bool TryPlaceRecovery(CapturedGroup recovery, CapturedGroup heard)
    {
        var (byPort, isCmePort) = ((ushort)(recovery.Port % 1000), CmePorts.NamesChannel(recovery.Port));
        var isHeard = _flows.Contains(new Flow(byPort, FeedLine.A)) || _flows.Contains(new Flow(byPort, FeedLine.B));
        ushort? channel = isHeard || (isCmePort && recovery.Content == FeedLine.Definitions) ? byPort
            : !isCmePort && heard.Content == FeedLine.A && _securities.Exists(recovery.Securities.Contains) ? heard.Flow!.Value.Channel
            : null;
        if (channel is { } number)
        {
            var flow = new Flow(number, recovery.Content!.Value);
            Place(recovery, flow.Line == FeedLine.Snapshot && _flows.Contains(flow) ? flow with { Line = FeedLine.SnapshotB } : flow);
        }

        return channel is not null;
    }

    private void Place(CapturedGroup group, Flow flow)
    {
        group.Flow = flow;
        group.Securities.Clear();
        _flows.Add(flow);
        Release(group, flow);
    }

    private void Release(CapturedGroup group, Flow flow)
    {
        for (; group.Deferred.TryDequeue(out var packet); _deferred--)
        {
            _released.Enqueue((flow, packet), packet.Order);
        }
    }
}
