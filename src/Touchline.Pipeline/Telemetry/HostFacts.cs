using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Pipeline.Threading;

namespace Touchline.Pipeline.Telemetry;

/// <summary>What a reader of latencies needs to know about where they were measured.</summary>
internal static class HostFacts
{
    public static (string Name, string Value)[] Of(Placement placement) =>
    [
        ("CPU", Lines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(": ", 2)[^1] ?? "unknown"),
        ("Cores", $"{Environment.ProcessorCount}"),
        ("Kernel", Lines("/proc/sys/kernel/osrelease").FirstOrDefault() ?? "unknown"),
        ("Clock source", Lines("/sys/devices/system/clocksource/clocksource0/current_clocksource").FirstOrDefault() ?? "unknown"),
        ("Runtime", $"{RuntimeInformation.FrameworkDescription}, {(RuntimeFeature.IsDynamicCodeCompiled ? "JIT" : "Native AOT")}"),
        ("Placement", $"{placement}"),
        ("Wait", $"{placement.Wait}".ToLowerInvariant()),
    ];

    private static IEnumerable<string> Lines(string path) => File.Exists(path) ? File.ReadLines(path) : [];
}
