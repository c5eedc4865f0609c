namespace Touchline.Engine.Windows;

// Busts and corrections are rare, so a pass over the samples serves them. Where fills are counted, several samples share one trade's id.
internal sealed partial class SampleWindow
{
    /// <summary>Whether a trade is in the window, or among the samples that a bust could bring back.</summary>
    public bool Holds(long tradeId)
    {
        foreach (var (sample, _) in _queue.Kept)
        {
            if (sample.TradeId == tradeId)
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
        foreach (var (sample, level) in _queue.InWindow)
        {
            if (sample.TradeId == tradeId)
            {
                _sorted.Remove(level);
            }
        }

        _queue.RemoveAll(tradeId);
        var wasInWindow = Count < before;
        while (Count < _minimum && _queue.RetiredCount > 0)
        {
            _queue.Recall();
            _queue.Oldest.Level = _sorted.Add(_queue.Oldest.Sample.Value, Count);
        }

        return wasInWindow;
    }

    /// <summary>Gives a corrected trade its new value, if it is still held. It keeps its time.</summary>
    /// <returns>Whether the trade is in the window.</returns>
    public bool Replace(long tradeId, long value)
    {
        if (tradeId == 0)
        {
            return false;
        }

        var (isInWindow, position) = (false, -_queue.RetiredCount - 1);
        foreach (ref var queued in _queue.Kept)
        {
            position++;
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
