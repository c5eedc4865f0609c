using System.Buffers;
using System.Buffers.Binary;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Market;
using Touchline.Platform.Network;

namespace Touchline.Fuzz.Targets;

/// <summary>The parsers of what arrives on a socket.</summary>
internal static class FeedTargets
{
    public const ushort Channel = 382;

    public static Timestamp Start => Timestamp.FromUnixSeconds(1_600_000_000);

    /// <summary>Small tables make each run cheap, and their limits reachable.</summary>
    public static FeedSettings Small => new() { MaxInstruments = 64, GapDistance = 16, ReplayBacklog = 16 };

    /// <summary>Each datagram follows a byte for its line, a byte of milliseconds since the last, and two bytes of length.</summary>
    public static void HandleDatagrams(byte[] bytes)
    {
        var handler = new FeedHandler(Small with
        {
            Clock = bytes.Length % 2 == 0 ? FeedClock.Feed : FeedClock.System,
            CountFills = bytes.Length % 3 == 0,
            Channels = [new ChannelSettings(Channel, HasBothLines: true, HasReplay: true)],
        });
        var (checks, now, lines) = (new InputChecks(), Start, Enum.GetValues<FeedLine>());
        for (var rest = bytes.AsSpan(); rest.Length >= 4;)
        {
            var length = Math.Min(BinaryPrimitives.ReadUInt16LittleEndian(rest[2..]), rest.Length - 4);
            now = now.AddNanos(rest[1] * Timestamp.NanosPerMillisecond);
            handler.Poll(now, ref checks);
            handler.OnDatagram(Channel, lines[rest[0] % lines.Length], rest.Slice(4, length), now, ref checks);
            if (rest[0] >= 0x80 && handler.TryTakeReplayRequest(out var request))
            {
                handler.OnReplayEnded(request);
            }

            rest = rest[(4 + length)..];
        }

        handler.Drain(ref checks);
    }

    public static void OpenPacket(byte[] bytes)
    {
        var state = UdpPacket.Open(bytes, isVerified: bytes is [_, 1, ..], out var payload);
        InputChecks.Require(state == PacketState.Whole ? payload.Length <= bytes.Length - 28 : payload.IsEmpty, "only a whole packet has a datagram");
    }

    /// <summary>Both sides of a TCP replay: the client's FIX requests, and the framed packets of the reply.</summary>
    public static void ReadReplay(byte[] bytes)
    {
        for (var rest = bytes.AsSpan(); FixRequest.Measure(rest) is > 0 and var length; rest = rest[length..])
        {
            _ = FixRequest.Parse(rest[..length]);
        }

        var stream = new ReadOnlySequence<byte>(bytes);
        for (var before = stream.Length; ReplayFrames.TryRead(ref stream, out _); before = stream.Length)
        {
            InputChecks.Require(stream.Length < before, "a frame takes some bytes");
        }
    }
}
