using Touchline.Pipeline.Live;

namespace Touchline.Testing;

public static class Heap
{
    // Otherwise the compiler could grow the cache on a thread that is being measured.
    static Heap() => CastCache.Fill();

    public static long AllocatedByThisThread() => GC.GetAllocatedBytesForCurrentThread();
}
