namespace Touchline.Pipeline.Telemetry;

/// <summary>What all the threads of the process have allocated since it became warm.</summary>
internal sealed class AllocationWatch
{
    private (long Bytes, long Collections) _start, _latest;

    public long Bytes { get; private set; }

    public long Collections { get; private set; }

    /// <summary>
    /// The exact count would stop every thread to take it. The cheap one counts whole blocks as threads take them, and a collection takes
    /// their blocks away, so from here on even one small object shows.
    /// </summary>
    public void Start()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect();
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
