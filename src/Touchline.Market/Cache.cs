using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Touchline.Market;

/// <summary>Asks the processor for memory ahead of its use. It is only a hint: a stale address is harmless, and other processors do without.</summary>
internal static unsafe class Cache
{
    private const int LineBytes = 64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fetch<T>(in T item)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(in item));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void FetchObject(object instance, int lines) => FetchLines(in *(byte*)Unsafe.As<object, nint>(ref instance), lines);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void FetchLines(in byte first, int lines)
    {
        for (var line = 0; Sse.IsSupported && line < lines; line++)
        {
            Sse.Prefetch0((byte*)Unsafe.AsPointer(in first) + (line * LineBytes));
        }
    }
}
