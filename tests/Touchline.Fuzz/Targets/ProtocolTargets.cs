using System.Text;
using Touchline.Client;
using Touchline.Engine;
using Touchline.Gateway.Access;
using Touchline.Market;

namespace Touchline.Fuzz.Targets;

/// <summary>What a subscriber and the venue receive from the network.</summary>
internal static class ProtocolTargets
{
    private const int LongestMessage = 512;

    /// <summary>Packets, each after two bytes of length: events out of order, a heartbeat, and the end of the session.</summary>
    public static IEnumerable<byte[]> MoldPackets()
    {
        var (packet, bytes) = (new MoldPacket(MoldHeader.SessionOf(7)), new List<byte>());
        void Add(ReadOnlySpan<byte> datagram) => bytes.AddRange([.. BitConverter.GetBytes((ushort)datagram.Length), .. datagram]);
        var contract = new Contract { Kind = ContractKind.TouchBracket, Floor = new(1), Ceiling = new(2), Expires = Timestamp.FromUnixSeconds(1_600_000_000) };
        foreach (var (seq, type) in new[] { (1, EventType.Index), (3, EventType.Touched), (2, EventType.Settled) })
        {
            packet.Add(new EngineEvent { Type = type, Seq = seq, Underlying = new("CL"), Value = new(3), Contract = contract });
            Add(packet.Take());
        }

        Add(packet.Signal(nextSeq: 6, MoldHeader.Heartbeat));
        Add(packet.Signal(nextSeq: 6, MoldHeader.EndOfSession));
        return [[.. bytes]];
    }

    public static void Subscribe(byte[] bytes)
    {
        var (sequencer, last) = (new MoldSequencer(from: 0, session: default), 0L);
        for (var rest = bytes.AsSpan(); rest.Length > sizeof(ushort);)
        {
            var length = Math.Min(BitConverter.ToUInt16(rest), rest.Length - sizeof(ushort));
            sequencer.Accept(rest.Slice(sizeof(ushort), length), out _);
            rest = rest[(sizeof(ushort) + length)..];
            InputChecks.Require(!(rest.IsEmpty && sequencer.HasHole) || sequencer.Skip(sequencer.SentUpTo) > 0, "a hole can be skipped");
            while (sequencer.TryTake(out var heard))
            {
                InputChecks.Require(heard.Seq > last, "events come in order, once each");
                _ = (last = heard.Seq, Output.EventWriter.ToJson(heard));
            }
        }
    }

    public static IEnumerable<byte[]> FixStreams() =>
        [Encoding.Latin1.GetBytes($"{Frame("35=A|34=1|49=M|95=3|96=a|b|108=30|")}\r\n{Frame("35=D|34=2|11=a|44=50.25|")}junk{Frame("35=0|")}")];

    /// <summary>The same bytes must give the same messages, however they are cut into reads.</summary>
    public static void FrameFix(byte[] bytes) => InputChecks.Require(
        Messages(new MemoryStream(bytes)).Zip(Messages(new Trickle(bytes))).All(pair => pair.First == pair.Second), "framing does not depend on the reads");

    private static string Frame(string body)
    {
        var start = $"8=FIX.4.4|9={body.Length}|{body}".Replace('|', FixFrames.Soh);
        return $"{start}10={start.Sum(character => character) % 256:000}{FixFrames.Soh}";
    }

    /// <summary>The messages and then null; or those before one that is too long, since that ends a connection.</summary>
    private static List<string?> Messages(Stream stream)
    {
        var (frames, messages) = (new FixFrames(stream), new List<string?>());
        try
        {
            while (frames.Read(LongestMessage, garbled: _ => { }, default).AsTask().GetAwaiter().GetResult() is { } message)
            {
                InputChecks.Require(message[^1] == FixFrames.Soh && message.Length <= LongestMessage, "a message is whole, and within the limit");
                messages.Add(message);
            }

            messages.Add(null);
        }
        catch (InvalidDataException)
        {
        }

        return messages;
    }

    private sealed class Trickle(byte[] bytes) : MemoryStream(bytes)
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            base.ReadAsync(buffer[..Math.Min(3, buffer.Length)], cancellationToken);
    }
}
