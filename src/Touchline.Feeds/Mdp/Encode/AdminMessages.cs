using System.Text;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Encode;

/// <summary>The messages that every template family shares.</summary>
internal static class AdminMessages
{
    private const ushort Version = 9;

    public static void Heartbeat(this PacketWriter packet, Timestamp time) => packet.Append(time, template: 12, Version, blockLength: 0);

    public static void ChannelReset(this PacketWriter packet, Timestamp time, ushort channel)
    {
        const int EntryLength = 2;
        var fields = packet.Append(time, template: 4, Version, blockLength: 9, Group.HeaderLength + EntryLength);
        fields.Time(time);
        fields.UInt8(Message.EndOfEvent);
        fields.Group(EntryLength, count: 1);
        fields.UInt16(channel);
    }

    /// <summary>Accepts a logon to TCP replay.</summary>
    public static void Login(this PacketWriter packet, Timestamp time)
    {
        const byte HeartbeatSeconds = 30;
        packet.Append(time, template: 15, Version, blockLength: 1).UInt8(HeartbeatSeconds);
    }

    /// <summary>Ends a session of TCP replay.</summary>
    public static void Logout(this PacketWriter packet, Timestamp time, string reason)
    {
        const int TextLength = 180;
        packet.Append(time, template: 16, Version, TextLength).Text(Encoding.ASCII.GetBytes(reason), TextLength);
    }
}
