using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>The latest changes to a channel's unknown books, which bring a snapshot up to date.</summary>
internal sealed class BookHistory
{
    public const int Capacity = 1 << 15;

    private readonly Entry[] _entries = GC.AllocateUninitializedArray<Entry>(Capacity);
    private long _count;

    /// <summary>The last packet of which a change may be missing.</summary>
    private uint _lastIncomplete;

    public void Start(uint lastLost) => (_lastIncomplete, _count) = (lastLost, 0);

    /// <summary>Whether every change of a packet, and of all later ones, is here.</summary>
    public bool HasAllFrom(uint packet) => packet > _lastIncomplete;

    public void Add(in Entry change)
    {
        ref var entry = ref _entries[_count % Capacity];
        if (_count++ >= Capacity)
        {
            _lastIncomplete = entry.Packet;
        }

        entry = change;
    }

    /// <summary>The changes of a packet and of all later ones, oldest first.</summary>
    public Enumerator From(uint packet)
    {
        var first = _count;
        while (first > Math.Max(_count - Capacity, 0) && _entries[(first - 1) % Capacity].Packet >= packet)
        {
            first--;
        }

        return new Enumerator(this, first);
    }

    public readonly record struct Entry(uint Packet, int Instrument, uint RptSeq, Timestamp Time, BookChange Change);

    public struct Enumerator(BookHistory history, long first)
    {
        private long _index = first - 1;

        public readonly ref readonly Entry Current => ref history._entries[_index % Capacity];

        public readonly Enumerator GetEnumerator() => this;

        public bool MoveNext() => ++_index < history._count;
    }
}
