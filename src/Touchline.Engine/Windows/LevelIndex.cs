using System.Numerics;
using System.Runtime.CompilerServices;
using Touchline.Engine.Storage;

namespace Touchline.Engine.Windows;

/// <summary>
/// Finds a level by its value: a sorted directory of small sorted blocks, so that a change moves a few hundred bytes
/// however many values there are. It always holds <see cref="long.MinValue"/>, as level 0.
/// </summary>
internal struct LevelIndex
{
    private const int BlockLength = 64;

    /// <summary>The least value of each block, in order.</summary>
    private NativeArray<long> _floors = new(1);

    /// <summary>The blocks in order, then those that are free.</summary>
    private NativeArray<int> _order = new(1);
    private NativeArray<Block> _blocks = new(1);
    private int _count = 1;

    public LevelIndex()
    {
        (_floors[0], _order[0]) = (long.MinValue, 0);
        _blocks[0].Count = 0;
        _blocks[0].Insert(0, long.MinValue, 0);
    }

    /// <summary>The level of the greatest value that is at most this one.</summary>
    public readonly int Floor(long value, out Place place)
    {
        var rank = CountAtMost(_floors.Span[.._count], value) - 1;
        ref var block = ref BlockAt(rank);
        place = new Place(rank, block.CountAtMost(value));
        return block.Levels[place.Slot - 1];
    }

    /// <summary>Adds a value at the place that <see cref="Floor"/> has just found for it.</summary>
    public void Insert(Place place, long value, int level)
    {
        ref var block = ref BlockAt(place.Rank);
        block.Insert(place.Slot, value, level);
        if (block.Count == BlockLength)
        {
            Split(place.Rank);
        }
    }

    public void Remove(long value)
    {
        Floor(value, out var place);
        ref var block = ref BlockAt(place.Rank);
        block.RemoveAt(place.Slot - 1);
        if (place.Rank > 0 && (block.Count == 0 || block.Count + BlockAt(place.Rank - 1).Count <= BlockLength / 2))
        {
            MergeDown(place.Rank);
        }
        else
        {
            _floors[place.Rank] = block.Values[0];
        }
    }

    public void Free()
    {
        _floors.Free();
        _order.Free();
        _blocks.Free();
    }

    /// <summary>A binary search with no branch on the values, which a processor could not predict.</summary>
    private static int CountAtMost(ReadOnlySpan<long> sorted, long value)
    {
        var last = 0;
        for (var length = sorted.Length; length > 1; length -= length >> 1)
        {
            var half = length >> 1;
            last += half & -(sorted[last + half] <= value ? 1 : 0);
        }

        return last + 1;
    }

    private readonly ref Block BlockAt(int rank) => ref _blocks[_order[rank]];

    private void Split(int rank)
    {
        if (_count == _blocks.Length)
        {
            Grow();
        }

        var free = _order[_count];
        _blocks[free].Count = 0;
        BlockAt(rank).MoveTail(BlockLength / 2, ref _blocks[free]);
        _floors.Span[(rank + 1).._count].CopyTo(_floors.Span[(rank + 2)..]);
        _order.Span[(rank + 1).._count].CopyTo(_order.Span[(rank + 2)..]);
        (_floors[rank + 1], _order[rank + 1]) = (_blocks[free].Values[0], free);
        _count++;
    }

    private void MergeDown(int rank)
    {
        var freed = _order[rank];
        _blocks[freed].MoveTail(0, ref BlockAt(rank - 1));
        _floors.Span[(rank + 1).._count].CopyTo(_floors.Span[rank..]);
        _order.Span[(rank + 1).._count].CopyTo(_order.Span[rank..]);
        _order[--_count] = freed;
    }

    private void Grow()
    {
        _floors.Resize(_count * 2);
        _order.Resize(_count * 2);
        _blocks.Resize(_count * 2);
        for (var block = _count; block < _order.Length; block++)
        {
            _order[block] = block;
        }
    }

    /// <summary>A block's rank in the directory, and a position in it.</summary>
    internal readonly record struct Place(int Rank, int Slot);

    [InlineArray(BlockLength)]
    private struct Row<T>
    {
        private T _first;
    }

    private struct Block
    {
        public int Count;
        public Row<long> Values;
        public Row<int> Levels;

        /// <summary>Reads the whole block, which waits for memory once where a binary search would wait at each step.</summary>
        public readonly int CountAtMost(long value)
        {
            var values = Values[..Count];
            var (bound, above) = (new Vector<long>(value), Vector<long>.Zero);
            for (; values.Length >= Vector<long>.Count; values = values[Vector<long>.Count..])
            {
                above -= Vector.GreaterThan(new Vector<long>(values), bound);
            }

            var count = Count - (int)Vector.Sum(above);
            foreach (var each in values)
            {
                count -= each > value ? 1 : 0;
            }

            return count;
        }

        public void Insert(int slot, long value, int level)
        {
            Values[slot..Count].CopyTo(Values[(slot + 1)..]);
            Levels[slot..Count].CopyTo(Levels[(slot + 1)..]);
            (Values[slot], Levels[slot]) = (value, level);
            Count++;
        }

        public void RemoveAt(int slot)
        {
            Values[(slot + 1)..Count].CopyTo(Values[slot..]);
            Levels[(slot + 1)..Count].CopyTo(Levels[slot..]);
            Count--;
        }

        public void MoveTail(int from, ref Block target)
        {
            Values[from..Count].CopyTo(target.Values[target.Count..]);
            Levels[from..Count].CopyTo(target.Levels[target.Count..]);
            target.Count += Count - from;
            Count = from;
        }
    }
}
