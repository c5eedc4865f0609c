using System.Runtime.CompilerServices;

namespace Touchline.Engine.Windows;

/// <summary>
/// A window's samples in order of arrival, in a circle of blocks. It grows by one block at a time, and so never copies a sample.
/// A few that have left stay behind the oldest, because a bust can bring them back among the last N.
/// </summary>
internal unsafe struct SampleQueue
{
    /// <summary>Up to this many places a queue grows by small blocks, so that thousands of quiet underlyings take little of the cache.</summary>
    private const int SmallPlaces = 2 * SampleBlock.SmallLength;

    private readonly BlockReserve? _reserve;
    private readonly int _spare;
    private int _places = SampleBlock.SmallLength;
    private SampleCursor _oldest, _end;
    private long _added, _left, _forgotten;

    /// <param name="spare">How many samples stay after they have left.</param>
    /// <param name="reserve">Where large blocks come from; null to allocate them.</param>
    public SampleQueue(int spare, BlockReserve? reserve)
    {
        (_spare, _reserve) = (spare, reserve);
        _oldest = _end = new SampleCursor(SampleBlock.Allocate(_places));
    }

    public readonly int Count => (int)(_added - _left);

    /// <summary>How many samples can come back.</summary>
    public readonly int RetiredCount => (int)Math.Min(_left - _forgotten, _spare);

    public readonly ref QueuedSample Oldest => ref _oldest.Queued;

    public readonly ref QueuedSample Newest
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var newest = _end;
            newest.StepBack();
            return ref newest.Queued;
        }
    }

    /// <summary>Where the next sample goes.</summary>
    public readonly ref QueuedSample NextPlace => ref _end.Queued;

    /// <summary>Whether the next sample fills its block.</summary>
    public readonly bool IsAtEndOfBlock => _end.IsLastInBlock;

    /// <summary>The samples in the window, oldest first.</summary>
    public readonly SampleWalk InWindow => new(_oldest, Count);

    /// <summary>The samples that can come back, and then those in the window.</summary>
    public readonly SampleWalk Kept => new(FirstKept(), RetiredCount + Count);

    /// <summary>Adds the newest sample, unless <see cref="IsAtEndOfBlock"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EnqueueWithinBlock(in Sample sample, int level)
    {
        Write(sample, level);
        _end.StepWithinBlock();
    }

    /// <summary>Adds the newest sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enqueue(in Sample sample, int level)
    {
        Write(sample, level);

        // The free places follow the end, so the next block is free if there are enough of them to fill it.
        if (IsAtEndOfBlock && _places - Count - RetiredCount < _end.Block->Next->Length)
        {
            Grow();
        }

        _end.Step();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Retire()
    {
        _oldest.Step();
        _left++;
    }

    /// <summary>Makes the last sample that left the oldest again.</summary>
    public void Recall()
    {
        _forgotten = _left - RetiredCount;
        _oldest.StepBack();
        _left--;
    }

    /// <summary>Takes out every sample of a trade, and closes the gaps towards the oldest.</summary>
    public void RemoveAll(long tradeId)
    {
        var inWindow = InWindow;
        var (from, to, retired) = (_oldest, _oldest, RetiredCount);
        (_end, _added, _forgotten) = (_oldest, _left, _left);
        foreach (var queued in inWindow)
        {
            if (queued.Sample.TradeId != tradeId)
            {
                Write(queued.Sample, queued.Level);
                _end.Step();
            }
        }

        for (; retired > 0; retired--)
        {
            from.StepBack();
            if (from.Queued.Sample.TradeId != tradeId)
            {
                to.StepBack();
                to.Queued = from.Queued;
                _forgotten--;
            }
        }
    }

    /// <summary>Gives up the samples that have left.</summary>
    public void ForgetRetired() => _forgotten = _left;

    public void Free()
    {
        if (_end.Block is not null)
        {
            SampleBlock.FreeCircle(_end.Block);
        }

        this = default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write(in Sample sample, int level)
    {
        ref var queued = ref _end.Queued;
        queued.Sample = sample;
        queued.Level = level;
        _added++;
    }

    private readonly SampleCursor FirstKept()
    {
        var first = _oldest;
        for (var left = RetiredCount; left > 0; left--)
        {
            first.StepBack();
        }

        return first;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow()
    {
        var block = _places < SmallPlaces ? SampleBlock.Allocate(SampleBlock.SmallLength)
            : _reserve is null ? SampleBlock.Allocate(SampleBlock.LargeLength)
            : _reserve.Take();
        SampleBlock.Insert(block, after: _end.Block);
        _places += block->Length;
    }
}

/// <summary>Some neighbouring samples of a queue, for <c>foreach</c>.</summary>
internal struct SampleWalk(SampleCursor first, int count)
{
    private SampleCursor _current, _next = first;
    private int _left = count;

    public readonly ref QueuedSample Current => ref _current.Queued;

    public readonly SampleWalk GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        _current = _next;
        _next.Step();
        return _left-- > 0;
    }
}
