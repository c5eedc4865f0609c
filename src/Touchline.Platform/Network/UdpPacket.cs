using System.Buffers.Binary;

namespace Touchline.Platform.Network;

/// <summary>What became of a packet that the kernel's IP and UDP code has not seen.</summary>
internal enum PacketState
{
    Whole,

    /// <summary>The first fragment of a datagram, or all of it that fitted a frame.</summary>
    Cut,

    Damaged,
}

/// <summary>The checks that the kernel would make of an IPv4 packet of UDP.</summary>
internal static class UdpPacket
{
    private const int LeastIpHeader = 20, UdpHeader = 8, Udp = 17, MoreFragments = 0x2000;

    /// <param name="packet">From the IP header on.</param>
    /// <param name="isVerified">Whether the network card has checked the checksum.</param>
    /// <param name="payload">The datagram, if it is whole.</param>
    public static PacketState Open(ReadOnlySpan<byte> packet, bool isVerified, out ReadOnlySpan<byte> payload)
    {
        payload = default;
        var start = packet.IsEmpty ? 0 : (packet[0] & 0xF) * 4;
        if (start < LeastIpHeader || packet.Length < start + UdpHeader)
        {
            return PacketState.Damaged;
        }

        int total = Half(packet, 2), length = Half(packet, start + 4);
        if (total > packet.Length || (Half(packet, 6) & MoreFragments) != 0)
        {
            return PacketState.Cut;
        }

        if (length < UdpHeader || start + length > total || !(isVerified || HasRightChecksum(packet[12..20], packet.Slice(start, length))))
        {
            return PacketState.Damaged;
        }

        payload = packet.Slice(start + UdpHeader, length - UdpHeader);
        return PacketState.Whole;
    }

    /// <summary>RFC 768: zero means that the sender gave none. A sum in ones' complement is a remainder of 0xFFFF.</summary>
    private static bool HasRightChecksum(ReadOnlySpan<byte> addresses, ReadOnlySpan<byte> datagram) =>
        Half(datagram, 6) == 0 || (Sum(addresses) + Udp + (uint)datagram.Length + Sum(datagram)) % 0xFFFF == 0;

    private static uint Sum(ReadOnlySpan<byte> bytes)
    {
        var sum = bytes.Length % 2 == 0 ? 0 : (uint)bytes[^1] << 8;
        for (var at = 0; at + 1 < bytes.Length; at += 2)
        {
            sum += Half(bytes, at);
        }

        return sum;
    }

    private static ushort Half(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt16BigEndian(bytes[at..]);
}
