using System.Numerics;
using Touchline.Market;

namespace Touchline.Venue;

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
}

/// <summary>The levels of every book, in slots made at the start. There can be no more levels than orders.</summary>
internal sealed class LevelStore
{
    private const uint MostHints = 1 << 16;

    private readonly int[] _hints;
    private readonly int _hintShift;
    private int _firstFree;
    private int _lastUsed;

    public LevelStore(int capacity)
    {
        All = new Level[capacity + 1];
        All[0] = new Level { Key = long.MinValue, Price = Price.None };
        _hints = new int[Math.Clamp(BitOperations.RoundUpToPowerOf2((uint)capacity), 2, MostHints)];
        _hintShift = 64 - BitOperations.Log2((uint)_hints.Length);
    }

    public Level[] All { get; }

    /// <summary>Where a ladder's level was last seen. It saves a search of the tree, but may be out of date or another's.</summary>
    public ref int Hint(int owner, long key) => ref _hints[(int)((ulong)(key + owner) * 0x9E3779B97F4A7C15 >> _hintShift)];

    public int Add(in Level level)
    {
        var index = _firstFree == 0 ? ++_lastUsed : _firstFree;
        _firstFree = All[index].Worse;
        All[index] = level;
        return index;
    }

    public void Release(int index)
    {
        All[index] = new Level { Worse = _firstFree };
        _firstFree = index;
    }
}
