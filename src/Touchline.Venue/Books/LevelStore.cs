using System.Numerics;
using Touchline.Market;

namespace Touchline.Venue.Books;

/// <summary>The queue of orders at one price. Its links are indexes of the <see cref="LevelStore"/>, and zero links to nothing.</summary>
internal struct Level
{
    /// <summary>Rises towards the best price of its ladder.</summary>
    public long Key;

    /// <summary>None for the market-to-limit orders that wait for an uncross, which rank first.</summary>
    public Price Price;

    /// <summary>All lots, with those that icebergs hide.</summary>
    public long Quantity;

    public long Shown;

    /// <summary>Its orders. Only the level past the end of a ladder has none.</summary>
    public int Count;

    public int First;
    public int Last;

    /// <summary>Its ladder's number, from 1; zero while it is free.</summary>
    public int Owner;

    public int Better;
    public int Worse;

    /// <summary>Its children in the <see cref="LevelTree"/>.</summary>
    public int Left, Right;

    /// <summary>Its slot's random priority in the <see cref="LevelTree"/>.</summary>
    public int Weight;
}

/// <summary>The levels of every book, in slots made at the start. There can be no more levels than orders.</summary>
internal sealed class LevelStore
{
    private const uint MostHints = 1 << 18;

    // Spreads the ladders over the hints, by the golden ratio. A ladder's neighbouring prices stay in one cache line.
    private const long Stagger = 162_013;

    private readonly int[] _hints;
    private int _firstFree;
    private int _lastUsed;

    public LevelStore(int capacity)
    {
        All = new Level[capacity + 1];
        All[0] = new Level { Key = long.MinValue, Price = Price.None };
        _hints = new int[Math.Clamp(BitOperations.RoundUpToPowerOf2((uint)capacity), 2, MostHints)];
    }

    public Level[] All { get; }

    /// <summary>Where a ladder's level was last seen. It saves a search of the tree, but may be out of date or another's.</summary>
    public ref int Hint(int owner, long step) => ref _hints[(int)(step + (owner * Stagger)) & (_hints.Length - 1)];

    /// <summary>Takes a slot for a level without orders. The caller sets its links.</summary>
    public int Add(long key, Price price, int owner)
    {
        var index = _firstFree == 0 ? ++_lastUsed : _firstFree;
        ref var level = ref All[index];

        // Seeded anew in each process, so no order of prices can unbalance a tree. No event depends on its shape.
        level.Weight = _firstFree == 0 ? HashCode.Combine(index) : level.Weight;
        (_firstFree, level.Key, level.Price, level.Owner) = (level.Worse, key, price, owner);
        return index;
    }

    /// <summary>Frees a level whose last order has gone.</summary>
    public void Release(int index)
    {
        (All[index].Owner, All[index].Worse) = (0, _firstFree);
        _firstFree = index;
    }
}
