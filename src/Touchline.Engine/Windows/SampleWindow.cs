using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Engine.Windows;

/// <summary>
/// The samples behind an index value, and their exact trimmed mean. One window serves both branches of the rule:
/// it holds the samples since a start time, but never fewer than the last N.
/// </summary>
internal sealed partial class SampleWindow
{
    public const int DefaultCapacity = 1_000_000;
    public const int MaxCapacity = 100_000_000;

    private const int TrimBits = 36;

    private static readonly Timestamp Never = new(long.MinValue);

    private readonly int _minimum;
    private readonly int _capacity;

    /// <summary>The share cut, rounded up to a binary fraction that is still exact for every count up to the greatest capacity.</summary>
    private readonly ulong _trim;
    private Timestamp _start = new(0);
    private Timestamp _lastPushedOut = Never;
    private SampleQueue _queue;
    private SortedValues _sorted;

    /// <param name="minimum">The rule's N.</param>
    /// <param name="trimPercent">The share cut from each end, under 50.</param>
    /// <param name="capacity">The most samples held. Memory is taken as they come.</param>
    /// <param name="reserve">Where that memory comes from; null to allocate it.</param>
    public SampleWindow(int minimum, int trimPercent, int capacity = DefaultCapacity, BlockReserve? reserve = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(minimum);
        ArgumentOutOfRangeException.ThrowIfNegative(trimPercent);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(trimPercent, 50);
        ArgumentOutOfRangeException.ThrowIfLessThan(capacity, minimum);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(capacity, MaxCapacity);
        (_minimum, _capacity, _trim) = (minimum, capacity, (((ulong)trimPercent << TrimBits) + 99) / 100);
        _queue = new SampleQueue(spare: minimum, reserve);
        _sorted = new SortedValues();
    }

    ~SampleWindow() => Free();

    public int Count => _queue.Count;

    /// <summary>Whether there are N samples.</summary>
    public bool IsReady => Count >= _minimum;

    /// <summary>How many samples are cut from each end.</summary>
    public int Cut
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (int)(((uint)Count * _trim) >> TrimBits);
    }

    /// <summary>Whether no sample is older than the start, as some are when the window falls back on the last N.</summary>
    public bool IsWithinSpan
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Count == 0 || OldestTime >= _start;
    }

    /// <summary>Whether a sample that belongs in the window has been pushed out for want of capacity.</summary>
    public bool HasOverflowed => _lastPushedOut >= _start;

    /// <summary>The time of the oldest sample. There must be one.</summary>
    public Timestamp OldestTime
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _queue.Oldest.Sample.Time;
    }

    /// <summary>The time of the newest sample. There must be one.</summary>
    public Timestamp NewestTime
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _queue.Newest.Sample.Time;
    }

    /// <summary>The samples in order of arrival. The caller must keep the window alive while it walks them.</summary>
    public SampleWalk Samples => _queue.InWindow;

    /// <summary>Adds the newest sample, and advances to a start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Sample sample, Timestamp start)
    {
        var count = Count;
        if (count >= _capacity || _queue.IsAtEndOfBlock || !_sorted.TryGuess(sample.Value, out var level))
        {
            AddAfterSearching(sample.Time, sample.Value, sample.TradeId, start);
            return;
        }

        _start = start;
        ref var oldest = ref _queue.Oldest;
        if (count < _minimum || oldest.Sample.Time >= start)
        {
            _queue.EnqueueWithinBlock(sample, level);
            _sorted.AddAt(level);
            return;
        }

        // One in and one out is the usual case, and the cheapest when done at once.
        var leaving = oldest.Level;
        _queue.EnqueueWithinBlock(sample, level);
        _sorted.Exchange(level, leaving);
        _queue.Retire();
        if (OldestTime < start)
        {
            AdvanceFurther(start);
        }
    }

    /// <summary>Drops the samples from before a start, as long as N remain. The start never runs back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(Timestamp start)
    {
        _start = start;
        while (Count > _minimum && OldestTime < start)
        {
            RetireOldest();
        }
    }

    /// <summary>The trimmed mean as a whole number of units, with halves rounded away from zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Mean(long unit)
    {
        var cut = Cut;
        var kept = Count - (2 * cut);
        return _sorted.IsAt(cut) && IsNarrow(kept, unit) ? Rounded(_sorted.WrappedSum(cut), kept * unit) : MeanAfterMoving(unit);
    }

    /// <summary>A copy of the samples, in order of arrival.</summary>
    public Sample[] ToArray()
    {
        var (samples, at) = (new Sample[Count], 0);
        foreach (var (sample, _) in Samples)
        {
            samples[at++] = sample;
        }

        GC.KeepAlive(this);
        return samples;
    }

    /// <summary>Gives the memory back. The window must not be used again.</summary>
    public void Free()
    {
        _queue.Free();
        _sorted.Free();
    }

    /// <summary>The sum of the samples that are not cut.</summary>
    public Int128 TrimmedSum()
    {
        ArgumentOutOfRangeException.ThrowIfZero(Count);
        var sum = _sorted.Sum(Cut, Count - (2 * Cut));
        GC.KeepAlive(this);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Rounded(long sum, long divisor) =>
        sum >= 0 ? (long)((ulong)(sum + (divisor >> 1)) / (ulong)divisor) : -(long)((ulong)((divisor >> 1) - sum) / (ulong)divisor);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AdvanceFurther(Timestamp start) => Advance(start);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddAfterSearching(Timestamp time, long value, long tradeId, Timestamp start)
    {
        Advance(start);
        if (Count == _capacity)
        {
            _lastPushedOut = OldestTime;
            RetireOldest();
        }

        _queue.Enqueue(new Sample(time, value, tradeId), _sorted.Add(value, Count));
        Advance(start);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private long MeanAfterMoving(long unit)
    {
        ArgumentOutOfRangeException.ThrowIfZero(Count);
        var cut = Cut;
        var kept = Count - (2 * cut);
        _sorted.MoveTo(cut);
        return IsNarrow(kept, unit) ? Rounded(_sorted.WrappedSum(cut), kept * unit) : WideMean(unit);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsNarrow(int kept, long unit) => _sorted.IsSmall(kept) && unit <= uint.MaxValue;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private long WideMean(long unit)
    {
        var (sum, divisor) = (TrimmedSum(), Math.BigMul(Count - (2 * Cut), unit));
        return Int128.Sign(sum) * (long)((Int128.Abs(sum) + (divisor / 2)) / divisor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RetireOldest()
    {
        _sorted.Remove(_queue.Oldest.Level);
        _queue.Retire();
    }
}
