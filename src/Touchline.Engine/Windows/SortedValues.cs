using System.Numerics;
using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Engine.Windows;

/// <summary>
/// A window's values in order, with a cursor on the lowest and on the highest value that is kept. It sums the levels from one cursor to the
/// other, so the trimmed sum is that less the samples that are cut from those two levels.
/// A sample that comes or goes moves a cursor by one sample at most, so the cost is the same whatever the size of the window.
/// </summary>
internal struct SortedValues()
{
    /// <summary>A cursor closes the empty levels that it passes beyond this many, so that it never crosses a long run twice.</summary>
    private const int LongestEmptyRun = 8;

    /// <summary>How many levels are searched for an empty one before more memory is taken.</summary>
    private const int MostLooks = 16;

    /// <summary>Where the samples beyond each cursor are counted, in one word.</summary>
    private const int BelowBit = 0, AboveBit = 32;

    private Cursor _low = new();
    private Cursor _high = new();
    private long _beyond;

    /// <summary>Wraps at 64 bits.</summary>
    private long _sum;

    /// <summary>Up to this many values between the cursors sum to under 2^62.</summary>
    private uint _safeCount;
    private int _swept;
    private Levels _levels = new();

    private readonly int Below => (int)(_beyond >> BelowBit);

    private readonly int Above => (int)(_beyond >> AboveBit);

    /// <summary>Counts a value in beside so many others, and returns the level to give back to <see cref="Remove"/>.</summary>
    public int Add(long value, int others)
    {
        var level = TryGuess(value, out var guess) ? guess : Find(value, others);
        AddAt(level);
        return level;
    }

    /// <summary>Finds a value's level without a search, as it nearly always does for prices on a grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool TryGuess(long value, out int level) => _levels.TryGuess(value, out level);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddAt(int level)
    {
        ref var joined = ref _levels[level];
        joined.Count++;
        _beyond += joined.Beyond;
        _sum += joined.Value * joined.Kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int level)
    {
        ref var left = ref _levels[level];
        left.Count--;
        _beyond -= left.Beyond;
        _sum -= left.Value * left.Kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Exchange(int joining, int leaving)
    {
        ref var joined = ref _levels[joining];
        ref var left = ref _levels[leaving];
        _beyond += joined.Beyond - left.Beyond;
        _sum += (joined.Value * joined.Kept) - (left.Value * left.Kept);
        joined.Count++;
        left.Count--;
    }

    /// <summary>Whether the cursors are on the first and last values kept when so many are cut from each end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsAt(int cut) => Holds(_low.Level, cut - Below) && Holds(_high.Level, cut - Above);

    /// <summary>Moves the cursors there. Some values must be kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveTo(int cut)
    {
        Move(ref _low, cut, BelowBit, inward: Levels.Up);
        Move(ref _high, cut, AboveBit, inward: Levels.Down);
        var magnitude = Math.Max(-_low.Value, _high.Value);
        _safeCount = (uint)((1UL << BitOperations.LeadingZeroCount((ulong)magnitude | uint.MaxValue)) >> 3);
    }

    /// <summary>The low 64 bits of the sum of the values kept, once the cursors are at the cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly long WrappedSum(int cut) => _sum - ((cut - Below) * _low.Value) - ((cut - Above) * _high.Value);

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

        var sum = Math.BigMul(least, Below - cut) + Math.BigMul(_high.Value, Above + _levels[_high.Level].Count - cut);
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
    private readonly bool Holds(int level, int rank) => (uint)rank < (uint)_levels[level].Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(ref Cursor cursor, int cut, int bit, int inward)
    {
        for (var steps = 1; cut - (int)(_beyond >> bit) is var rank && !Holds(cursor.Level, rank); steps++)
        {
            // Inward, the level left is now beyond the cursor. Outward, the level reached no longer is. Masks stand in for a coin toss of a branch.
            var (left, outward) = (cursor.Level, rank >> 31);
            var reached = _levels[left].Next[(inward ^ outward) & 1];
            ref var crossed = ref _levels[left ^ ((left ^ reached) & outward)];
            long sign = outward | 1, moved = sign * crossed.Count;
            crossed.Kept -= (int)sign;
            crossed.Beyond += sign << bit;
            _beyond += moved << bit;
            _sum -= moved * crossed.Value;
            (cursor.Level, cursor.Value) = (reached, _levels[reached].Value);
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

        var (level, below, above) = (_levels.FindOrOpen(value), value < _low.Value ? 1 : 0, value > _high.Value ? 1 : 0);
        (_levels[level].Kept, _levels[level].Beyond) = (1 - below - above, ((long)below << BelowBit) + ((long)above << AboveBit));
        return level;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CloseIfEmpty(int level)
    {
        if (_levels.IsEmpty(level) && level != _low.Level && level != _high.Level)
        {
            _levels.Close(level);
        }
    }

    private struct Cursor()
    {
        public long Value = Levels.Bottom;
        public int Level;
    }
}
