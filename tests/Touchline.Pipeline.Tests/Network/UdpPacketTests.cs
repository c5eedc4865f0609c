using Touchline.Platform.Network;

namespace Touchline.Pipeline.Tests.Network;

public sealed class UdpPacketTests
{
    /// <summary>"hello" from 10.0.0.1:9 to 239.0.0.1:14310, and a byte of Ethernet's padding.</summary>
    private static byte[] Hello => Convert.FromHexString("45000021000000000111C0CA0A000001EF000001" + "000937E6000D8B10" + "68656C6C6F" + "FF");

    [Fact]
    public void A_sound_packet_gives_its_datagram_without_the_padding()
    {
        Assert.Equal(PacketState.Whole, UdpPacket.Open(Hello, isVerified: false, out var payload));
        Assert.Equal("hello"u8, payload);
    }

    [Fact]
    public void Any_flipped_bit_is_damage()
    {
        for (var bit = 0; bit < 33 * 8; bit++)
        {
            var packet = Hello;
            packet[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Equal(PacketState.Damaged, UdpPacket.Open(packet, isVerified: false, out _));
        }
    }

    [Fact]
    public void A_card_that_has_checked_the_datagram_does_not_excuse_a_bad_header()
    {
        var packet = Hello;
        packet[10]++;

        Assert.Equal(PacketState.Damaged, UdpPacket.Open(packet, isVerified: true, out _));
    }

    [Fact]
    public void A_checksum_left_for_the_card_to_finish_is_recognised()
    {
        var packet = Hello;
        Assert.False(UdpPacket.HasOffloadedChecksum(packet));

        // 0A00 + 0001 + EF00 + 0001 + 0011 + 000D
        (packet[26], packet[27]) = (0xF9, 0x20);
        Assert.True(UdpPacket.HasOffloadedChecksum(packet));
    }

    [Theory]
    [InlineData(0xFF, true)]
    [InlineData(0, false)]
    public void A_checksum_that_the_card_has_checked_or_the_sender_left_out_is_not_checked(byte checksum, bool isVerified)
    {
        var packet = Hello;
        packet[26] = packet[27] = checksum;

        Assert.Equal(PacketState.Whole, UdpPacket.Open(packet, isVerified, out _));
    }

    [Fact]
    public void Part_of_a_datagram_is_never_taken_for_all_of_it()
    {
        var fragment = Hello;
        fragment[6] = 0x20;
        fragment[10] -= 0x20;

        Assert.Equal(PacketState.Cut, UdpPacket.Open(fragment, isVerified: true, out _));
        Assert.All(Enumerable.Range(0, 33), length => Assert.NotEqual(PacketState.Whole, UdpPacket.Open(Hello.AsSpan(0, length), isVerified: true, out _)));
    }
}
