using Touchline.Market;

namespace Touchline.Venue;

/// <summary>The ladders of a book. Post-only orders have their own, so that another post-only order passes over them for nothing.</summary>
internal enum LadderKind : byte
{
    Bids,
    Offers,
    PostOnlyBids,
    PostOnlyOffers,

    /// <summary>Stops that a trade at or below their stop price triggers.</summary>
    FallingStops,

    /// <summary>Stops that a trade at or above their stop price triggers.</summary>
    RisingStops,
    None,
}

/// <summary>The queue of orders at one price.</summary>
internal struct Level
{
    /// <summary>None for the market-to-limit orders that wait for an uncross, which rank first.</summary>
    public Price Price;

    /// <summary>All lots, with those that icebergs hide.</summary>
    public long Quantity;

    public long Shown;
    public int Count;
    public int First;
    public int Last;
}

/// <summary>Price levels in order of rank, each a queue in order of arrival. It grows to its busiest size and then stays.</summary>
internal sealed class Ladder(LadderKind kind, OrderStore orders)
{
    private const long UnpricedKey = 2 * Price.Scale * Price.Scale;

    private readonly long _sign = kind is LadderKind.Bids or LadderKind.PostOnlyBids or LadderKind.FallingStops ? 1 : -1;

    // Keys rise towards the best price, so the busy end of the ladder is the cheap end of the arrays.
    private long[] _keys = [];

    // The level of each key. Levels never move; the entries past Count are the free ones.
    private int[] _ranked = [];
    private Level[] _levels = [];

    public int Count { get; private set; }

    /// <summary>A level by its rank: zero is the best.</summary>
    public ref readonly Level this[int rank] => ref _levels[_ranked[Count - 1 - rank]];

    /// <summary>The slot of the order that is first in line; zero when the ladder is empty.</summary>
    public int First => Count == 0 ? 0 : this[0].First;

    /// <summary>Whether the best level is as good as a price, or better. Any level is as good as no price.</summary>
    public bool Meets(Price price) => Count > 0 && (price.IsNone || _keys[Count - 1] >= price.Nanos * _sign);

    public void Append(int slot, Price price, Price tick)
    {
        var key = KeyOf(price);
        var at = Locate(key, tick);
        if (at < 0)
        {
            Insert(at = ~at, key, price);
        }

        ref var order = ref orders[slot];
        order.Ladder = kind;
        order.Level = _ranked[at];
        ref var level = ref _levels[order.Level];
        order.Previous = level.Last;
        order.Next = 0;
        (level.Last == 0 ? ref level.First : ref orders[level.Last].Next) = slot;
        level.Last = slot;
        level.Count++;
        level.Quantity += order.Terms.Quantity;
        level.Shown += order.Shown;
    }

    public void Remove(ref Order order)
    {
        ref var level = ref _levels[order.Level];
        (order.Previous == 0 ? ref level.First : ref orders[order.Previous].Next) = order.Next;
        (order.Next == 0 ? ref level.Last : ref orders[order.Next].Previous) = order.Previous;
        level.Quantity -= order.Terms.Quantity;
        level.Shown -= order.Shown;
        order.Ladder = LadderKind.None;
        if (--level.Count == 0)
        {
            Delete(KeyOf(level.Price));
        }
    }

    /// <summary>Changes an order's size where it stands.</summary>
    public void Resize(ref Order order, int quantity, int shown)
    {
        ref var level = ref _levels[order.Level];
        level.Quantity += quantity - order.Terms.Quantity;
        level.Shown += shown - order.Shown;
        order.Terms.Quantity = quantity;
        order.Shown = shown;
    }

    private long KeyOf(Price price) => price.IsNone ? UnpricedKey : price.Nanos * _sign;

    /// <summary>The index of a key, or the complement of where it belongs.</summary>
    private int Locate(long key, Price tick)
    {
        // A liquid book has a level at every tick, which puts a price at its distance from the best.
        var keys = _keys.AsSpan(0, Count);
        var guess = keys.IsEmpty ? -1 : keys.Length - 1 - ((keys[^1] - key) / tick.Nanos);
        return (ulong)guess < (ulong)keys.Length && keys[(int)guess] == key ? (int)guess : keys.BinarySearch(key);
    }

    private void Insert(int at, long key, Price price)
    {
        if (Count == _keys.Length)
        {
            Grow();
        }

        var free = _ranked[Count];
        Array.Copy(_keys, at, _keys, at + 1, Count - at);
        Array.Copy(_ranked, at, _ranked, at + 1, Count - at);
        (_keys[at], _ranked[at]) = (key, free);
        _levels[free] = new Level { Price = price };
        Count++;
    }

    private void Delete(long key)
    {
        Count--;
        var at = _keys[Count] == key ? Count : _keys.AsSpan(0, Count).BinarySearch(key);
        var free = _ranked[at];
        Array.Copy(_keys, at + 1, _keys, at, Count - at);
        Array.Copy(_ranked, at + 1, _ranked, at, Count - at);
        _ranked[Count] = free;
    }

    private void Grow()
    {
        var size = Math.Max(4, 2 * Count);
        Array.Resize(ref _keys, size);
        Array.Resize(ref _ranked, size);
        Array.Resize(ref _levels, size);
        for (var free = Count; free < size; free++)
        {
            _ranked[free] = free;
        }
    }
}
