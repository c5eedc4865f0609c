using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Engine.Windows;

// What adding a sample will touch, in two steps: the second needs what the first has fetched.
internal sealed partial class SampleWindow
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FetchEnds(long value)
    {
        Cache.Fetch(in _queue.Oldest);
        Cache.Fetch(in Unsafe.Add(ref _queue.Oldest, 2));
        Cache.Fetch(in _queue.NextPlace);
        Cache.Fetch(in Unsafe.Add(ref _queue.NextPlace, 1));
        _sorted.FetchHint(value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FetchLevels(long value) => _sorted.FetchLevels(value, Count == 0 ? 0 : _queue.Oldest.Level);
}
