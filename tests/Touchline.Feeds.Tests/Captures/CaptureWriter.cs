using System.Buffers.Binary;
using Touchline.Feeds.Tests.Mdp;

namespace Touchline.Feeds.Tests.Captures;

/// <summary>Builds frames and capture files, field by field.</summary>
internal sealed class CaptureWriter(bool isBigEndian = false)
{
    public const int Ethernet = 1;

    private readonly List<byte> _bytes = [];

    public byte[] Bytes => [.. _bytes];

    public static byte[] Udp(byte[] payload, int port) => [0, 1, .. Network(port), .. Network(8 + payload.Length), 0, 0, .. payload];

    /// <summary>An IPv4 packet to the group 224.0.31.<paramref name="group"/>.</summary>
    public static byte[] Ip(byte[] payload, int port = 14382, byte group = 1) =>
        [0x45, 0, .. Network(28 + payload.Length), 0, 0, 0x40, 0, 1, 17, 0, 0, 10, 0, 0, 1, 224, 0, 31, group, .. Udp(payload, port)];

    public static byte[] Frame(byte[] payload, int port = 14382, byte group = 1) => [.. new byte[12], 8, 0, .. Ip(payload, port, group)];

    /// <summary>A classic capture of Ethernet frames, a millisecond apart.</summary>
    public static byte[] Pcap(params byte[][] frames)
    {
        var writer = new CaptureWriter().PcapHeader();
        foreach (var (index, frame) in frames.Index())
        {
            writer.Record(frame, fraction: index * 1000);
        }

        return writer.Bytes;
    }

    public CaptureWriter PcapHeader(uint magic = 0xA1B2C3D4, int linkType = Ethernet) =>
        Put(magic, 4).Put(2, 2).Put(4, 2).Put(0, 8).Put(65_535, 4).Put(linkType, 4);

    public CaptureWriter Record(byte[] frame, long fraction = 0, int padding = 0) =>
        Put(Packets.Start.UnixSeconds, 4).Put(fraction, 4).Put(frame.Length, 4).Put(frame.Length, 4).Put(new byte[padding]).Put(frame);

    public CaptureWriter Section() => Block(0x0A0D0D0A, body => body.Put(0x1A2B3C4D, 4).Put(1, 2).Put(0, 2).Put(-1, 8));

    /// <summary>An interface with a name, and then a unit of time and an offset where they are given.</summary>
    public CaptureWriter Interface(int linkType = Ethernet, byte? resolution = null, long offsetSeconds = 0) => Block(1, body =>
    {
        body.Put(linkType, 2).Put(0, 6).Put(2, 2).Put(5, 2).Put([.. "eth10\0\0\0"u8]);
        if (resolution is { } unit)
        {
            body.Put(9, 2).Put(1, 2).Put([unit, 0, 0, 0]).Put(14, 2).Put(8, 2).Put(offsetSeconds, 8).Put(0, 4);
        }
    });

    public CaptureWriter Enhanced(byte[] frame, long units = 0, int source = 0) =>
        Block(6, body => body.Put(source, 4).Put(units >> 32, 4).Put(units, 4).Put(frame.Length, 4).Put(frame.Length, 4).Put(frame));

    public CaptureWriter Block(uint type, Action<CaptureWriter> write)
    {
        var body = new CaptureWriter(isBigEndian);
        write(body);
        body.Put(new byte[-body._bytes.Count & 3]);
        return Put(type, 4).Put(12 + body._bytes.Count, 4).Put(body.Bytes).Put(12 + body._bytes.Count, 4);
    }

    public CaptureWriter Put(long value, int length)
    {
        var bytes = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, value);
        return Put(isBigEndian ? [.. bytes.Take(length).Reverse()] : bytes[..length]);
    }

    public CaptureWriter Put(byte[] bytes)
    {
        _bytes.AddRange(bytes);
        return this;
    }

    private static byte[] Network(int value) => [(byte)(value >> 8), (byte)value];
}
