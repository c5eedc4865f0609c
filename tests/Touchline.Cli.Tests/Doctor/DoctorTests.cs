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
        ["proc/sys/net/ipv4/conf/eth2/rp_filter"] = "0",
        ["sys/class/net/eth1/operstate"] = "up",
        ["sys/class/net/eth2/operstate"] = "up",
        ["proc/self/mountinfo"] = "27 26 0:24 / /dev/shm rw,nosuid,nodev shared:4 - tmpfs tmpfs rw",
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
    [InlineData("proc/sys/net/ipv4/conf/eth2/rp_filter", "1", "conf/eth2/rp_filter=0")]
    [InlineData("sys/class/net/eth2/operstate", "down", "ip link set eth2 up")]
    [InlineData("proc/self/mountinfo", "702 698 0:61 / /dev/shm rw - tmpfs shm rw,size=65536k", "--journal-buffer-dir")]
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
    public void The_command_checks_the_card_of_line_B()
    {
        var checks = Child.RunTouchline("doctor", "--config", _host.Write("touchline.toml", "interface-b = \"lo\"\n")).Succeeded().Events;

        Assert.Contains(checks, check => check.GetProperty("check").GetString() == "link of lo");
    }

    [FactNeeding("systemd-analyze", "systemd-sysusers")]
    public void The_installation_has_every_file_that_its_units_and_configuration_name_and_keeps_an_edited_one()
    {
        var (root, program) = (_host.PathOf("root"), _host.Write("full/touchline", "#!/bin/sh\n"));
        Child.Run("chmod", "+x", program).Succeeded();
        string[] call = ["--root", root, program, _host.PathOf("full"), _host.Write("channels.xml", "<configuration/>")];
        Install().Succeeded();
        File.AppendAllText($"{root}/etc/touchline/touchline.toml", "# Mine.\n");
        Assert.Contains("kept", Install().Succeeded().Error);
        Assert.EndsWith("# Mine.\n", File.ReadAllText($"{root}/etc/touchline/touchline.toml"));
        Assert.True(File.Exists($"{root}/etc/touchline/config.xml"));
        Assert.StartsWith("touchline:", File.ReadAllText($"{root}/etc/passwd"));

        // The check looks for each unit's program on this host, so the units are pointed at the installed ones.
        var units = Array.ConvertAll(Directory.GetFiles($"{root}/etc/systemd/system"), unit =>
            _host.Write($"units/{Path.GetFileName(unit).Replace("@", "@eth1")}", File.ReadAllText(unit).Replace("=/opt/", $"={root}/opt/")));
        var verdict = Child.Run("systemd-analyze", ["verify", "--man=no", .. units]).Succeeded();
        Assert.DoesNotContain("touchline", verdict.Error);

        Outcome Install() => Environment.IsPrivilegedProcess
            ? Child.Run(NativeConfig("install.sh"), call)
            : Child.Run("unshare", ["-r", NativeConfig("install.sh"), .. call]);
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
        return [.. new CoreChecks(host, [2]).All(), .. new KernelChecks(host, ["eth1", "eth2"]).All(clockError)];
    }
}
