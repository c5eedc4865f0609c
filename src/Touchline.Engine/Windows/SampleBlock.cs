using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Touchline.Engine.Windows;

/// <summary>A sample, and the level that counts it while it is in the window.</summary>
internal record struct QueuedSample(Sample Sample, int Level);

/// <summary>Places for samples outside the managed heap, in a circle of such blocks. This struct lies just after the block's last place.</summary>
internal unsafe struct SampleBlock
{
    /// <summary>With this struct, a small block takes 2 KiB and a large one 4 KiB.</summary>
    public const int SmallLength = 63, LargeLength = 127;

    public SampleBlock* Next, Previous;
    public QueuedSample* First;
    public int Length;

    /// <summary>A circle of one block, whose pages have all been written to.</summary>
    public static SampleBlock* Allocate(int length)
    {
        var first = (QueuedSample*)NativeMemory.Alloc((nuint)((length * sizeof(QueuedSample)) + sizeof(SampleBlock)));
        var block = (SampleBlock*)(first + length);
        *first = default;
        *block = new SampleBlock { Next = block, Previous = block, First = first, Length = length };
        return block;
    }

    public static void Insert(SampleBlock* block, SampleBlock* after)
    {
        block->Next = after->Next;
        block->Previous = after;
        after->Next->Previous = block;
        after->Next = block;
    }

    /// <summary>Frees a block and all others in its circle.</summary>
    public static void FreeCircle(SampleBlock* start)
    {
        start->Previous->Next = null;
        for (var block = start; block is not null;)
        {
            var memory = block->First;
            block = block->Next;
            NativeMemory.Free(memory);
        }
    }
}

/// <summary>A place in a circle of blocks.</summary>
internal unsafe struct SampleCursor(SampleBlock* block)
{
    private QueuedSample* _at = block->First;

    public SampleBlock* Block { get; private set; } = block;

    public readonly ref QueuedSample Queued => ref *_at;

    public readonly bool IsLastInBlock => _at + 1 == Block;

    /// <summary>Moves on from a place that is not the last in its block.</summary>
    public void StepWithinBlock() => _at++;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Step()
    {
        if (++_at == Block)
        {
            Block = Block->Next;
            _at = Block->First;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StepBack()
    {
        if (_at == Block->First)
        {
            Block = Block->Previous;
            _at = (QueuedSample*)Block;
        }

        _at--;
    }
}
