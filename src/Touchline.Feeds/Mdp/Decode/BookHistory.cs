using Touchline.Feeds.Mdp.Wire;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>The latest book changes of a channel, kept while it recovers, to bring a snapshot up to date.</summary>
internal sealed class BookHistory
{
    public const int Capacity = 1 << 15;

    private readonly Entry[] _entries = GC.AllocateUninitializedArray<Entry>(Capacity);
    private long _count;

    /// <summary>Every change after this packet is here.</summary>
    private uint _wholeAfter;

    public bool IsRecording { get; private set; }

    public void Start(uint lastPacket) => (IsRecording, _wholeAfter, _count) = (true, lastPacket, 0);

    public void Stop() => IsRecording = false;

    public bool HasAllAfter(uint packet) => IsRecording && packet >= _wholeAfter;

    public void Add(uint packet, int instrument, BookChange change)
    {
        ref var entry = ref _entries[_count % Capacity];
        if (_count++ >= Capacity)
        {
            _wholeAfter = entry.Packet;
        }

        entry = new Entry(packet, instrument, change);
    }

    /// <summary>The changes that came after a packet, oldest first.</summary>
    public Enumerator After(uint packet)
    {
        var first = _count;
        while (first > Math.Max(_count - Capacity, 0) && _entries[(first - 1) % Capacity].Packet > packet)
        {
            first--;
        }

        return new Enumerator(this, first);
    }

    public readonly record struct Entry(uint Packet, int Instrument, BookChange Change);

    public struct Enumerator(BookHistory history, long first)
    {
        private long _index = first - 1;

        public readonly ref readonly Entry Current => ref history._entries[_index % Capacity];

        public readonly Enumerator GetEnumerator() => this;

        public bool MoveNext() => ++_index < history._count;
    }
}
