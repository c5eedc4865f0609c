namespace Touchline.Engine.Windows;

// Busts and corrections are rare and recent, so a search back from the newest sample serves them.
internal sealed partial class SampleWindow
{
    /// <summary>Takes out a busted trade, if it is still held. Where fewer than N remain, the sample before them comes back.</summary>
    /// <returns>Whether the samples in the window have changed.</returns>
    public bool Remove(long tradeId)
    {
        if (Find(tradeId) is not { } position)
        {
            return false;
        }

        if (position >= 0)
        {
            _sorted.Remove(_queue[position].Sample.Value, _queue[position].Level);
        }

        _queue.RemoveAt(position);
        if (Count < _minimum && _queue.Retired > 0)
        {
            _queue.Recall();
            _queue[0].Level = _sorted.Add(Oldest.Value, Count);
        }

        return position >= 0;
    }

    /// <summary>Gives a corrected trade its new value, if it is still held. It keeps its time.</summary>
    /// <returns>Whether the trade is in the window.</returns>
    public bool Replace(long tradeId, long value)
    {
        if (Find(tradeId) is not { } position)
        {
            return false;
        }

        ref var queued = ref _queue[position];
        if (position >= 0)
        {
            _sorted.Remove(queued.Sample.Value, queued.Level);
            queued.Level = _sorted.Add(value, Count);
        }

        queued.Sample = queued.Sample with { Value = value };
        GC.KeepAlive(this);
        return position >= 0;
    }

    private int? Find(long tradeId)
    {
        var first = -_queue.Retired;
        for (var position = Count - 1; position >= first && tradeId != 0; position--)
        {
            if (_queue[position].Sample.TradeId == tradeId)
            {
                return position;
            }
        }

        return null;
    }
}
