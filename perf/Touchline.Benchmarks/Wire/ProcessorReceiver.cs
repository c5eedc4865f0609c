using Touchline.Benchmarks.Harness;
using Touchline.Client;
using Touchline.Engine;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Pipeline.Mold;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Benchmarks.Wire;

/// <summary><c>touchline run</c> with its journal on disk, timed until each alert's MoldUDP64 datagram is back at the sender.</summary>
/// <param name="Path">How it reads.</param>
/// <param name="Journal">The journal's folder, which is emptied first.</param>
/// <param name="LatencyLog">Where it writes its own account of its latencies.</param>
internal record ProcessorReceiver(string Path, string Journal, string LatencyLog) : Receiver(Path)
{
    public override string Name => "Touchline";

    /// <summary>Further flags of <c>run</c>.</summary>
    public string[] Flags { get; init; } = [];

    public static ProcessorReceiver For(Bench bench, string path, string name) => new(path, bench.Scratch("journal"), bench.Result($"{name}.hlog"));

    public override string[] Prepare(Lane lane)
    {
        File.WriteAllText(lane.PathOf("rules.toml"), Schedule.Rules);
        File.Delete(LatencyLog);
        LogRepair.Delete(Journal);
        return Command(lane);
    }

    public override long CountPackets(Lane lane) => Counter("feed_line_a_packets");

    public long Counter(string name) =>
        CountersFile.Read(System.IO.Path.Combine(Journal, CountersFile.DefaultName)).Metrics.Single(metric => metric.Name == name).Value;

    public override IEnumerable<(Timestamp Due, Timestamp Done)> Triggers(Lane lane)
    {
        foreach (var (arrived, bytes) in lane.Replies())
        {
            for (var at = MoldHeader.Size; at < bytes.Length; at += MoldPacket.BlockSize)
            {
                if (BinaryEvent.TryRead(bytes.AsSpan(at + sizeof(ushort), BinaryEvent.Size), out var alert) && alert.Type == EventType.Alert)
                {
                    yield return (alert.Time, arrived);
                }
            }
        }
    }

    /// <summary>Like the production configuration, it prints only touches.</summary>
    protected virtual string[] Command(Lane lane) =>
    [
        lane.Bench.Touchline, "run", "--rules", lane.PathOf("rules.toml"), "--listen", $"{Lane.Group}:{Lane.Port}", "--receive", Path,
        "--cores", Rig.ReceiverCore, "--wait", "spin", "--journal", Journal, "--latency-log", LatencyLog,
        "--mold", $"127.0.0.1:{Lane.ReplyPort}", "--emit", "touched", .. Flags,
    ];
}
