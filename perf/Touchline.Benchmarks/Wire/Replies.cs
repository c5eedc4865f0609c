using Touchline.Client;
using Touchline.Engine;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;
using Touchline.Pipeline.Mold;

namespace Touchline.Benchmarks.Wire;

/// <summary>Reads what came back to <c>send.c</c>. The kernel stamped it, so these latencies owe nothing to the receiver's own account.</summary>
internal static class Replies
{
    public static Trigger[] Echoes(string path) => [.. Read(path).Select(reply => new Trigger(new Packet(reply.Bytes).SendingTime, reply.Arrived))];

    public static Trigger[] Alerts(string path) =>
    [
        .. from reply in Read(path)
           from block in reply.Bytes.Skip(MoldHeader.Size).Chunk(MoldPacket.BlockSize)
           let alert = BinaryEvent.TryRead(block.AsSpan(sizeof(ushort)), out var read) ? read : default
           where alert.Type == EventType.Alert
           select new Trigger(alert.Time, reply.Arrived),
    ];

    private static IEnumerable<(Timestamp Arrived, byte[] Bytes)> Read(string path)
    {
        using var reader = new BinaryReader(File.OpenRead(path));
        for (var length = reader.BaseStream.Length; reader.BaseStream.Position < length;)
        {
            yield return (new Timestamp(reader.ReadInt64()), reader.ReadBytes(reader.ReadUInt16()));
        }
    }
}
