using System.Runtime.InteropServices;

namespace Touchline.Pipeline.Stages;

/// <summary>
/// A queue of events from one thread to another, in which neither ever waits. It is made of chunks that are used again once they have
/// been read, so it takes more than its first megabytes of memory only while the reader lags.
/// </summary>
internal sealed unsafe class EventBacklog : IDisposable
{
    public const int ChunkEvents = 1024;

    private const int ResidentChunks = 16;

    private readonly EventSlot* _memory;

    /// <summary>Where in memory each chunk of the queue lies, by its number modulo the most chunks.</summary>
    private readonly int[] _places;
    private EventSlot* _writing;
    private int _placesUsed;
    private long _chunksReused;
    private long _written, _published, _read;

    /// <param name="capacity">The most events held, in whole chunks.</param>
    public EventBacklog(int capacity)
    {
        _places = new int[capacity / ChunkEvents];
        _memory = (EventSlot*)NativeMemory.AlignedAlloc((nuint)capacity * (nuint)sizeof(EventSlot), alignment: 64);
        NativeMemory.Clear(_memory, (nuint)(Math.Min(_places.Length, ResidentChunks) * ChunkEvents * sizeof(EventSlot)));
    }

    public bool IsEmpty => Volatile.Read(ref _published) == Volatile.Read(ref _read);

    /// <summary>Adds an event, unless the queue is full. The reader sees it after <see cref="Publish"/>.</summary>
    public bool TryAdd(in EventSlot slot)
    {
        var offset = _written % ChunkEvents;
        if (offset == 0 && !TryStartChunk())
        {
            return false;
        }

        _writing[offset] = slot;
        _written++;
        return true;
    }

    public void Publish() => Volatile.Write(ref _published, _written);

    /// <summary>Some of the oldest events; none only if the queue is empty.</summary>
    public ReadOnlySpan<EventSlot> Peek(int most)
    {
        var offset = (int)(_read % ChunkEvents);
        var count = (int)Math.Min(Volatile.Read(ref _published) - _read, Math.Min(most, ChunkEvents - offset));
        return new(_memory + ((long)PlaceOf(_read / ChunkEvents) * ChunkEvents) + offset, count);
    }

    public void Release(int count) => Volatile.Write(ref _read, _read + count);

    public void Dispose() => NativeMemory.AlignedFree(_memory);

    private ref int PlaceOf(long chunk) => ref _places[chunk % _places.Length];

    private bool TryStartChunk()
    {
        var canReuse = _chunksReused < Volatile.Read(ref _read) / ChunkEvents;
        if (!canReuse && _placesUsed == _places.Length)
        {
            return false;
        }

        var place = canReuse ? PlaceOf(_chunksReused++) : _placesUsed++;
        PlaceOf(_written / ChunkEvents) = place;
        _writing = _memory + ((long)place * ChunkEvents);
        return true;
    }
}
