using System.Globalization;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Threading;

/// <summary>Which cores threads run on. <c>Process.ProcessorAffinity</c> would move the main thread alone.</summary>
internal static class Affinity
{
    public const int MaxCores = 1024;

    private const int ThisThread = 0;

    /// <summary>The cores that the calling thread may run on, in rising order.</summary>
    public static int[] AllowedCores() => CoresOf(ThisThread) ?? throw Libc.Failure("cannot read which cores are allowed", Libc.Errno);

    /// <summary>Keeps the calling thread on one core.</summary>
    public static void Pin(int core)
    {
        if (!TrySet(ThisThread, [core]))
        {
            throw new IOException(
                $"cannot pin a thread to core {core}: it is absent, offline or outside this process's cpuset. "
                + $"Cores known to work: {string.Join(", ", AllowedCores())}.");
        }
    }

    /// <summary>Moves the process's threads, and so those that they start later, off these cores. A thread that has no other core stays.</summary>
    public static void KeepOtherThreadsOff(int[] cores)
    {
        foreach (var task in Directory.GetDirectories("/proc/self/task"))
        {
            // Either step fails only for a thread that has ended meanwhile.
            var thread = int.Parse(Path.GetFileName(task), CultureInfo.InvariantCulture);
            _ = CoresOf(thread)?.Except(cores).ToArray() is [_, ..] others && TrySet(thread, others);
        }
    }

    private static int[]? CoresOf(int thread)
    {
        var mask = new byte[MaxCores / 8];
        return Libc.GetAffinity(thread, (nuint)mask.Length, mask) == 0
            ? [.. Enumerable.Range(0, MaxCores).Where(core => (mask[core / 8] & (1 << (core % 8))) != 0)]
            : null;
    }

    private static bool TrySet(int thread, ReadOnlySpan<int> cores)
    {
        Span<byte> mask = stackalloc byte[MaxCores / 8];
        foreach (var core in cores)
        {
            mask[core / 8] |= (byte)(1 << (core % 8));
        }

        return Libc.SetAffinity(thread, (nuint)mask.Length, mask) == 0;
    }
}
