using System.Buffers;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Market;

namespace Touchline.Fuzz.Targets;

internal static class FeedSeeds
{
    private const int Ethernet = 1, LinuxCooked = 113;

    private static TemplateFamily[] Families => [TemplateFamily.Exponent7, TemplateFamily.Exponent9, TemplateFamily.LongSizes];

    public static IEnumerable<byte[]> Datagrams() => Families.Select(family => Session(family)
        .SelectMany(each => (byte[])[(byte)each.Line, 1, .. BitConverter.GetBytes((ushort)each.Packet.Length), .. each.Packet])
        .ToArray());

    public static IEnumerable<byte[]> Pcap() => new[] { Ethernet, LinuxCooked }.Select(link => (byte[])
    [
        .. Words(unchecked((int)0xA1B2C3D4), 0x0004_0002, 0, 0, 65_535, link),
        .. Frames(link).SelectMany(frame => (byte[])[.. Words((int)FeedTargets.Start.UnixSeconds, 0, frame.Length, frame.Length), .. frame]),
    ]);

    public static IEnumerable<byte[]> Pcapng()
    {
        var nanos = FeedTargets.Start.UnixNanos;
        yield return
        [
            .. Block(0x0A0D0D0A, Words(0x1A2B3C4D, 1, -1, -1)),
            .. Block(1, Words(Ethernet, 65_535, 0x0001_0009, 9, 0)),
            .. Frames(Ethernet).SelectMany(frame => Block(6, [.. Words(0, (int)(nanos >> 32), (int)nanos, frame.Length, frame.Length), .. frame])),
        ];
    }

    public static IEnumerable<byte[]> IpPackets() => Frames(LinuxCooked).Select(frame => frame[16..]);

    public static IEnumerable<byte[]> Replay()
    {
        var (buffer, reply) = (new byte[FixRequests.MaxLength], new ArrayBufferWriter<byte>());
        Session(family: null).ForEach(each => ReplayFrames.Write(reply, each.Packet));
        byte[] logon = [.. FixRequests.Logon(buffer, ReplayLogon.Default)];
        return [[.. logon, .. FixRequests.Request(buffer, id: 1, FeedTargets.Channel, first: 5, last: 9)], reply.WrittenSpan.ToArray()];
    }

    /// <summary>Every kind of message that is decoded, with a lost packet, on every kind of line.</summary>
    private static List<(FeedLine Line, byte[] Packet)> Session(TemplateFamily? family)
    {
        var packets = new List<(FeedLine, byte[])>();
        var encoder = new MdpEncoder(packet => packets.Add((packets.Count % 2 == 0 ? FeedLine.A : FeedLine.B, packet.ToArray())), family, FeedTargets.Channel);
        var (time, price) = (FeedTargets.Start, Price.Parse("40.25"));
        var trade = Tick.Trade(time, 0, price, size: 2, tradeId: 7);
        Input[] inputs =
        [
            new(new InstrumentDefinition(0, new Symbol("CLX0"))), new(Tick.Quote(time, 0, price, price * 2, 1, 1)), new(trade),
            Input.Gap(time, time, FeedTargets.Channel), new(trade with { Kind = TickKind.Bust }), new(Tick.Quote(time, 0, -price, Price.None, 1)),
        ];
        foreach (var input in inputs)
        {
            encoder.Accept(input);
            encoder.Flush();
        }

        encoder.SendSnapshots(new PacketWriter(packet => packets.Add((FeedLine.Snapshot, packet.ToArray()))));
        encoder.Accept(Input.HealthChange(time, FeedTargets.Channel, FeedHealth.Reset));
        encoder.Heartbeat(time);
        return packets;
    }

    private static IEnumerable<byte[]> Frames(int link) => Session(family: null).Where(each => each.Line != FeedLine.Snapshot).Select(each => (byte[])
    [
        .. link == Ethernet ? (byte[])[.. new byte[12], 0x81, 0, 0, 5] : new byte[14], 0x08, 0,
        0x45, 0, .. BigEndian(28 + each.Packet.Length), 0, 0, 0, 0, 1, 17, 0, 0, 10, 0, 0, 1, 239, 0, 0, 1,
        0, 9, .. BigEndian((each.Line == FeedLine.A ? 14_000 : 15_000) + FeedTargets.Channel), .. BigEndian(8 + each.Packet.Length), 0, 0, .. each.Packet,
    ]);

    private static byte[] Block(int type, byte[] body)
    {
        var length = 12 + ((body.Length + 3) & ~3);
        return [.. Words(type, length), .. body, .. new byte[length - 12 - body.Length], .. Words(length)];
    }

    private static byte[] Words(params int[] words) => [.. words.SelectMany(BitConverter.GetBytes)];

    private static byte[] BigEndian(int value) => [(byte)(value >> 8), (byte)value];
}
