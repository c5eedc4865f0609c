using Touchline.Feeds.Captures;
using Touchline.Feeds.Tests.Mdp;
using Touchline.Market;
using static Touchline.Feeds.Tests.Captures.CaptureWriter;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Captures;

public class CaptureFormTests
{
    private static readonly byte[] Payload = Trade(1);

    public static TheoryData<string, int, byte[]> Links => new()
    {
        { "Ethernet with a trailer", 1, [.. Frame(Payload), 1, 2, 3, 4] },
        { "Ethernet with check sequences declared", 0x2400_0001, [.. Frame(Payload), 1, 2, 3, 4] },
        { "nested VLAN tags", 1, [.. new byte[12], 0x88, 0xA8, 0, 1, 0x81, 0, 0, 2, 8, 0, .. Ip(Payload)] },
        { "Arista's 64-bit time, then a VLAN tag", 1, [.. new byte[12], 0xD2, 0x8B, 0, 1, 0, 0x10, .. new byte[8], 0x81, 0, 0, 2, 8, 0, .. Ip(Payload)] },
        { "Arista's 48-bit time in UTC", 1, [.. new byte[12], 0xD2, 0x8B, 0, 1, 1, 0x20, .. new byte[6], 8, 0, .. Ip(Payload)] },
        { "Linux cooked", 113, [.. new byte[14], 8, 0, .. Ip(Payload)] },
        { "Linux cooked with a VLAN tag", 113, [.. new byte[14], 0x81, 0, 0, 1, 8, 0, .. Ip(Payload)] },
        { "Linux cooked, version 2", 276, [8, 0, .. new byte[18], .. Ip(Payload)] },
        { "BSD loopback", 0, [2, 0, 0, 0, .. Ip(Payload)] },
        { "raw IP", 101, Ip(Payload) },
        { "IP options", 228, [0x46, .. Ip(Payload)[1..20], 1, 1, 1, 1, .. Udp(Payload, 14382)] },
        { "IPv6", 1, [.. new byte[12], 0x86, 0xDD, 0x60, 0, 0, 0, 0, 0, 17, 1, .. new byte[32], .. Udp(Payload, 14382)] },
    };

    public static TheoryData<byte[], string> Damaged => new()
    {
        { [.. Pcap(Frame(Payload)), .. new byte[8], 0, 0, 0, 0x7F, 0, 0, 0, 0], "byte 158: a frame claims 2,130,706,432 bytes" },
        { Pcapng().Put(6, 4).Put(0x7FFF_FFFC, 4).Bytes, "byte 212: a block is longer than the limit of 1 MiB" },
        { Pcapng().Put(6, 4).Put(0, 4).Bytes, "byte 212: a block has an impossible length" },
        { Pcapng().Put(5, 4).Put(12, 4).Put(16, 4).Bytes, "a block's two lengths differ" },
        { Pcapng().Enhanced(Frame(Payload), source: 1).Bytes, "an interface that has not been described" },
        { Pcapng().Block(6, body => body.Put(0, 8).Put(0, 4).Put(99, 8)).Bytes, "a frame runs past its block" },
        { Pcapng().Block(1, body => body.Put(1, 8).Put(2, 2).Put(99, 2)).Bytes, "an option runs past its block" },
        { Pcapng().Interface(resolution: 19).Bytes, "an impossible unit of time" },
        { Pcapng().Block(0x0A0D0D0A, body => body.Put(0, 8)).Bytes, "a section gives no byte order" },
    };

    [Theory]
    [MemberData(nameof(Links))]
    public void A_datagram_is_found_under_any_link(string link, int linkType, byte[] frame)
    {
        using var file = Open(new CaptureWriter().PcapHeader(linkType: linkType).Record(frame).Bytes);

        Assert.True(file.MoveNext(), link);
        Assert.Equal(Payload, file.Current.Payload.ToArray());
        Assert.Equal(14382, file.Current.To.Port);
    }

