using System.Runtime.CompilerServices;

namespace Touchline.Engine.Windows;

/// <summary>A place in the sorted levels, with the count and the sum of the samples below it. Sums wrap at 64 bits.</summary>
internal struct Cursor()
{
    public long Value = long.MinValue;
    public long SumBelow;
    public int CountBelow;
    public int Level;

    /// <summary>Counts a sample in. Which side it falls on is a coin toss, so a mask stands in for a branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long value)
    {
        var below = value < Value ? 1 : 0;
        CountBelow += below;
        SumBelow += value & -(long)below;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(long value)
    {
        var below = value < Value ? 1 : 0;
        CountBelow -= below;
        SumBelow -= value & -(long)below;
    }

    /// <summary>The sum of the lowest samples, where the last of them is on this level or just below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly long SumOfLowest(int count) => SumBelow + ((count - CountBelow) * Value);
}
