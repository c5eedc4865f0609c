namespace Touchline.Simulation.Exchange;

/// <summary>A line that drops, duplicates, reorders and delays packets. It has no clock: time is whatever nanoseconds its caller counts.</summary>
/// <param name="faults">What goes wrong.</param>
/// <param name="seed">Decides the fate of the first, second and every later packet, whenever they are sent.</param>
/// <param name="deliver">Takes each packet that comes out. The bytes are valid only during the call.</param>
internal sealed class FaultyLine(LineFaults faults, int seed, Action<ReadOnlySpan<byte>> deliver)
{
    private readonly Random _random = new(seed);
    private readonly PriorityQueue<byte[], (long Due, long Order)> _held = new();
    private long _order;

    public long Dropped { get; private set; }

    /// <summary>When the next packet that is held back comes out; <see cref="long.MaxValue"/> when none is.</summary>
    public long NextDue => _held.TryPeek(out _, out var place) ? place.Due : long.MaxValue;

    public void Send(ReadOnlySpan<byte> packet, long now)
    {
        Release(now);
        var copies = Happens(faults.Drop) ? 0 : Happens(faults.Duplicate) ? 2 : 1;
        Dropped += copies == 0 ? 1 : 0;
        for (var copy = 0; copy < copies; copy++)
        {
            var delay = faults.DelayNanos + (Happens(faults.Reorder) ? 1 + _random.NextInt64(faults.ReorderNanos) : 0);
            if (delay == 0)
            {
                deliver(packet);
            }
            else
            {
                _held.Enqueue(packet.ToArray(), (now + delay, _order++));
            }
        }
    }

    /// <summary>Delivers the packets that are due.</summary>
    public void Release(long now)
    {
        while (_held.Count > 0 && NextDue <= now)
        {
            deliver(_held.Dequeue());
        }
    }

    private bool Happens(double chance) => chance > 0 && _random.NextDouble() < chance;
}
