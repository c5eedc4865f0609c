using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Captures;

/// <summary>The feed that one destination carries.</summary>
internal readonly record struct Flow(ushort Channel, FeedLine Line);

/// <summary>A copy of a packet that came before its group's feed was known.</summary>
internal readonly record struct DeferredPacket(long Order, Timestamp Time, byte[] Bytes);

/// <summary>One destination of a capture, and what its packets have shown of it so far.</summary>
internal sealed class CapturedGroup(ushort port)
{
    public ushort Port => port;

    /// <summary>What its messages are, with A for either incremental line; null while it has sent only heartbeats.</summary>
    public FeedLine? Content { get; set; }

    /// <summary>Null until both its content and its channel are known.</summary>
    public Flow? Flow { get; set; }

    /// <summary>The securities that its packets have named meanwhile.</summary>
    public HashSet<int> Securities { get; } = [];

    public Queue<DeferredPacket> Deferred { get; } = [];

    /// <summary>Whether both have sent one same packet, as lines A and B of a channel do.</summary>
    public bool SharesAPacketWith(CapturedGroup other) => Deferred.Select(Header).Intersect(other.Deferred.Select(Header)).Any();

    private static (uint, Timestamp) Header(DeferredPacket packet) => (new Packet(packet.Bytes).Sequence, new Packet(packet.Bytes).SendingTime);
}
