using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Encode;

/// <summary>Gathers messages into numbered packets, and hands each on when it is full or flushed.</summary>
/// <param name="send">Takes each packet. The bytes are valid only during the call.</param>
internal sealed class PacketWriter(Action<ReadOnlySpan<byte>> send)
{
    /// <summary>CME's own limit, which leaves room for IP, UDP and tunnel headers in an Ethernet frame.</summary>
    public const int MaxLength = 1420;

    private readonly byte[] _packet = new byte[MaxLength];
    private int _length = Packet.HeaderLength;

    /// <summary>The number of the packet being filled.</summary>
    public uint Sequence { get; set; } = 1;

    /// <summary>The stamp of the packet being filled. A message with a later time moves it on; none moves it back.</summary>
    public Timestamp SendingTime { get; set; }

    /// <summary>Starts a message, in a new packet if this one has no room, and returns a writer of all that follows its header.</summary>
    public FieldWriter Append(Timestamp time, ushort template, ushort version, int blockLength, int groupsLength = 0, ushort schema = Message.MarketDataSchema)
    {
        var size = Message.HeaderLength + blockLength + groupsLength;
        if (_length + size > MaxLength)
        {
            Flush();
        }

        var message = _packet.AsSpan(_length, size);
        message.Clear();
        _length += size;
        SendingTime = Timestamp.Max(SendingTime, time);

        var fields = new FieldWriter(message);
        fields.UInt16((ushort)size);
        fields.UInt16((ushort)blockLength);
        fields.UInt16(template);
        fields.UInt16(schema);
        fields.UInt16(version);
        return fields;
    }

    /// <summary>Hands on the packet being filled, unless it is empty.</summary>
    public void Flush()
    {
        if (_length == Packet.HeaderLength)
        {
            return;
        }

        var header = new FieldWriter(_packet);
        header.UInt32(Sequence++);
        header.Time(SendingTime);
        var packet = _packet.AsSpan(0, _length);
        _length = Packet.HeaderLength;
        send(packet);
    }
}
