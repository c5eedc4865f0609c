using System.Globalization;
using Touchline.Benchmarks.Harness;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Benchmarks.Wire;

/// <summary>
/// Triggers while the journal's disk is stalled for two seconds, against the same run's before it. The journal is on a scratch file
/// system, which is frozen: every write to it waits, whether by a system call or through a mapped page.
/// </summary>
internal sealed class StallComparison : IComparison
{
    private const string Freeze = """trap 'fsfreeze --unfreeze "$0"' EXIT; trap exit INT TERM HUP; sleep "$1"; fsfreeze --freeze "$0" && date +%s%N && sleep 2""";

    public string Name => "stall";

    public IEnumerable<Row> Run(Bench bench)
    {
        PrivateNetwork.RequireRoot();
        var (image, disk) = (bench.Scratch("disk.img"), Directory.CreateDirectory(bench.Scratch("disk")).FullName);
        Tool.Run("mkfs.ext4", "-q", "-E", "lazy_itable_init=0,lazy_journal_init=0", image, "512M");
        Tool.Run("mount", "-o", "loop", image, disk);
        try
        {
            return [Measure(bench, disk)];
        }
        finally
        {
            Tool.Run("umount", "--lazy", disk);
        }
    }

    private Row Measure(Bench bench, string disk)
    {
        Timestamp freezeAt = default, frozenAt = default;
        var ours = ProcessorReceiver.For(bench, "socket", Name) with { Journal = Path.Combine(disk, "journal") };
        var run = Rig.Run(bench, Load.Steady(4.5), [ours], meanwhile: start =>
        {
            freezeAt = start.AddNanos(2 * Timestamp.NanosPerSecond);
            frozenAt = new Timestamp(long.Parse(Tool.Run("sh", "-c", Freeze, disk, $"{(freezeAt - WallClock.Now) / 1e9:0.000}"), CultureInfo.InvariantCulture));
        })[0];

        // By the time that they were sent, so that a packet counts however late its answer was.
        var before = new Reception([.. run.Timings.Where(timing => timing.Sent < freezeAt)]);
        var during = new Reception([.. run.Timings.Where(timing => timing.Sent - frozenAt is >= 0 and < 2 * Timestamp.NanosPerSecond)]);
        return during.Timings is [] || run.Lost > 0
            ? throw new BenchException($"{during.Timings.Length} packets sent during the stall were answered, and {run.Lost} were lost")
            : new Row("stall-p99", during.Micros(0.99), before.Micros(0.99), "us")
            {
                Against = "ours before the disk stalled",
                Target = 0.8,
                Details = [("intended_us", during.IntendedMicros(0.99)), ("baseline_intended_us", before.IntendedMicros(0.99))],
            };
    }
}
