using Touchline.Operations.Host;

namespace Touchline.Cli.Tests.Doctor;

public sealed class DoctorTests : IDisposable
{
    private static readonly Dictionary<string, string> Tuned = new()
    {
        ["sys/devices/system/cpu/isolated"] = "2-4",
        ["sys/devices/system/cpu/nohz_full"] = "2,3,4",
        ["sys/devices/system/cpu/cpu2/topology/thread_siblings_list"] = "2",
        ["sys/devices/system/cpu/cpu2/cpufreq/scaling_governor"] = "performance",
        ["sys/devices/system/clocksource/clocksource0/current_clocksource"] = "tsc",
        ["sys/kernel/mm/transparent_hugepage/enabled"] = "always [madvise] never",
        ["proc/irq/24/effective_affinity_list"] = "0-1",
        ["proc/self/limits"] = "Max locked memory         unlimited            unlimited            bytes",
        ["proc/sys/net/ipv4/conf/eth1/rp_filter"] = "0",
    };

    private readonly Scratch _host = new();

    public DoctorTests()
    {
        var sysctls = File.ReadLines(NativeConfig("90-touchline.conf")).Select(line => line.Split(" = ")).Where(parts => parts is [[not '#', ..], _]);
        foreach (var (path, text) in Tuned.Concat(sysctls.Select(parts => KeyValuePair.Create($"proc/sys/{parts[0].Replace('.', '/')}", parts[1]))))
        {
            _host.Write(path, $"{text}\n");
        }
    }

    public void Dispose() => _host.Dispose();

    [Fact]
    public void A_tuned_host_passes_every_check() => Assert.All(Findings(TimeSpan.FromMicroseconds(50)), finding => Assert.Equal(Verdict.Ok, finding.Verdict));

    [Theory]
    [InlineData("sys/devices/system/cpu/isolated", "3-4", "isolcpus=")]
    [InlineData("sys/devices/system/cpu/nohz_full", "(null)", "nohz_full=2")]
    [InlineData("sys/devices/system/cpu/cpu2/topology/thread_siblings_list", "2,18", "nosmt")]
    [InlineData("sys/devices/system/cpu/cpu2/cpufreq/scaling_governor", "powersave", "--governor performance")]
    [InlineData("sys/devices/system/clocksource/clocksource0/current_clocksource", "hpet", "clocksource=tsc")]
    [InlineData("sys/kernel/mm/transparent_hugepage/enabled", "[always] madvise never", "transparent_hugepage=madvise")]
    [InlineData("proc/irq/24/effective_affinity_list", "2", "irqaffinity")]
    [InlineData("proc/self/limits", "Max locked memory         65536                65536                bytes", "LimitMEMLOCK")]
    [InlineData("proc/sys/net/ipv4/conf/eth1/rp_filter", "2", "conf/eth1/rp_filter=0")]
    [InlineData("proc/sys/net/core/rmem_max", "212992", "sysctl net.core.rmem_max=")]
    public void Each_fault_gets_its_remedy(string path, string text, string remedy)
    {
        _host.Write(path, text);

        Assert.Contains(remedy, Assert.Single(Findings(TimeSpan.Zero), finding => finding.Verdict != Verdict.Ok).Remedy);
    }

    [Fact]
    public void An_unsynchronised_clock_is_a_fault_and_what_the_kernel_hides_is_unknown()
    {
        File.Delete(_host.PathOf("sys/devices/system/cpu/cpu2/cpufreq/scaling_governor"));

        Assert.Equal(
            [("governor", Verdict.Unknown), ("clock sync", Verdict.Fix)],
            Findings(clockError: null).Where(finding => finding.Verdict != Verdict.Ok).Select(finding => (finding.Check, finding.Verdict)));
    }

    [Fact]
    public void The_command_checks_the_cores_of_a_configuration_and_fails_only_when_strict()
    {
        string[] call = ["doctor", "--config", _host.Write("touchline.toml", "cores = 1000\njournal = \"journal\"\n")];

        Assert.Equal("not isolated: cores 1000", Child.RunTouchline(call).Succeeded().Events[0].GetProperty("found").GetString());
        Assert.Equal(1, Child.RunTouchline([.. call, "--strict"]).ExitCode);
        Assert.False(Directory.Exists(_host.PathOf("journal")));
    }

    [Fact]
    public void The_cards_script_has_a_dry_run()
    {
        var outcome = Child.Run(NativeConfig("tune-nic.sh"), "--dry-run", "lo", "0").Succeeded();

        Assert.Contains("ethtool --features lo gro off lro off", outcome.Lines);
        Assert.Equal(1, Child.Run(NativeConfig("tune-nic.sh"), "--dry-run", "absent0", "0").ExitCode);
    }

    private static string NativeConfig(string name) => Path.Combine(Checkout.Root, "native-config", name);

    private Finding[] Findings(TimeSpan? clockError)
    {
        var host = new HostFiles(_host.Folder);
        return [.. new CoreChecks(host, [2]).All(), .. new KernelChecks(host, feedInterface: null).All(clockError)];
    }
}
