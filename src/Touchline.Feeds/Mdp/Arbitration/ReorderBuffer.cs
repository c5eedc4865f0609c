using System.Buffers.Binary;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>A packet that waits for an earlier one.</summary>
/// <param name="Position">The restart count in the high 32 bits, and its sequence number in the low 32.</param>
/// <param name="Sent">Its sending time.</param>
/// <param name="Arrived">When it came, by the caller's clock.</param>
/// <param name="DueThen">The position that was due when it came.</param>
/// <param name="Slot">Where its bytes are.</param>
/// <param name="Length">How many they are.</param>
internal readonly record struct HeldPacket(long Position, Timestamp Sent, Timestamp Arrived, long DueThen, int Slot, int Length);

/// <summary>Copies of the packets that came early, lowest first. Slots are reused, so memory is committed only for the deepest backlog.</summary>
internal sealed class ReorderBuffer(int capacity)
{
    private readonly byte[] _bytes = GC.AllocateUninitializedArray<byte>(checked(capacity * Packet.MaxLength));
    private readonly PriorityQueue<HeldPacket, long> _queue = new(capacity);
    private readonly Dictionary<long, Timestamp> _sendingTimes = new(capacity);
    private readonly Stack<int> _freeSlots = new(capacity);

    public int Count { get; private set; }

    public bool IsFull => Count == capacity;

    public HeldPacket First => _queue.Peek();

    public bool Contains(long position) => _sendingTimes.ContainsKey(position);

    public bool TryGetSendingTime(long position, out Timestamp sent) => _sendingTimes.TryGetValue(position, out sent);

    public void Add(long position, Packet packet, Timestamp sent, Timestamp now, long due)
    {
        var slot = _freeSlots.TryPop(out var free) ? free : Count;
        var copy = _bytes.AsSpan(slot * Packet.MaxLength, Packet.MaxLength);
        packet.Bytes.CopyTo(copy);
        BinaryPrimitives.WriteInt64LittleEndian(copy[Packet.SendingTimeOffset..], sent.UnixNanos);
        _queue.Enqueue(new HeldPacket(position, sent, now, due, slot, packet.Bytes.Length), position);
        _sendingTimes.Add(position, sent);
        Count++;
    }

    /// <summary>Removes the first packet. Its bytes last until another is added.</summary>
    public Packet TakeFirst()
    {
        var held = _queue.Dequeue();
        _sendingTimes.Remove(held.Position);
        _freeSlots.Push(held.Slot);
        Count--;
        return new Packet(_bytes.AsSpan(held.Slot * Packet.MaxLength, held.Length));
    }
}
