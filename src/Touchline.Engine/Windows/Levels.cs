using System.Numerics;
using System.Runtime.CompilerServices;
using Touchline.Engine.Storage;

namespace Touchline.Engine.Windows;

/// <summary>All the samples of one value, linked to the next values below and above.</summary>
internal struct Level
{
    public long Value;
    public int Count;

    /// <summary>One between the cursors of <see cref="SortedValues"/>, less one for each cursor that it lies beyond.</summary>
    public int Kept;

    /// <summary>What each of its samples adds to the two counts of those beyond the cursors.</summary>
    public long Beyond;
    public Neighbours Next;
}

/// <summary>The levels <see cref="Levels.Down"/> and <see cref="Levels.Up"/> from one.</summary>
[InlineArray(2)]
internal struct Neighbours
{
    private int _first;
}

/// <summary>
/// The distinct values of a window as a sorted list. A level keeps its number while it lives, so a sample leaves without a search.
/// Prices revisit a grid, so a level stays for a while when it empties. Level 0 lies below every value and closes the list into a ring.
/// </summary>
internal struct Levels
{
    public const int Down = 0, Up = 1;

    /// <summary>The value of level 0, and of a closed level: below every sample, yet near enough to subtract from one.</summary>
    public const long Bottom = -1L << 62;

    private const int FirstLength = 32;
    private const int HintsPerLevel = 4;

    private NativeArray<Level> _levels = new(FirstLength);

    /// <summary>By the hash of a value, the level last found for it. A wrong hint only costs a search.</summary>
    private NativeArray<int> _hints;
    private int _hintShift;
    private int _used = 1;
    private int _firstFree;
    private LevelIndex _index = new();

    public Levels()
    {
        _levels[0] = new Level { Value = Bottom };
        ResetHints();
    }

    /// <summary>One more than the highest number given to a level.</summary>
    public readonly int Extent => _used;

    /// <summary>Whether a new level would need memory that has not been used before.</summary>
    public readonly bool IsFull => _firstFree == 0 && _used >= FirstLength;

    public readonly ref Level this[int level]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _levels[(nint)(uint)level];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool TryGuess(long value, out int level)
    {
        level = Hint(value);
        return this[level].Value == value;
    }

    /// <summary>The level of a value, which is opened if there is none.</summary>
    public int FindOrOpen(long value)
    {
        var level = _index.Floor(value, out var place);
        if (this[level].Value != value)
        {
            level = Open(value, lower: level);
            _index.Insert(place, value, level);
        }

        return Hint(value) = level;
    }

    /// <summary>Whether a number belongs to a level that has no samples and can be closed.</summary>
    public readonly bool IsEmpty(int level) => this[level].Count == 0 && this[level].Value != Bottom;

    public void Close(int level)
    {
        ref var closed = ref this[level];
        _index.Remove(closed.Value);
        var (lower, higher) = (closed.Next[Down], closed.Next[Up]);
        Link(lower, higher);
        (closed.Value, closed.Next[Up]) = (Bottom, _firstFree);
        _firstFree = level;
    }

    public void Free()
    {
        _levels.Free();
        _hints.Free();
        _index.Free();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ref int Hint(long value) => ref _hints[(nint)(((ulong)value * 0x9E3779B97F4A7C15) >> _hintShift)];

    private int Open(long value, int lower)
    {
        var level = TakeNumber();
        this[level] = new Level { Value = value };
        Link(level, this[lower].Next[Up]);
        Link(lower, level);
        return level;
    }

    private readonly void Link(int lower, int higher) => (this[lower].Next[Up], this[higher].Next[Down]) = (higher, lower);

    private int TakeNumber()
    {
        if (_firstFree is var free and not 0)
        {
            _firstFree = this[free].Next[Up];
            return free;
        }

        if (_used == _levels.Length)
        {
            _levels.Resize(_used * 2);
            ResetHints();
        }

        return _used++;
    }

    private void ResetHints()
    {
        // Beyond this the values are not on a grid, and more hints would only push the levels out of the cache.
        const int MostHints = 1 << 14;
        if (_hints.Length < MostHints)
        {
            _hints.Resize(_levels.Length * HintsPerLevel);
            _hints.Span.Clear();
            _hintShift = 64 - BitOperations.Log2((uint)_hints.Length);
        }
    }
}
