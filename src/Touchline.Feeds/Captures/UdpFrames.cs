using System.Buffers.Binary;

namespace Touchline.Feeds.Captures;

/// <summary>What a frame turned out to hold.</summary>
internal enum FrameContent
{
    Udp,
    OtherTraffic,

    /// <summary>A datagram that the capture's snap length, or IP fragmentation, has cut.</summary>
    PartOfDatagram,

    UnknownLink,
}

/// <summary>Where a datagram was sent. An IPv4 address takes the low 32 bits.</summary>
internal readonly record struct Destination(UInt128 Address, ushort Port);

/// <summary>A UDP payload, which lasts as long as its frame.</summary>
internal readonly record struct CapturedDatagram(Destination To, ReadOnlyMemory<byte> Payload);

/// <summary>Finds the UDP datagram in a frame. Checksums are not checked: a sender's capture is taken before its card fills them in.</summary>
internal static class UdpFrames
{
    private const int Loopback = 0, Ethernet = 1, RawIpOld = 12, RawIp = 101, OpenBsdLoopback = 108, LinuxCooked = 113;
    private const int RawIPv4 = 228, RawIPv6 = 229, LinuxCooked2 = 276;
    private const int Udp = 17;
    private const int UdpHeaderLength = 8;

    public static FrameContent Unwrap(in Frame frame, out CapturedDatagram datagram)
    {
        datagram = default;
        var bytes = frame.Bytes.Span;
        int? start = frame.LinkType switch
        {
            Ethernet => FindIp(bytes, typeAt: 12, headerLength: 14),
            LinuxCooked => FindIp(bytes, typeAt: 14, headerLength: 16),
            LinuxCooked2 => FindIp(bytes, typeAt: 0, headerLength: 20),
            Loopback or OpenBsdLoopback => 4,
            RawIp or RawIpOld or RawIPv4 or RawIPv6 => 0,
            _ => null,
        };

        return start is not { } at ? FrameContent.UnknownLink
            : at < 0 || at >= bytes.Length ? FrameContent.OtherTraffic
            : bytes[at] >> 4 == 4 ? UnwrapIPv4(frame.Bytes[at..], ref datagram)
            : bytes[at] >> 4 == 6 ? UnwrapIPv6(frame.Bytes[at..], ref datagram)
            : FrameContent.OtherTraffic;
    }

    /// <summary>Where the IP header is, past any VLAN tags and Arista timestamp headers; negative for another protocol.</summary>
    private static int FindIp(ReadOnlySpan<byte> frame, int typeAt, int headerLength)
    {
        for (; headerLength <= frame.Length; typeAt = headerLength + 2, headerLength += 4)
        {
            switch (BinaryPrimitives.ReadUInt16BigEndian(frame[typeAt..]))
            {
                case 0x0800 or 0x86DD:
                    return headerLength;
                case 0xD28B when frame[headerLength..] is [0, 1, _, 0x10 or 0x20, ..]:
                    // Subtype 1, then a version whose low byte says whether 64 or 48 bits of time follow, and then the next type.
                    headerLength += frame[headerLength + 3] == 0x10 ? 10 : 8;
                    break;
                case not (0x8100 or 0x88A8 or 0x9100):
                    return -1;
            }
        }

        return -1;
    }

    private static FrameContent UnwrapIPv4(ReadOnlyMemory<byte> packet, ref CapturedDatagram datagram)
    {
        const int MoreFragmentsOrOffset = 0x3FFF;
        var header = packet.Span;
        var headerLength = (header[0] & 0xF) * 4;
        return headerLength < 20 || headerLength > header.Length || header[9] != Udp ? FrameContent.OtherTraffic
            : (BinaryPrimitives.ReadUInt16BigEndian(header[6..]) & MoreFragmentsOrOffset) != 0 ? FrameContent.PartOfDatagram
            : UnwrapUdp(packet[headerLength..], BinaryPrimitives.ReadUInt32BigEndian(header[16..]), ref datagram);
    }

    private static FrameContent UnwrapIPv6(ReadOnlyMemory<byte> packet, ref CapturedDatagram datagram)
    {
        const int HeaderLength = 40;
        return packet.Length < HeaderLength || packet.Span[6] != Udp
            ? FrameContent.OtherTraffic
            : UnwrapUdp(packet[HeaderLength..], BinaryPrimitives.ReadUInt128BigEndian(packet.Span[24..]), ref datagram);
    }

    /// <summary>The datagram's own length leaves out padding, check sequences and the trailers that taps add.</summary>
    private static FrameContent UnwrapUdp(ReadOnlyMemory<byte> segment, UInt128 address, ref CapturedDatagram datagram)
    {
        var header = segment.Span;
        var length = header.Length < UdpHeaderLength ? 0 : BinaryPrimitives.ReadUInt16BigEndian(header[4..]);
        if (length < UdpHeaderLength || length > header.Length)
        {
            return FrameContent.PartOfDatagram;
        }

        var to = new Destination(address, BinaryPrimitives.ReadUInt16BigEndian(header[2..]));
        datagram = new CapturedDatagram(to, segment[UdpHeaderLength..length]);
        return FrameContent.Udp;
    }
}
