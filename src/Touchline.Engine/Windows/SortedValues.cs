using System.Numerics;
using System.Runtime.CompilerServices;

namespace Touchline.Engine.Windows;

/// <summary>
/// A window's values in order, with a cursor on the lowest and on the highest value that is kept. It sums the values as if each
/// beyond a cursor lay on it, so the trimmed sum is that less one copy of each cursor's value for every sample cut.
/// A sample that comes or goes moves a cursor by one sample at most, so the cost is the same whatever the size of the window.
/// </summary>
internal struct SortedValues()
{
    /// <summary>A cursor closes the empty levels that it passes beyond this many, so that it never crosses a long run twice.</summary>
    private const int LongestEmptyRun = 8;

    /// <summary>How many levels are searched for an empty one before more memory is taken.</summary>
    private const int MostLooks = 16;

    private Cursor _low = new();
    private Cursor _high = new();

    /// <summary>Wraps at 64 bits.</summary>
    private long _clampedSum;

    /// <summary>Up to this many values between the cursors sum to under 2^62.</summary>
    private uint _safeCount;
    private int _swept;
    private Levels _levels = new();

    /// <summary>Counts a value in beside so many others, and returns the level to give back to <see cref="Remove"/>.</summary>
    public int Add(long value, int others)
    {
        var level = TryGuess(value, out var guess) ? guess : Find(value, others);
        AddAt(level, value);
        return level;
    }

    /// <summary>Finds a value's level without a search, as it nearly always does for prices on a grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool TryGuess(long value, out int level) => _levels.TryGuess(value, out level);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddAt(int level, long value)
    {
        _levels[level].Count++;

        // Which side of a cursor a value falls on is a coin toss, so masks of the sign stand in for branches.
        var (fromLow, toHigh) = (value - _low.Value, _high.Value - value);
        var (below, above) = (fromLow >> 63, toHigh >> 63);
        _low.Outside -= (int)below;
        _high.Outside -= (int)above;
        _clampedSum += value - (fromLow & below) + (toHigh & above);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(long value, int level)
    {
        _levels[level].Count--;
        var (fromLow, toHigh) = (value - _low.Value, _high.Value - value);
        var (below, above) = (fromLow >> 63, toHigh >> 63);
        _low.Outside += (int)below;
        _high.Outside += (int)above;
        _clampedSum -= value - (fromLow & below) + (toHigh & above);
    }

    /// <summary>Whether the cursors are on the first and last values kept when so many are cut from each end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsAt(int cut) => IsAt(_low, cut) && IsAt(_high, cut);

    /// <summary>Moves the cursors there. Some values must be kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveTo(int cut)
    {
        Move(ref _low, cut, inward: Levels.Up);
        Move(ref _high, cut, inward: Levels.Down);
        var magnitude = Math.Max(-_low.Value, _high.Value);
        _safeCount = (uint)((1UL << BitOperations.LeadingZeroCount((ulong)magnitude | uint.MaxValue)) >> 3);
    }

    /// <summary>The low 64 bits of the sum of the values kept, once the cursors are at the cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly long WrappedSum(int cut) => _clampedSum - (cut * (_low.Value + _high.Value));

    /// <summary>Whether the sum of this many values between the cursors surely lies within 2^62 of zero.</summary>
    public readonly bool IsSmall(int kept) => (uint)kept <= _safeCount;

    /// <summary>The whole sum, however large.</summary>
    public Int128 Sum(int cut, int kept)
    {
        MoveTo(cut);
        var (wrapped, least) = (WrappedSum(cut), _low.Value);
        if (Math.BigMul(_high.Value - least, kept) <= long.MaxValue)
        {
            // What the values add to as many copies of the least fits in 64 bits, so the wrapping has lost nothing of it.
            return Math.BigMul(least, kept) + (wrapped - (least * kept));
        }

        var sum = Math.BigMul(least, _low.Outside - cut) + Math.BigMul(_high.Value, _high.Outside + _levels[_high.Level].Count - cut);
        for (var level = _low.Level; level != _high.Level; level = _levels[level].Next[Levels.Up])
        {
            sum += Math.BigMul(_levels[level].Value, _levels[level].Count);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void FetchHint(long value)
    {
        Cache.Fetch(in _levels.Hint(value));
        Cache.Fetch(in _levels[_low.Level].Count);
        Cache.Fetch(in _levels[_high.Level].Count);
    }

    /// <summary>Fetches the levels of a value and of the sample that it will push out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void FetchLevels(long value, int leaving)
    {
        Cache.Fetch(in _levels[_levels.Hint(value)].Count);
        Cache.Fetch(in _levels[leaving].Count);
    }

    public void Free() => _levels.Free();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsAt(in Cursor cursor, int cut) => (uint)(cut - cursor.Outside) < (uint)_levels[cursor.Level].Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(ref Cursor cursor, int cut, int inward)
    {
        for (var steps = 1; !IsAt(cursor, cut); steps++)
        {
            var left = cursor.Level;
            ref var from = ref _levels[left];

            // Inward, the samples of the level left are now outside. Outward, those of the level reached no longer are.
            var outward = (cut - cursor.Outside) >> 31;
            cursor.Level = from.Next[(inward ^ outward) & 1];
            ref var to = ref _levels[cursor.Level];
            var moved = cursor.Outside + (from.Count & ~outward);
            _clampedSum += moved * (to.Value - from.Value);
            (cursor.Value, cursor.Outside) = (to.Value, moved - (to.Count & outward));
            if (steps > LongestEmptyRun)
            {
                CloseIfEmpty(left);
            }
        }
    }

    /// <summary>Before the levels take more memory, looks among the next few for an empty one to use again.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Find(long value, int others)
    {
        // With twice as many levels as samples half are empty, and the search goes on until it has one. That bounds the memory.
        var looks = _levels.Extent > 2 * (others + MostLooks) ? _levels.Extent : MostLooks;
        for (; looks > 0 && _levels.IsFull; looks--)
        {
            _swept = _swept + 1 < _levels.Extent ? _swept + 1 : 1;
            CloseIfEmpty(_swept);
        }

        return _levels.FindOrOpen(value);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CloseIfEmpty(int level)
    {
        if (_levels.IsEmpty(level) && level != _low.Level && level != _high.Level)
        {
            _levels.Close(level);
        }
    }

    /// <summary>A level, and how many samples lie beyond it on the side that is cut.</summary>
    private struct Cursor()
    {
        public long Value = Levels.Bottom;
        public int Outside;
        public int Level;
    }
}
