using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Touchline.Venue;

internal static class Cache
{
    /// <summary>
    /// Starts to load a value that is needed soon. It is only a hint, so an address that the collector has moved does no harm.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch<T>(ref T value)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(ref value));
        }
    }
}
