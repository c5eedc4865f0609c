using System.Runtime.CompilerServices;

namespace Touchline.Engine.Windows;

/// <summary>
/// A window's values in order, with a cursor at each cut. A sample that comes or goes moves a cut by one sample at most,
/// so the sum between the cuts costs the same whatever the size of the window.
/// </summary>
internal struct SortedValues()
{
    /// <summary>A cursor closes the empty levels that it passes beyond this many, so that it never crosses a desert twice.</summary>
    private const int LongestEmptyRun = 8;
    private const int MostLooks = 16;

    private Cursor _low = new();
    private Cursor _high = new();
    private Levels _levels = new();
    private int _swept;

    /// <summary>Counts a value in beside <paramref name="count"/> others, and returns the level to give back to <see cref="Remove"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(long value, int count)
    {
        if (!_levels.TryGuess(value, out var level))
        {
            level = Find(value, count);
        }

        _levels[level].Count++;
        _low.Add(value);
        _high.Add(value);
        return level;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(long value, int level)
    {
        _levels[level].Count--;
        _low.Remove(value);
        _high.Remove(value);
    }

    /// <summary>The sum of the values ranked from <paramref name="first"/> up to <paramref name="end"/>, if it surely fits in 62 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySum(int first, int end, out long sum)
    {
        Seek(ref _low, first);
        Seek(ref _high, end - 1);
        sum = _high.SumOfLowest(end) - _low.SumOfLowest(first);

        // A window of 2^20 values below 2^41, a price of 2,199, needs no closer look.
        const long Small = 1L << 41;
        return ((ulong)((_low.Value + Small) | (_high.Value + Small)) < 2 * Small && end <= 1 << 20) || Fits(end - first);
    }

    /// <summary>The same sum, however large.</summary>
    public Int128 Sum(int first, int end)
    {
        TrySum(first, end, out var wrapped);
        var (count, least) = (end - first, _low.Value);
        if (Math.BigMul(_high.Value - least, count) <= long.MaxValue)
        {
            // What the values add to as many copies of the least fits in 64 bits, so the wrapping has lost nothing of it.
            return Math.BigMul(least, count) + (wrapped - (least * count));
        }

        var sum = Math.BigMul(least, _low.CountBelow - first) + Math.BigMul(_high.Value, end - _high.CountBelow);
        for (var level = _low.Level; level != _high.Level; level = _levels[level].Higher)
        {
            sum += Math.BigMul(_levels[level].Value, _levels[level].Count);
        }

        return sum;
    }

    public void Free() => _levels.Free();

    private readonly bool Fits(int count) => Math.BigMul(Math.Max(-_low.Value, _high.Value), count) < 1L << 61;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Seek(ref Cursor cursor, int rank)
    {
        if ((uint)(rank - cursor.CountBelow) >= (uint)_levels[cursor.Level].Count)
        {
            Move(ref cursor, rank);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Move(ref Cursor cursor, int rank)
    {
        var (level, below, sum) = (cursor.Level, cursor.CountBelow, cursor.SumBelow);
        var steps = 0;
        while (rank < below)
        {
            level = Leave(level, _levels[level].Lower, ++steps);
            below -= _levels[level].Count;
            sum -= _levels[level].Count * _levels[level].Value;
        }

        while (rank >= below + _levels[level].Count)
        {
            below += _levels[level].Count;
            sum += _levels[level].Count * _levels[level].Value;
            level = Leave(level, _levels[level].Higher, ++steps);
        }

        (cursor.Level, cursor.CountBelow, cursor.SumBelow, cursor.Value) = (level, below, sum, _levels[level].Value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Leave(int level, int next, int steps)
    {
        if (steps > LongestEmptyRun)
        {
            CloseIfEmpty(level);
        }

        return next;
    }

    /// <summary>Before the levels take more memory, looks among the next few for an empty one to use again.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Find(long value, int count)
    {
        // With twice as many levels as samples, half are empty: the search goes on until it has one, which bounds the memory.
        var looks = _levels.Extent > 2 * (count + MostLooks) ? _levels.Extent : MostLooks;
        for (; looks > 0 && _levels.IsFull; looks--)
        {
            _swept = _swept + 1 < _levels.Extent ? _swept + 1 : 1;
            CloseIfEmpty(_swept);
        }

        return _levels.FindOrOpen(value);
    }

    private void CloseIfEmpty(int level)
    {
        if (_levels.IsEmpty(level) && level != _low.Level && level != _high.Level)
        {
            _levels.Close(level);
        }
    }
}
