using System.Runtime.InteropServices;

namespace Touchline.Pipeline.Live;

/// <summary>The C library's heap, where the windows lie.</summary>
internal static partial class NativeHeap
{
    private const int MapThreshold = -3, LargeBytes = 128 << 10;

    /// <summary>
    /// Gives every large block a mapping of its own, so that a window grows by remapping and is not copied on the engine's thread.
    /// Left to itself, glibc raises this threshold whenever a large block is freed.
    /// </summary>
    public static void MapLargeBlocks() => _ = SetOption(MapThreshold, LargeBytes);

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetOption(int option, int value);
}
