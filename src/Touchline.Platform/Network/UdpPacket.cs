using System.Buffers.Binary;
using System.Runtime.InteropServices;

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
    /// <param name="isVerified">Whether the network card has checked the UDP checksum. The IP header's is always checked, as the kernel does.</param>
    /// <param name="payload">The datagram, if it is whole.</param>
    public static PacketState Open(ReadOnlySpan<byte> packet, bool isVerified, out ReadOnlySpan<byte> payload)
    {
        payload = default;
        var start = packet.IsEmpty ? 0 : (packet[0] & 0xF) * 4;
        if (start < LeastIpHeader || packet.Length < start + UdpHeader || !IsSoundHeader(packet[..start]))
        {
            return PacketState.Damaged;
        }

        int total = Half(packet, 2), length = Half(packet, start + 4);
        if (total > packet.Length || (Half(packet, 6) & MoreFragments) != 0)
        {
            return PacketState.Cut;
        }

        if (length < UdpHeader || start + length > total || !(isVerified || HasRightChecksum(packet, packet.Slice(start, length))))
        {
            return PacketState.Damaged;
        }

        payload = packet.Slice(start + UdpHeader, length - UdpHeader);
        return PacketState.Whole;
    }

    /// <summary>
    /// Whether the UDP checksum is the pseudo-header's sum alone. A sender leaves it so for its card to finish, and no card does on loopback
    /// or veth. Damage gives this value no more often than it gives a right checksum.
    /// </summary>
    public static bool HasOffloadedChecksum(ReadOnlySpan<byte> packet)
    {
        var start = packet.IsEmpty ? 0 : (packet[0] & 0xF) * 4;
        return start >= LeastIpHeader && packet.Length >= start + UdpHeader
            && PseudoHeaderSum(packet, Half(packet, start + 4)) % 0xFFFF == Sum(packet.Slice(start + 6, 2)) % 0xFFFF;
    }

    /// <summary>Version 4, a sender that is neither a group nor everyone, and the right checksum.</summary>
    private static bool IsSoundHeader(ReadOnlySpan<byte> header) =>
        header[0] >> 4 == 4 && header[12] >> 4 != 0xE && BinaryPrimitives.ReadInt32LittleEndian(header[12..]) != -1 && Sum(header) % 0xFFFF == 0;

    /// <summary>RFC 768: zero means that the sender gave none.</summary>
    private static bool HasRightChecksum(ReadOnlySpan<byte> packet, ReadOnlySpan<byte> datagram) =>
        Half(datagram, 6) == 0 || (PseudoHeaderSum(packet, datagram.Length) + Sum(datagram)) % 0xFFFF == 0;

    private static ulong PseudoHeaderSum(ReadOnlySpan<byte> packet, int length) => Sum(packet[12..20]) + ((ulong)(Udp + length) << 8);

    /// <summary>
    /// The ones' complement sum is the remainder of this by 0xFFFF. It can be taken in any word size and byte order (RFC 1071), and here
    /// it is little-endian, in which a number of the header counts 256 times.
    /// </summary>
    private static ulong Sum(ReadOnlySpan<byte> bytes)
    {
        ulong sum = 0;
        foreach (var word in MemoryMarshal.Cast<byte, uint>(bytes))
        {
            sum += word;
        }

        for (var at = bytes.Length & ~3; at < bytes.Length; at++)
        {
            sum += (uint)bytes[at] << (8 * (at & 1));
        }

        return sum;
    }

    private static ushort Half(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt16BigEndian(bytes[at..]);
}
