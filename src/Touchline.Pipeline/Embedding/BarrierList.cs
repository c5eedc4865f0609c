using Touchline.Engine;
using Touchline.Engine.Storage;
using Touchline.Market;

namespace Touchline.Pipeline.Embedding;

/// <summary>A handler's barriers on one underlying, oldest first. A value that reaches none costs two comparisons, however many there are.</summary>
internal sealed class BarrierList
{
    private readonly NativeList<PriceBarrier> _barriers = new();

    /// <summary>No barrier lies between these. A removal leaves them as they are until a value next passes one.</summary>
    private long _highestFloor = long.MinValue, _lowestCeiling = long.MaxValue;

    public bool IsEmpty => _barriers.Count == 0;

    public bool MayBeReachedBy(Price value) => value.Nanos <= _highestFloor || value.Nanos >= _lowestCeiling;

    public void Add(in PriceBarrier barrier)
    {
        _barriers.Add(barrier);
        Narrow(barrier);
    }

    public bool Remove(long id)
    {
        for (var at = 0; at < _barriers.Count; at++)
        {
            if (_barriers.Items[at].Id == id)
            {
                RemoveAt(at);
                return true;
            }
        }

        return false;
    }

    /// <summary>Removes the oldest barrier that a value reaches, among those with an id up to <paramref name="lastId"/>.</summary>
    public bool TryTakeReached(Price value, long lastId, out PriceBarrier barrier)
    {
        for (var at = 0; at < _barriers.Count; at++)
        {
            barrier = _barriers.Items[at];
            if (barrier.Id <= lastId && (barrier.Side == BarrierSide.Floor ? value <= barrier.Level : value >= barrier.Level))
            {
                RemoveAt(at);
                return true;
            }
        }

        (_highestFloor, _lowestCeiling, barrier) = (long.MinValue, long.MaxValue, default);
        foreach (ref readonly var left in _barriers.Items)
        {
            Narrow(left);
        }

        return false;
    }

    private void RemoveAt(int at)
    {
        _barriers.Items[(at + 1)..].CopyTo(_barriers.Items[at..]);
        _barriers.Resize(_barriers.Count - 1);
    }

    private void Narrow(in PriceBarrier barrier)
    {
        if (barrier.Side == BarrierSide.Floor)
        {
            _highestFloor = Math.Max(_highestFloor, barrier.Level.Nanos);
        }
        else
        {
            _lowestCeiling = Math.Min(_lowestCeiling, barrier.Level.Nanos);
        }
    }
}
