namespace Touchline.Engine.Windows;

// Busts and corrections are rare, so a pass over the samples serves them. Where fills are counted, several samples share one trade's id.
internal sealed partial class SampleWindow
{
    /// <summary>Whether a trade is in the window, or among the samples that a bust could bring back.</summary>
    public bool Holds(long tradeId)
    {
        for (var position = -_queue.Retired; position < Count; position++)
        {
            if (_queue[position].Sample.TradeId == tradeId)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Takes out a busted trade, if it is still held. Where fewer than N remain, the samples before them come back.</summary>
    /// <returns>Whether the trade was in the window.</returns>
    public bool Remove(long tradeId)
    {
        if (tradeId == 0)
        {
            return false;
        }

        var before = Count;
        for (var position = 0; position < before; position++)
        {
            if (_queue[position].Sample.TradeId == tradeId)
            {
                _sorted.Remove(_queue[position].Level);
            }
        }

        _queue.RemoveAll(tradeId);
        var wasInWindow = Count < before;
        while (Count < _minimum && _queue.Retired > 0)
        {
            _queue.Recall();
            _queue[0].Level = _sorted.Add(this[0].Value, Count);
        }

        return wasInWindow;
    }

    /// <summary>Gives a corrected trade its new value, if it is still held. It keeps its time.</summary>
    /// <returns>Whether the trade is in the window.</returns>
    public bool Replace(long tradeId, long value)
    {
        var isInWindow = false;
        for (var position = -_queue.Retired; position < Count && tradeId != 0; position++)
        {
            ref var queued = ref _queue[position];
            if (queued.Sample.TradeId != tradeId)
            {
                continue;
            }

            if (position >= 0)
            {
                _sorted.Remove(queued.Level);
                (queued.Level, isInWindow) = (_sorted.Add(value, Count), true);
            }

            queued.Sample = queued.Sample with { Value = value };
        }

        return isInWindow;
    }
}
