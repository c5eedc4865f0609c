using Touchline.Market;

namespace Touchline.Simulation.Exchange;

/// <summary>The packets that TCP replay can still send: those of the last 24 hours of sending time, within a bound on memory.</summary>
internal sealed class PacketStore
{
    private const long MaxBytes = 256 << 20;
    private const int OverheadBytes = 100;

    private readonly Lock _gate = new();
    private readonly Dictionary<uint, byte[]> _packets = [];
    private readonly Queue<(uint Sequence, Timestamp Sent, int Bytes)> _oldestFirst = new();
    private long _bytes;

    public void Add(uint sequence, Timestamp sent, ReadOnlySpan<byte> packet)
    {
        lock (_gate)
        {
            _packets[sequence] = packet.ToArray();
            _oldestFirst.Enqueue((sequence, sent, packet.Length + OverheadBytes));
            _bytes += packet.Length + OverheadBytes;
            while (_bytes > MaxBytes || sent - _oldestFirst.Peek().Sent > Timestamp.NanosPerDay)
            {
                var oldest = _oldestFirst.Dequeue();
                _packets.Remove(oldest.Sequence);
                _bytes -= oldest.Bytes;
            }
        }
    }

    public byte[]? Find(uint sequence)
    {
        lock (_gate)
        {
            return _packets.GetValueOrDefault(sequence);
        }
    }
}
