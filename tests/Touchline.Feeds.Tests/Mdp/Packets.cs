using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Mdp;

/// <summary>Builds single packets. Times are milliseconds after <see cref="Start"/>.</summary>
internal static class Packets
{
    public const ushort Channel = 382;
    public const int Security = 7;

    public static Timestamp Start { get; } = Timestamp.Parse("2020-05-04T14:00:00Z");

    public static TemplateFamily Family => TemplateFamily.Exponent9;

    public static Timestamp At(double milliseconds) => Start.AddNanos((long)(milliseconds * 1e6));

    public static byte[] Build(uint sequence, double time, Action<PacketWriter, Timestamp> write)
    {
        var packets = new List<byte[]>();
        var writer = new PacketWriter(packet => packets.Add(packet.ToArray())) { Sequence = sequence };
        write(writer, At(time));
        writer.Flush();
        return Assert.Single(packets);
    }

    /// <summary>One trade, whose price and time are the packet's number unless they are given.</summary>
    public static byte[] Trade(uint sequence, double? time = null, decimal? price = null, int security = Security) =>
        Build(sequence, time ?? sequence, (packet, at) => packet.Trades(Family, at, [new(security, Price.FromDecimal(price ?? sequence), Size: 1)]));

    public static byte[] SentAt(this byte[] packet, double time) => packet.With(Packet.SendingTimeOffset, BitConverter.GetBytes(At(time).UnixNanos));

    public static byte[] Heartbeat(uint sequence, double time) => Build(sequence, time, (packet, at) => packet.Heartbeat(at));

    public static byte[] Reset(uint sequence, double time) => Build(sequence, time, (packet, at) => packet.ChannelReset(at, Channel));

    public static byte[] Book(uint sequence, params LevelToSend[] levels) =>
        Build(sequence, sequence, (packet, at) => packet.Book(Family, at, levels));

    public static byte[] Snapshot(uint sequence, uint lastPacket, int books, params LevelToSend[] levels) =>
        Build(sequence, lastPacket, (packet, at) => packet.Snapshot(Family, at, lastPacket, books, levels[0].SecurityId, rptSeq: 0, levels));

    public static byte[] Definition(
        uint sequence, string symbol, decimal factor = 1, int security = Security, int? loop = null, double? time = null, Timestamp expiry = default)
    {
        var definition = new InstrumentDefinition(0, security, new Symbol(symbol), expiry, Price.FromDecimal(factor));
        return Build(sequence, time ?? sequence, (packet, at) => packet.Definition(Family, at, Channel, definition, loop));
    }

    public static LevelToSend Bid(byte level, decimal price, EntryAction action = EntryAction.New, int security = Security) =>
        new(security, EntrySide.Bid, level, action, Price.FromDecimal(price), Size: 1);

    public static LevelToSend Offer(byte level, decimal price, EntryAction action = EntryAction.New, int security = Security) =>
        Bid(level, price, action, security) with { Side = EntrySide.Offer };

    /// <summary>A copy of a packet with some bytes replaced.</summary>
    public static byte[] With(this byte[] packet, int offset, params byte[] bytes)
    {
        byte[] copy = [.. packet];
        bytes.CopyTo(copy, offset);
        return copy;
    }
}
