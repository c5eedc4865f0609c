using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Disruptor;

namespace Touchline.Pipeline.Threading;

/// <summary>
/// A Disruptor ring of structs from one stage to the next. The consumer is driven by hand, because Disruptor's own handlers
/// own their threads, cannot be pinned, and leave the producer spinning for ever when they throw.
/// </summary>
internal sealed unsafe class Ring<TSlot> : IDisposable
    where TSlot : unmanaged
{
    private const int CacheLine = 64;

    private readonly UnmanagedRingBuffer<TSlot> _slots;
    private readonly Sequence _consumed = new();
    private readonly void* _memory;
    private Stage _producer = null!, _consumer = null!;
    private ProducerState _own = new() { Claimed = Sequence.InitialCursorValue, Published = Sequence.InitialCursorValue };

    /// <param name="size">A power of two.</param>
    public Ring(int size)
    {
        var bytes = (nuint)size * (nuint)sizeof(TSlot);
        _memory = NativeMemory.AlignedAlloc(bytes, CacheLine);

        // Touching every page now spares the first lap its page faults.
        NativeMemory.Clear(_memory, bytes);
        _slots = new UnmanagedRingBuffer<TSlot>((nint)_memory, sizeof(TSlot), new SingleProducerSequencer(size, new BusySpinWaitStrategy()));
        _slots.AddGatingSequences(_consumed);
    }

    /// <summary>How often the producer found the ring full and was held back.</summary>
    public long TimesFull => _own.TimesFull;

    /// <summary>The slots that the consumer has not yet released. There are none when the first is past the last.</summary>
    public (long First, long Last) Waiting => (_consumed.Value + 1, _slots.Cursor);

    /// <summary>Whether the consumer has a slot to take, or the end to see.</summary>
    public bool HasNews => _producer.IsDone || _consumed.Value < _slots.Cursor;

    /// <summary>Whether the producer is done and the consumer has had all that it published.</summary>
    public bool IsExhausted => _producer.IsDone && _consumed.Value == _slots.Cursor;

    public ref TSlot this[long sequence] => ref _slots[sequence];

    public void Connect(Stage producer, Stage consumer) => (_producer, _consumer) = (producer, consumer);

    /// <summary>The next slot to fill. A full ring holds the producer here; nothing is dropped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TSlot Claim()
    {
        if (!_slots.TryNext(out var sequence))
        {
            sequence = WaitForRoom();
        }

        _own.Claimed = sequence;
        return ref _slots[sequence];
    }

    /// <summary>Shows the consumer every slot claimed so far, at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Publish()
    {
        if (_own.Published == _own.Claimed)
        {
            return;
        }

        _slots.Publish(_own.Published = _own.Claimed);
        if (_consumer.Worker != _producer.Worker)
        {
            _consumer.Worker.Wake();
        }
    }

    /// <summary>Hands the slots up to this one back to the producer.</summary>
    public void Release(long sequence) => _consumed.SetValue(sequence);

    public void Dispose() => NativeMemory.AlignedFree(_memory);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private long WaitForRoom()
    {
        _own.TimesFull++;

        // What the producer has not published stays together, unless it alone fills the ring.
        if (_own.Claimed - _own.Published == _slots.BufferSize)
        {
            Publish();
        }

        long sequence;
        while (!_slots.TryNext(out sequence))
        {
            if (_consumer.IsDone)
            {
                throw new IOException($"the {_consumer.Name} stage has stopped.");
            }

            _producer.Worker.WaitForStagesAfter(_producer);
        }

        return sequence;
    }
}

/// <summary>What only a ring's producer writes, kept off the cache lines that its consumer reads.</summary>
[StructLayout(LayoutKind.Explicit, Size = 152)]
internal struct ProducerState
{
    [FieldOffset(64)] public long Claimed;
    [FieldOffset(72)] public long Published;
    [FieldOffset(80)] public long TimesFull;
}
