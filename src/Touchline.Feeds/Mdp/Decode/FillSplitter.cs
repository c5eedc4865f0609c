using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>
/// Splits each price level of a trade summary into its fills. The summary lists all its levels and then their orders, over as many packets
/// as it needs. A level's fills always add up to its size: the aggressor and an auction's second side are left out, and whatever traded
/// against implied orders, which are not listed, is one more fill.
/// </summary>
internal sealed class FillSplitter(ushort channel)
{
    /// <summary>Past this many waiting levels, the oldest goes out whole.</summary>
    private const int MaxOpenLevels = 1024;

    private readonly Queue<Level> _levels = new(MaxOpenLevels);

    /// <summary>How many orders of the oldest level have come.</summary>
    private int _orders;

    /// <summary>How much of the oldest level has gone out.</summary>
    private long _filled;

    public bool HasOpenLevels => _levels.Count > 0;

    /// <summary>A level that gives no tick still owns its order entries.</summary>
    public void AddLevel<TSink>(Tick? trade, in TradeEntry entry, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_levels.Count == MaxOpenLevels)
        {
            CloseOldest(ref sink);
        }

        _levels.Enqueue(new Level(trade, entry.Orders, entry.HasAggressor));
    }

    public void AddOrders<TSink>(Group orders, ref TSink sink)
        where TSink : struct, IInputSink
    {
        for (var next = 0; _levels.TryPeek(out var level);)
        {
            if (_orders == level.Orders)
            {
                CloseOldest(ref sink);
            }
            else if (next < orders.Count)
            {
                AddOrder(level, TradeEntry.OrderQuantity(orders[next++]), ref sink);
            }
            else
            {
                return;
            }
        }
    }

    /// <summary>No more orders will come.</summary>
    public void Close<TSink>(ref TSink sink)
        where TSink : struct, IInputSink
    {
        while (HasOpenLevels)
        {
            CloseOldest(ref sink);
        }
    }

    public void Clear()
    {
        _levels.Clear();
        (_orders, _filled) = (0, 0);
    }

    private void AddOrder<TSink>(in Level level, int quantity, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var isFirst = _orders++ == 0;
        if (level.Trade is not { Kind: TickKind.Trade } trade || (isFirst && (level.HasAggressor || quantity >= trade.Size)))
        {
            return;
        }

        if (Math.Min(quantity, trade.Size - _filled) is > 0 and var size)
        {
            _filled += size;
            sink.Accept(new Input(trade with { Size = size }, channel));
        }
    }

    private void CloseOldest<TSink>(ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_levels.Dequeue().Trade is { } trade && (_filled == 0 || _filled < trade.Size))
        {
            sink.Accept(new Input(trade with { Size = trade.Size - _filled }, channel));
        }

        (_orders, _filled) = (0, 0);
    }

    private readonly record struct Level(Tick? Trade, int Orders, bool HasAggressor);
}
