using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>A channel's latest trade entries, against which a bust or a resent message is checked. Those are rare, so a scan serves them.</summary>
internal sealed class TradeHistory
{
    public const int Capacity = 1 << 14;

    private readonly Entry[] _entries = GC.AllocateUninitializedArray<Entry>(Capacity);
    private long _count;

    public bool HasDroppedAny => _count > Capacity;

    public void Add(int securityId, in Tick tick) =>
        _entries[_count++ & (Capacity - 1)] = new Entry(securityId, (uint)tick.TradeId, tick.Kind, tick.Time, tick.Price, tick.Size);

    /// <summary>Whether the same entry has been seen. Without a trade id, its time and size must match too.</summary>
    public bool Contains(int securityId, in Tick tick)
    {
        foreach (ref readonly var entry in _entries.AsSpan(0, (int)Math.Min(_count, Capacity)))
        {
            if (entry.SecurityId == securityId && entry.TradeId == tick.TradeId && entry.Kind == tick.Kind && entry.Price == tick.Price
                && (tick.TradeId != 0 || (entry.Time == tick.Time && entry.Size == tick.Size)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Finds what stands of a trade after its corrections and busts so far.</summary>
    public bool TryFindStanding(int securityId, long tradeId, out Price price, out long size)
    {
        (price, size) = (Price.None, 0);
        var isFound = false;
        for (var i = Math.Max(_count - Capacity, 0); i < _count; i++)
        {
            ref readonly var entry = ref _entries[i & (Capacity - 1)];
            if (entry.TradeId == tradeId && entry.SecurityId == securityId)
            {
                isFound |= entry.Kind == TickKind.Trade;
                (price, size) = entry.Kind == TickKind.Bust ? (price, entry.Size == 0 ? 0 : Math.Max(size - entry.Size, 0)) : (entry.Price, entry.Size);
            }
        }

        return isFound;
    }

    private readonly record struct Entry(int SecurityId, uint TradeId, TickKind Kind, Timestamp Time, Price Price, long Size);
}
