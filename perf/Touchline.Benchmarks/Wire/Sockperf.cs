using System.Globalization;
using System.Text.RegularExpressions;
using Touchline.Benchmarks.Harness;
using Touchline.Output;

namespace Touchline.Benchmarks.Wire;

/// <summary>A second opinion on the baseline receiver: half of sockperf's round trip between the same cores, both ends busy-polling.</summary>
internal static partial class Sockperf
{
    public static (string, double)[] Median(Bench bench)
    {
        string[] common = ["-i", Lane.Group, "-p", Lane.Port, "--mc-rx-if", "127.0.0.1", "--mc-tx-if", "127.0.0.1", "--nonblocked", "--timeout", "0"];
        try
        {
            Tool.Run("sockperf", "--version");
        }
        catch (MissingException missing)
        {
            Messages.Warning($"{missing.Message}, so it cannot vouch for the baseline receiver.");
            return [];
        }

        using var server = Tool.Start("taskset", ["-c", Rig.ReceiverCore, "sockperf", "server", "--force-unicast-reply", .. common]);
        var report = Tool.Run("taskset", ["-c", Rig.SenderCore, "sockperf", "ping-pong", "-m", "100", "-t", bench.IsQuick ? "1" : "5", .. common]);
        return MedianLine().Match(report) is { Success: true } found
            ? [("sockperf_us", double.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture))]
            : throw new BenchException($"sockperf gave no median: {report}");
    }

    [GeneratedRegex(@"percentile 50\.0+ = +([0-9.]+)")]
    private static partial Regex MedianLine();
}
