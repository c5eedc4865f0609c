using System.Buffers.Binary;
using System.Net;

namespace Touchline.Cli.Tests.Network;

/// <summary>An Ethernet frame with an MDP heartbeat for a group. Its checksums are worked out here, the plain way.</summary>
internal sealed record TestFrame
{
    public const string Group = "239.1.1.1:14310", Sender = "192.0.2.1";

    public string To { get; init; } = Group;

    public string From { get; init; } = Sender;

    public ushort FromPort { get; init; } = 9;

    /// <summary>In hexadecimal, like the tag and the options. The group's own by default.</summary>
    public string? EthernetAddress { get; init; }

    public string Tag { get; init; } = "";

    public string IpOptions { get; init; } = "";

    public int IpVersion { get; init; } = 4;

    public ushort Fragment { get; init; }

    public ushort IpChecksumError { get; init; }

    /// <summary>Null for a datagram with no checksum.</summary>
    public ushort? UdpChecksumError { get; init; } = 0;

    public static void WriteCapture(string path, IEnumerable<byte[]> frames)
    {
        using var file = new BinaryWriter(File.Create(path));
        file.Write(Convert.FromHexString("D4C3B2A1" + "02000400" + "0000000000000000" + "FFFF0000" + "01000000"));
        foreach (var frame in frames)
        {
            file.Write([.. new byte[8], .. BitConverter.GetBytes(frame.Length), .. BitConverter.GetBytes(frame.Length), .. frame]);
        }
    }

    public byte[] Numbered(int sequence)
    {
        var to = IPEndPoint.Parse(To);
        byte[] addresses = [.. IPAddress.Parse(From).GetAddressBytes(), .. to.Address.GetAddressBytes()], options = Convert.FromHexString(IpOptions);
        byte[] packet = [.. BitConverter.GetBytes(sequence), .. BitConverter.GetBytes(1_700_000_000_000_000_000 + sequence), 10, 0, 0, 0, 12, 0, 1, 0, 9, 0];
        byte[] udp = [.. Half(FromPort), .. Half(to.Port), .. Half(8 + packet.Length), 0, 0, .. packet];
        Half(UdpChecksumError is { } error ? Checksum([.. addresses, 0, 17, .. Half(udp.Length), .. udp]) ^ error : 0).CopyTo(udp, 6);
        var header = 20 + options.Length;
        byte[] ip = [(byte)((IpVersion << 4) + (header / 4)), 0, .. Half(header + udp.Length), 0, 0, .. Half(Fragment), 1, 17, 0, 0, .. addresses, .. options];
        Half(Checksum(ip) ^ IpChecksumError).CopyTo(ip, 10);
        return [.. Convert.FromHexString($"{EthernetAddress ?? $"01005E{Convert.ToHexString(addresses[5..])}"}020000000001{Tag}0800"), .. ip, .. udp];
    }

    private static byte[] Half(int value) => [(byte)(value >> 8), (byte)value];

    private static int Checksum(byte[] bytes)
    {
        var sum = bytes.Chunk(2).Sum(pair => BinaryPrimitives.ReadUInt16BigEndian(pair));
        while (sum > 0xFFFF)
        {
            sum = (sum & 0xFFFF) + (sum >> 16);
        }

        return sum == 0xFFFF ? sum : sum ^ 0xFFFF;
    }
}
