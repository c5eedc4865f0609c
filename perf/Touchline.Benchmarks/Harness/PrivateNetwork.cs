using System.Diagnostics;

namespace Touchline.Benchmarks.Harness;

/// <summary>The harness runs in a network namespace of its own, so that its multicast reaches nobody else.</summary>
internal static class PrivateNetwork
{
    private const string Marker = "TOUCHLINE_BENCH_PRIVATE";
    private const string Setup = "PATH=$PATH:/usr/sbin:/sbin ip link set lo up";

    private static bool IsInside => Environment.GetEnvironmentVariable(Marker) is not null;

    /// <summary>Runs this program again inside a new namespace, and gives its exit status; null where that is done or impossible.</summary>
    public static int? RunInside(string[] arguments)
    {
        if (IsInside || !CanEnter())
        {
            return null;
        }

        var start = new ProcessStartInfo("unshare", ["-rn", "sh", "-c", $"{Setup} && exec \"$0\" \"$@\"", Environment.ProcessPath!, .. arguments]);
        start.Environment[Marker] = "1";
        using var inside = Process.Start(start)!;
        inside.WaitForExit();
        return inside.ExitCode;
    }

    public static void Require()
    {
        if (!IsInside)
        {
            throw new MissingException("this user cannot make a network namespace with unshare and ip");
        }
    }

    private static bool CanEnter()
    {
        try
        {
            Tool.Run("unshare", "-rn", "sh", "-c", Setup);
            return true;
        }
        catch (Exception refusal) when (refusal is MissingException or BenchException)
        {
            return false;
        }
    }
}
