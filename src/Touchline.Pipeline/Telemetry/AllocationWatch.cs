namespace Touchline.Pipeline.Telemetry;

/// <summary>What all the threads of the process have allocated since it became warm.</summary>
internal sealed class AllocationWatch
{
    private (long Bytes, long Collections) _start, _latest;

    public long Bytes { get; private set; }

    public long Collections { get; private set; }

    /// <summary>Clears away the garbage of starting up, so that no finalizer is left to run later.</summary>
    public static void CollectAll()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

    /// <summary>
    /// An exact count would have to stop every thread. The cheap one rises only when a thread takes a new block of memory, so this
    /// collection takes each thread's block away. From here on even one small object shows.
    /// </summary>
    public void Start()
    {
        GC.Collect(0);
        GC.WaitForPendingFinalizers();
        _start = _latest = Measure();
    }

    /// <summary>Reports the sample before this one, because the runtime allocates to deliver the signal that ends a run.</summary>
    public void Sample()
    {
        (Bytes, Collections) = (_latest.Bytes - _start.Bytes, _latest.Collections - _start.Collections);
        _latest = Measure();
    }

    private static (long, long) Measure() => (GC.GetTotalAllocatedBytes(precise: false), GC.CollectionCount(0));
}
