using System.Text;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Encode;

/// <summary>The SBE schema in which a TCP replay server logs on and out.</summary>
internal enum ReplaySchema
{
    /// <summary>The market data schema, which futures channels used until 2024.</summary>
    Core,

    /// <summary>CME's Global TCP Recovery schema. Its ids are unconfirmed, so the client does not depend on them.</summary>
    Global,
}

/// <summary>The messages that every template family shares.</summary>
internal static class AdminMessages
{
    private const ushort Version = 9;
    private const ushort GlobalRecoverySchema = 9;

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
    public static void Login(this PacketWriter packet, Timestamp time, ReplaySchema schema = ReplaySchema.Core)
    {
        const byte HeartbeatSeconds = 30;
        packet.Session(time, schema, coreTemplate: 15, globalTemplate: 408, blockLength: 1).UInt8(HeartbeatSeconds);
    }

    /// <summary>Ends a session of TCP replay.</summary>
    public static void Logout(this PacketWriter packet, Timestamp time, string reason, ReplaySchema schema = ReplaySchema.Core) => packet
        .Session(time, schema, coreTemplate: 16, globalTemplate: 409, SessionMessage.TextLength)
        .Text(Encoding.ASCII.GetBytes(reason), SessionMessage.TextLength);

    private static FieldWriter Session(
        this PacketWriter packet, Timestamp time, ReplaySchema schema, ushort coreTemplate, ushort globalTemplate, int blockLength) =>
        schema == ReplaySchema.Core
            ? packet.Append(time, coreTemplate, Version, blockLength)
            : packet.Append(time, globalTemplate, version: 0, blockLength, schema: GlobalRecoverySchema);
}
