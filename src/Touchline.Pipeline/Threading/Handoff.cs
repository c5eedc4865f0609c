using Disruptor;

namespace Touchline.Pipeline.Threading;

/// <summary>A ring of reusable slots from one thread to another, in which neither ever waits.</summary>
internal sealed class Handoff<TSlot>
    where TSlot : class, new()
{
    private readonly RingBuffer<TSlot> _slots;
    private readonly Sequence _consumed = new();
    private long _claimed;

    /// <param name="size">A power of two.</param>
    public Handoff(int size)
    {
        _slots = RingBuffer<TSlot>.CreateSingleProducer(() => new TSlot(), size, new BusySpinWaitStrategy());
        _slots.AddGatingSequences(_consumed);
    }

    /// <summary>The consumer's next slot; null when there is none.</summary>
    public TSlot? Oldest => _consumed.Value < _slots.Cursor ? _slots[_consumed.Value + 1] : null;

    /// <summary>A slot for the producer to fill and publish; null when the ring is full.</summary>
    public TSlot? TryClaim() => _slots.TryNext(out _claimed) ? _slots[_claimed] : null;

    public void Publish() => _slots.Publish(_claimed);

    /// <summary>Hands <see cref="Oldest"/> back to the producer.</summary>
    public void Release() => _consumed.SetValue(_consumed.Value + 1);
}
