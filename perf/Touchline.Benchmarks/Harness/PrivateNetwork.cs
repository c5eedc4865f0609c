using System.Diagnostics;

namespace Touchline.Benchmarks.Harness;

/// <summary>The harness runs in a network namespace of its own, so that its multicast reaches nobody else.</summary>
internal static class PrivateNetwork
{
    private const string Marker = "TOUCHLINE_BENCH_PRIVATE";

    /// <summary>The flags of <c>unshare</c>. Mounts are private too. Root keeps its privileges; another user is root only inside.</summary>
    private const string AsRoot = "-m", AsUser = "-rm";

    private static string? Entered => Environment.GetEnvironmentVariable(Marker);

    /// <summary>The arguments with which <c>unshare</c> runs a command in a new network namespace, under the same process id.</summary>
    public static string[] Inside(params string[] command) =>
        ["-n", "sh", "-c", "export PATH=$PATH:/usr/sbin:/sbin; ip link set lo up && exec \"$0\" \"$@\"", .. command];

    /// <summary>Runs this program again inside a new namespace, and gives its exit status; null where that is done or impossible.</summary>
    public static int? RunInside(string[] arguments)
    {
        if (Entered is not null || Array.Find([AsRoot, AsUser], CanEnter) is not { } flag)
        {
            return null;
        }

        var start = new ProcessStartInfo("unshare", [flag, .. Inside([Environment.ProcessPath!, .. arguments])]);
        start.Environment[Marker] = flag;
        using var inside = Process.Start(start)!;
        inside.WaitForExit();
        return inside.ExitCode;
    }

    public static void Require()
    {
        if (Entered is null)
        {
            throw new MissingException("this user cannot make a network namespace with unshare and ip");
        }
    }

    /// <summary>For what no user namespace allows: loading an XDP program, or mounting a disk image.</summary>
    public static void RequireRoot()
    {
        if (Entered != AsRoot)
        {
            throw new MissingException("it needs root");
        }
    }

    private static bool CanEnter(string flag)
    {
        try
        {
            Tool.Run("unshare", [flag, .. Inside("true")]);
            return true;
        }
        catch (Exception refusal) when (refusal is MissingException or BenchException)
        {
            return false;
        }
    }
}
