using System.Diagnostics;
using Xunit;

namespace Touchline.Testing;

/// <summary>What a test needs of its host. Any other word names a program on the PATH, or an absolute file.</summary>
public static class Needs
{
    public const string Data = "recorded data";
    public const string NetworkNamespace = "a network namespace";
    public const string Root = "root, with a network namespace";
    public const string TwoCores = "two cores";

    private static readonly Lazy<bool> CanUnshare = new(() =>
    {
        if (Checkout.FindTool("unshare") is not { } unshare || Checkout.FindTool("ip") is null)
        {
            return false;
        }

        using var probe = Process.Start(new ProcessStartInfo(unshare, "-rn true") { RedirectStandardError = true })!;
        probe.WaitForExit();
        return probe.ExitCode == 0;
    });

    internal static string? SkipReason(string[] needs) => needs.Select(Lack).FirstOrDefault(reason => reason is not null);

    private static string? Lack(string need) => need switch
    {
        Data => Directory.Exists(Checkout.DataFolder) ? null : $"No recorded data in {Checkout.DataFolder}; set TOUCHLINE_DATA.",
        NetworkNamespace => CanUnshare.Value ? null : "This user cannot make a network namespace with unshare and ip.",
        Root => Environment.IsPrivilegedProcess ? Lack(NetworkNamespace) : "Only root can do this.",
        TwoCores => Environment.ProcessorCount >= 2 ? null : "This host has one core.",
        _ => Checkout.FindTool(need) is null ? $"{need} is not installed." : null,
    };
}

/// <summary>A fact that is skipped, with the reason, where the host lacks one of its <see cref="Needs"/>.</summary>
public sealed class FactNeedingAttribute : FactAttribute
{
    public FactNeedingAttribute(params string[] needs) => Skip = Needs.SkipReason(needs);
}

/// <summary>A theory that is skipped, with the reason, where the host lacks one of its <see cref="Needs"/>.</summary>
public sealed class TheoryNeedingAttribute : TheoryAttribute
{
    public TheoryNeedingAttribute(params string[] needs) => Skip = Needs.SkipReason(needs);
}