    [Theory]
    [InlineData(0xA1B2C3D4, false, 7000, 0)]
    [InlineData(0xA1B2C3D4, true, 7000, 0)]
    [InlineData(0xA1B23C4D, false, 7, 0)]
    [InlineData(0xA1B23C4D, true, 7, 0)]
    [InlineData(0xA1B2CD34, false, 7000, 8)]
    public void Pcap_is_read_in_either_unit_and_byte_order(uint magic, bool isBigEndian, long nanos, int padding)
    {
        var bytes = new CaptureWriter(isBigEndian).PcapHeader(magic).Record(Frame(Payload), fraction: 7, padding).Bytes;

        Assert.True(CaptureSource.Recognises(bytes));
        Assert.Equal([Start.AddNanos(nanos)], Times(bytes));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_interface_of_pcapng_has_its_own_link_and_unit(bool isBigEndian)
    {
        var writer = new CaptureWriter(isBigEndian).Section().Interface().Interface(101, resolution: 9).Interface(1, 0x80 | 10, offsetSeconds: 5);
        writer.Enhanced(Frame(Payload), units: 3).Enhanced(Ip(Payload), Start.UnixNanos, source: 1).Enhanced(Frame(Payload), 1536, source: 2);

        Assert.Equal([new Timestamp(3000), Start, new Timestamp(6_500_000_000)], Times(writer.Bytes));
    }

    [Fact]
    public void Pcapng_may_hold_several_sections_and_every_kind_of_block()
    {
        var frame = Frame(Payload);
        var first = new CaptureWriter().Section().Interface(101).Block(4, body => body.Put(new byte[3_000_000])).Enhanced(Ip(Payload), units: 1);
        var second = new CaptureWriter(isBigEndian: true).Section().Interface()
            .Block(2, body => body.Put(0, 2).Put(9, 2).Put(2, 8).Put(frame.Length, 4).Put(frame.Length, 4).Put(frame))
            .Block(3, body => body.Put(frame.Length, 4).Put(frame));

        Assert.Equal([new Timestamp(1000), new Timestamp(2000), new Timestamp(2000)], Times([.. first.Bytes, .. second.Bytes]));
    }

    [Fact]
    public void A_capture_cut_at_any_byte_gives_the_frames_before_the_cut()
    {
        var frame = Frame(Trade(2));
        (byte[], byte[])[] forms = [(Pcap(Frame(Payload)), Pcap(Frame(Payload), frame)), (Pcapng().Bytes, Pcapng().Enhanced(frame).Bytes)];
        foreach (var (start, whole) in forms)
        {
            for (var length = 4; length < whole.Length; length++)
            {
                var reading = CaptureReading.Of(whole[..length]);

                Assert.Equal((null, length < start.Length ? 0 : 1), (reading.Error, reading.Rows(TickKind.Trade).Count));
                Assert.True(length <= start.Length || reading.Notices is ["a.pcap: the file is cut short after frame 1; all before that was read."]);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Damaged))]
    public void Damage_is_an_error_that_names_its_byte_after_all_that_came_before(byte[] capture, string message)
    {
        var reading = CaptureReading.Of(capture);

        Assert.Single(reading.Rows(TickKind.Trade));
        Assert.Contains(message, reading.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Frames_that_cannot_be_used_are_reported()
    {
        var fragment = Frame(Payload).With(14 + 6, 0x20);
        var reading = CaptureReading.Of(Pcap(Frame(Payload)[..60], fragment), new CaptureWriter().PcapHeader(linkType: 105).Record(Payload).Bytes);

        Assert.Equal(
            [
                "a.pcap: some frames hold only part of a datagram (skipped: 2). Capture whole frames, as tcpdump -s 0 does.",
                "a.pcap: no frame holds CME MDP 3.0 over UDP (frames: 2, UDP: 0).",
                "b.pcap: link type 105 is not supported (frames skipped: 1). Capture from Ethernet or from \"any\".",
                "b.pcap: no frame holds CME MDP 3.0 over UDP (frames: 1, UDP: 0).",
            ],
            reading.Notices);
    }

    [Fact]
    public void Frames_that_straddle_the_readers_buffers_are_whole()
    {
        var frames = Enumerable.Range(1, 3000)
            .Select(sequence => (byte[])[.. Frame(Trade((uint)sequence)), .. new byte[sequence == 9 ? 300_000 : sequence % 97]]);

        var prices = CaptureReading.Of(Pcap([.. frames])).Inputs.Where(input => input.Kind == InputKind.Tick).Select(input => input.Tick.Price);

        Assert.Equal(Enumerable.Range(1, 3000).Select(sequence => Price.FromDecimal(sequence)), prices);
    }

    private static CaptureWriter Pcapng() => new CaptureWriter().Section().Interface().Enhanced(Frame(Payload));

    private static CaptureFile Open(byte[] bytes) => new(new MemoryStream(bytes), "a.pcap");

    private static List<Timestamp> Times(byte[] capture)
    {
        using var file = Open(capture);
        var times = new List<Timestamp>();
        while (file.MoveNext())
        {
            Assert.Equal(Payload, file.Current.Payload.ToArray());
            times.Add(file.Time);
        }

        return times;
    }
}
