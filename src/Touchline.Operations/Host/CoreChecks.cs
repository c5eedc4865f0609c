namespace Touchline.Operations.Host;

/// <summary>Whether the stages' cores are theirs alone, and at full speed.</summary>
internal sealed class CoreChecks(HostFiles host, int[] cores)
{
    private const string Grub = "See native-config/grub.cfg.";

    private string CoreList => string.Join(',', cores);

    public IEnumerable<Finding> All() =>
    [
        Listed("isolation", host.Cores("/sys/devices/system/cpu/isolated"), "isolated", $"isolcpus=managed_irq,domain,{CoreList}"),
        Listed("timer tick", host.Cores("/sys/devices/system/cpu/nohz_full"), "tickless", $"nohz_full={CoreList} rcu_nocbs={CoreList}"),
        Interrupts(),
        Hyperthreads(),
        Governor(),
    ];

    private Finding Listed(string check, int[] listed, string adjective, string bootOption)
    {
        var missing = cores.Except(listed).ToArray();
        var found = missing.Length == 0 ? $"{adjective}: cores {CoreList}" : $"not {adjective}: cores {string.Join(',', missing)}";
        return Finding.Of(check, missing.Length == 0, found, $"Boot with {bootOption}. {Grub}");
    }

    private Finding Interrupts()
    {
        var targets = host.Folders("/proc/irq").Select(irq => host.Cores($"/proc/irq/{irq}/effective_affinity_list")).ToList();
        var landing = targets.Count(target => target.Intersect(cores).Any());
        return Finding.Of(
            "interrupts",
            targets.Count == 0 ? null : landing == 0,
            $"{landing} of {targets.Count} can land on cores {CoreList}",
            "Boot with irqaffinity set to other cores, and run native-config/tune-nic.sh.");
    }

    private Finding Hyperthreads()
    {
        var siblings = cores.Select(core => HostFiles.ParseCores(host.OfCore(core, "topology/thread_siblings_list")).Length).ToList();
        return Finding.Of(
            "hyperthreads",
            siblings.Contains(0) ? null : siblings.Max() == 1,
            siblings.Max() == 1 ? "no core has a sibling" : "a core is shared with a sibling thread",
            $"Boot with nosmt. {Grub}");
    }

    private Finding Governor()
    {
        var governors = cores.Select(core => host.OfCore(core, "cpufreq/scaling_governor")).Distinct().ToList();
        return Finding.Of(
            "governor",
            governors.Contains(null) ? null : governors is ["performance"],
            string.Join(", ", governors),
            $"Run: cpupower --cpu {CoreList} frequency-set --governor performance. In a virtual machine, do so on its host.");
    }
}
