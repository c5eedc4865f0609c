using System.Globalization;
using System.Text.RegularExpressions;
using Touchline.Journal.Log;

namespace Touchline.Operations.Host;

/// <summary>Buffers, filters, clocks and memory.</summary>
/// <param name="host">The host.</param>
/// <param name="cards">The interfaces that receive lines A and B; none to check all but loopback.</param>
internal sealed partial class KernelChecks(HostFiles host, IReadOnlyList<string> cards)
{
    private const string SysctlFile = "90-touchline.conf";

    /// <param name="clockError">How far off the system clock may be; null when nothing keeps it right.</param>
    public IEnumerable<Finding> All(TimeSpan? clockError) =>
        [.. Sysctls(), .. cards.Select(Link), ReversePathFilter(), ClockSource(), ClockSync(clockError), MemoryLocking(), HugePages(), SharedMemory()];

    /// <summary>Compares the host with the shipped sysctl file. A setting of zero turns something off; any other is a minimum.</summary>
    private IEnumerable<Finding> Sysctls()
    {
        using var file = new StreamReader(typeof(KernelChecks).Assembly.GetManifestResourceStream(SysctlFile)!);
        foreach (var setting in Setting().Matches(file.ReadToEnd()).ToList())
        {
            var (name, wanted) = (setting.Groups[1].Value, long.Parse(setting.Groups[2].Value, CultureInfo.InvariantCulture));
            var found = host.Sysctl(name);
            yield return Finding.Of(
                name,
                long.TryParse(found, CultureInfo.InvariantCulture, out var value) ? (wanted == 0 ? value == 0 : value >= wanted) : null,
                found ?? "",
                $"Run: sysctl {name}={wanted}. To keep it, install native-config/{SysctlFile}.");
        }
    }

    private Finding Link(string card)
    {
        var state = host.Read($"/sys/class/net/{card}/operstate");
        return Finding.Of(
            $"link of {card}", state is null ? null : state is "up" or "unknown", state ?? "", $"Check the cable, and run: ip link set {card} up");
    }

    private Finding SharedMemory()
    {
        var mounts = host.Read("/proc/self/mountinfo")?.Split('\n');
        bool? isPrivate = mounts is null ? null : BufferFiles.IsPrivateMount(BufferFiles.SharedMemory, mounts);
        return Finding.Of(
            "shared memory",
            !isPrivate,
            isPrivate == true ? "/dev/shm seems to be a container's own" : "/dev/shm outlives the process",
            "Give the container a tmpfs of the host, and name it in --journal-buffer-dir.");
    }

    private Finding ReversePathFilter()
    {
        const string folder = "/proc/sys/net/ipv4/conf";
        var names = cards is [] ? host.Folders(folder).Except(["all", "default", "lo"]) : cards;
        var filtering = names.Where(name => host.Read($"{folder}/{name}/rp_filter") is not (null or "0")).ToList();
        return Finding.Of(
            "rp_filter",
            filtering.Count == 0,
            filtering.Count == 0 ? $"off on {(cards is [] ? "every interface" : string.Join(", ", cards))}" : $"on for {string.Join(", ", filtering)}",
            $"Where market data arrives, run: sysctl {string.Join(' ', filtering.Select(name => $"net/ipv4/conf/{name}/rp_filter=0"))}");
    }

    private Finding ClockSource()
    {
        var source = host.Read("/sys/devices/system/clocksource/clocksource0/current_clocksource");
        return Finding.Of(
            "clock source",
            source is null ? null : source is "tsc" or "arch_sys_counter",
            source ?? "",
            "Boot with clocksource=tsc tsc=reliable. See native-config/grub.cfg.");
    }

    private static Finding ClockSync(TimeSpan? error) => Finding.Of(
        "clock sync",
        error <= TimeSpan.FromMilliseconds(10),
        error is { } known ? $"synchronised, to about {known.TotalMicroseconds:N0} us" : "not synchronised",
        "Run chrony, or ptp4l with phc2sys. A clock that is ahead by more than the grace closes seconds too soon.");

    private Finding MemoryLocking()
    {
        var limit = LockedMemoryLimit().Match(host.Read("/proc/self/limits") ?? "");
        var found = limit.Groups[1].Value;
        return Finding.Of(
            "memory locking",
            limit.Success ? found == "unlimited" : null,
            found == "unlimited" ? found : $"limited to {found} bytes in this shell",
            "Start it with LimitMEMLOCK=infinity, as native-config/touchline.service does, or after: ulimit -l unlimited");
    }

    private Finding HugePages()
    {
        var modes = host.Read("/sys/kernel/mm/transparent_hugepage/enabled");
        return Finding.Of(
            "huge pages",
            modes is null ? null : !modes.Contains("[always]"),
            modes ?? "",
            "Boot with transparent_hugepage=madvise. See native-config/grub.cfg.");
    }

    [GeneratedRegex(@"^([a-z][\w.]+) = (\d+)$", RegexOptions.Multiline)]
    private static partial Regex Setting();

    [GeneratedRegex(@"Max locked memory\s+(\S+)")]
    private static partial Regex LockedMemoryLimit();
}
