using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Engine.Windows;

// What adding a sample will touch, in two steps: the second needs what the first has fetched.
internal sealed partial class SampleWindow
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FetchEnds(long value)
    {
        Cache.Fetch(in _queue[0]);
        Cache.Fetch(in _queue[2]);
        Cache.Fetch(in _queue[Count]);
        Cache.Fetch(in _queue[Count + 1]);
        _sorted.FetchHint(value);
    }

    /// <summary>Writes to a place that a coming sample will take, changing nothing, so that a growing window has its page fault now.</summary>
    public void TouchAhead() => Interlocked.Or(ref Unsafe.As<QueuedSample, int>(ref _queue[Count + 15]), 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FetchLevels(long value) => _sorted.FetchLevels(value, Count == 0 ? 0 : _queue[0].Level);
}
