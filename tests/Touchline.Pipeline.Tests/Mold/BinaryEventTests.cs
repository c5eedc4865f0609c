using Touchline.Client;
using Touchline.Engine;
using Touchline.Pipeline.Mold;

namespace Touchline.Pipeline.Tests.Mold;

public sealed class BinaryEventTests
{
    private const string Name = "4555522f55534400" + "0000000000000000" + "0000000000000000";

    // The offsets are those of docs/binary-events.md.
    [Theory]
    [InlineData(1, 0, "0104050001010400" + "0100000000000000")]
    [InlineData(1, 24, Name + "c0b2625200000000")]
    [InlineData(1, 56, "c0b2625200000000" + "002be05300000000")]
    [InlineData(1, 80, "a086010000000000" + "10270000" + "c4090000" + "02000000" + "01040100" + "0100000000000000" + "a861000000000000")]
    [InlineData(2, 56, "1c150300" + "75150300" + "00")]
    [InlineData(3, 56, "7e010000" + "70110100" + "03000000")]
    [InlineData(5, 0, "0101050100000000" + "0500000000000000")]
    [InlineData(5, 56, "19000000" + "00000000")]
    public void The_layout_is_as_published(int seq, int offset, string hex) =>
        Assert.Equal(hex, Convert.ToHexStringLower(Encode(Samples.Event(seq)), offset, hex.Length / 2));

    [Fact]
    public void Times_are_nanoseconds_since_1970()
    {
        var message = Encode(Samples.Event(1));
        Assert.Equal((1_399_240_801_000_000_000, 1_399_662_000_000_000_000), (BitConverter.ToInt64(message, 16), BitConverter.ToInt64(message, 72)));
    }

    [Fact]
    public void Every_shape_comes_back_as_it_was()
    {
        for (var seq = 1; seq <= 5; seq++)
        {
            Assert.True(BinaryEvent.TryRead([.. Encode(Samples.Event(seq)), 1, 2, 3], out var read));
            Assert.Equal(Samples.Json(Samples.Event(seq)), Samples.Json(read));
            Assert.Equal(Encode(Samples.Event(seq)), Encode(read));
        }
    }

    [Fact]
    public void A_short_message_or_another_version_is_not_read()
    {
        var message = Encode(Samples.Event(1));
        Assert.False(BinaryEvent.TryRead(message.AsSpan(0, BinaryEvent.Size - 1), out _));
        message[0] = 2;
        Assert.False(BinaryEvent.TryRead(message, out _));
    }

    [Fact]
    public void Mutated_packets_never_fault_the_sequencer_or_the_printer()
    {
        var random = new Random(5);
        var session = MoldHeader.SessionOf(7);
        var (packet, sequencer, taken) = (new MoldPacket(session), new MoldSequencer(1, session), 0);
        for (var round = 0; round < 20_000; round++)
        {
            packet.Add(Samples.Event(sequencer.NextSeq));
            packet.Add(Samples.Event(sequencer.NextSeq + 1));
            var bytes = packet.Take().ToArray();
            for (var flips = random.Next(1, 6); flips > 0; flips--)
            {
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            }

            _ = sequencer.Accept(bytes.AsSpan(0, random.Next(4) == 0 ? random.Next(bytes.Length) : bytes.Length), out _);
            while (sequencer.TryTake(out var read))
            {
                Assert.StartsWith($"{{\"{(read.Type == EventType.Indicative ? "type\"" : $"seq\":{taken + 1},")}", Samples.Json(read));
                taken++;
            }
        }

        Assert.InRange(taken, 1_000, 39_000);
    }

    private static byte[] Encode(EngineEvent engineEvent)
    {
        var message = new byte[BinaryEvent.Size];
        message.AsSpan().Fill(0xEE);
        BinaryEvent.Write(message, engineEvent);
        return message;
    }
}
