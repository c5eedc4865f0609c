using System.Globalization;
using System.Runtime.InteropServices;
using Touchline.Benchmarks.Harness;
using Touchline.Market;
using Touchline.Operations.Reports.Logs;
using Touchline.Output;
using Touchline.Pipeline.Telemetry;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Linux;

namespace Touchline.Benchmarks.Wire;

/// <summary>Where an alert has got to when its time is taken.</summary>
internal enum Outlet
{
    /// <summary>Committed to the journal, and written to standard output as JSON.</summary>
    Printed,

    /// <summary>Also back at the sender as MoldUDP64.</summary>
    Reply,
}

/// <summary>How one receiver fared under one load.</summary>
/// <param name="Triggers">From the intended send time of each triggering packet to its trigger, in nanoseconds.</param>
/// <param name="Lost">How many packets were never read.</param>
/// <param name="SenderLateNanos">How far behind its schedule the sender ended.</param>
internal sealed record Reception(LatencyCounts Triggers, long Lost, long SenderLateNanos)
{
    /// <summary>The latency of the first trigger, where the sender timed them.</summary>
    public long FirstNanos { get; init; }

    public LoggedRun? Log { get; init; }

    public long ResidentBytes { get; init; }
}

/// <summary>A sender on one core, and on another either Touchline or the bare receiver, joined by multicast on a private loopback.</summary>
/// <param name="bench">The run.</param>
/// <param name="receive">Touchline's <c>--receive</c>.</param>
internal sealed class Rig(Bench bench, string receive = "ring")
{
    public const string Group = "239.1.1.1", Port = "14310";

    private const string ReplyPort = "26400";

    private readonly string _send = bench.Compile("send.c");
    private readonly string _receive = bench.Compile("receive.c");
    private readonly string[] _cores = Affinity.AllowedCores() is { Length: >= 2 } cores
        ? Array.ConvertAll(cores[^2..], core => $"{core}")
        : throw new MissingException("it needs two cores");

    public string SenderCore => _cores[0];

    public string ReceiverCore => _cores[1];

    /// <summary>Runs <c>touchline run</c> with its journal on.</summary>
    public Reception Ours(Load load, string name, Outlet outlet = Outlet.Printed)
    {
        var (rules, journal, logPath) = (bench.Scratch("wire.toml"), bench.Scratch("journal"), bench.Result($"{name}.hlog"));
        File.WriteAllText(rules, Load.Rules);
        using var touchline = Tool.StartInto(
            "/dev/null",
            bench.Touchline,
            [
                "run", "--rules", rules, "--listen", $"{Group}:{Port}", "--journal", journal, "--cores", ReceiverCore, "--wait", "spin",
                "--receive", receive, "--format", "jsonl", "--latency-log", logPath, .. FlagsOf(outlet),
            ]);
        touchline.Await("listening");
        var (_, late) = Send(load);
        var resident = touchline.PeakResident;
        touchline.Stop();
        Directory.Delete(journal, recursive: true);

        var log = LatencyLogReader.Read(logPath, name, Messages.Warning);
        var reception = new Reception(log.Spans.GetValueOrDefault("wire-to-trigger")?.Counts ?? new(), load.Packets - log.Spans["feed"].Counts.Total, late)
        {
            Log = log,
            ResidentBytes = resident,
        };
        return outlet == Outlet.Reply ? TimedBySender(reception, Replies.Alerts(bench.Scratch("replies"))) : reception;
    }

    /// <summary>Runs <c>receive.c</c>, and times the same packets that make Touchline alert.</summary>
    public Reception Bare(Load load, string name, bool replies = false)
    {
        var (triggers, arrivalsPath) = (bench.Scratch("triggers"), bench.Scratch("arrivals"));
        File.WriteAllBytes(triggers, MemoryMarshal.AsBytes(load.Triggers.AsSpan()));
        using var receiver = Tool.Start(_receive, [ReceiverCore, Group, Port, triggers, arrivalsPath, .. replies ? [ReplyPort] : Array.Empty<string>()]);
        receiver.Await("listening");
        var (start, late) = Send(load);
        receiver.Stop();

        var arrivals = MemoryMarshal.Cast<byte, long>(File.ReadAllBytes(arrivalsPath)).ToArray();
        Trigger[] read =
        [
            .. Enumerable.Range(0, load.Packets)
                .Where(packet => load.Triggers[packet] && arrivals[packet] != 0)
                .Select(packet => new Trigger(load.DueAt(packet, start), new Timestamp(arrivals[packet]))),
        ];
        Trigger.WriteLog(bench.Result($"{name}.hlog"), start, read);
        var reception = new Reception(Trigger.Gather(read), arrivals.Count(arrival => arrival == 0), late);
        return replies ? TimedBySender(reception, Replies.Echoes(bench.Scratch("replies"))) : reception;
    }

    private static string[] FlagsOf(Outlet outlet) => outlet == Outlet.Reply ? ["--mold", $"127.0.0.1:{ReplyPort}"] : [];

    private static Reception TimedBySender(Reception reception, Trigger[] replies) =>
        reception with { Triggers = Trigger.Gather(replies), FirstNanos = replies.FirstOrDefault().Nanos };

    private (Timestamp Start, long LateNanos) Send(Load load)
    {
        // On a disk, the journal's first sync would have to flush the packets too.
        var (packets, start) = ($"/dev/shm/touchline-load-{Environment.ProcessId}", load.NextStart(WallClock.Now));
        using var file = new FileStream(packets, FileMode.CreateNew, FileAccess.Write, FileShare.Read, 1 << 20, FileOptions.DeleteOnClose);
        load.Write(file, start);
        var late = Tool.Run(_send, SenderCore, Group, Port, packets, ReplyPort, bench.Scratch("replies"));
        return (start, long.Parse(late, CultureInfo.InvariantCulture));
    }
}
