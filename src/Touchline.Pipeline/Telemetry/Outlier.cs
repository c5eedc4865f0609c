using System.Runtime.InteropServices;
using Touchline.Market;

namespace Touchline.Pipeline.Telemetry;

internal enum OutlierKind
{
    /// <summary>A packet that took long from its receipt until its events had left.</summary>
    Slow,

    /// <summary>A time in which the spinning thread had nothing to do, and did not run.</summary>
    Stall,

    /// <summary>Work on the engine's thread that was not for a packet, such as closing a quiet second.</summary>
    Busy,
}

/// <summary>One of a second's longest delays on the engine's thread. All but the first four members apply only to a slow packet.</summary>
internal readonly record struct Outlier(OutlierKind Kind, Timestamp Start, long Nanos, ThreadUsage Usage)
{
    public PacketTimes Packet { get; init; }

    public EngineTimes Engine { get; init; }

    public ushort Channel { get; init; }

    public uint Sequence { get; init; }

    public long Events { get; init; }

    /// <summary>How many packets the thread had handled before it since it was last idle.</summary>
    public long Ahead { get; init; }
}

/// <summary>What the kernel has counted for the calling thread.</summary>
internal readonly partial record struct ThreadUsage(long MinorFaults, long MajorFaults, long VoluntarySwitches, long InvoluntarySwitches)
{
    public static ThreadUsage Now
    {
        get
        {
            // The words of a struct rusage.
            const int thisThread = 1, minorFaults = 8, majorFaults = 9, voluntary = 16, involuntary = 17;
            Span<long> usage = stackalloc long[18];
            _ = GetUsage(thisThread, usage);
            return new(usage[minorFaults], usage[majorFaults], usage[voluntary], usage[involuntary]);
        }
    }

    public ThreadUsage Since(in ThreadUsage earlier) => new(
        MinorFaults - earlier.MinorFaults,
        MajorFaults - earlier.MajorFaults,
        VoluntarySwitches - earlier.VoluntarySwitches,
        InvoluntarySwitches - earlier.InvoluntarySwitches);

    [LibraryImport("libc", EntryPoint = "getrusage")]
    private static partial int GetUsage(int who, Span<long> usage);
}
