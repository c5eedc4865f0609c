using System.Buffers;
using System.Buffers.Binary;

namespace Touchline.Feeds.Mdp.Replay;

/// <summary>What the server of TCP replay sends: ordinary packets, each after its length in two little-endian bytes.</summary>
internal static class ReplayFrames
{
    public static void Write(IBufferWriter<byte> stream, ReadOnlySpan<byte> packet)
    {
        BinaryPrimitives.WriteUInt16LittleEndian(stream.GetSpan(sizeof(ushort)), (ushort)packet.Length);
        stream.Advance(sizeof(ushort));
        stream.Write(packet);
    }

    /// <summary>Takes the first packet off the bytes, if all of it has arrived.</summary>
    public static bool TryRead(ref ReadOnlySequence<byte> bytes, out ReadOnlySequence<byte> packet)
    {
        packet = default;
        var reader = new SequenceReader<byte>(bytes);
        if (!reader.TryReadLittleEndian(out short length) || !reader.TryReadExact((ushort)length, out packet))
        {
            return false;
        }

        bytes = reader.UnreadSequence;
        return true;
    }
}
