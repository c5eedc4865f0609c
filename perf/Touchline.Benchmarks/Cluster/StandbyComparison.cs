using Touchline.Benchmarks.Harness;
using Touchline.Benchmarks.Wire;
using Touchline.Engine;
using Touchline.Journal;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Operations.Cluster;
using Touchline.Platform.Linux;

namespace Touchline.Benchmarks.Cluster;

/// <summary>
/// A leader with a standby at 50,000 packets a second: its triggers against those of <c>run</c> alone, and how long after it has left as
/// MoldUDP64 each is replicated. A leader cannot be suspended between turns, so the two run one after the other.
/// </summary>
internal sealed class StandbyComparison : IComparison
{
    private const string Alone = "touchline run, with no standby";

    public string Name => "standby";

    public IEnumerable<Row> Run(Bench bench)
    {
        var server = LocalCluster.FindServer() ?? throw new MissingException("nats-server is not installed");
        var load = Load.Steady(bench.IsQuick ? 1 : 3) with { PacketsPerTrigger = 50 };

        // On a small host the sender shares its core with the standby and the server, and may run later than the usual grace.
        var single = ProcessorReceiver.For(bench, "socket", Name) with { Flags = ["--grace", "2s"] };
        var (with, without, lags) = (new List<Timing>(), new List<Timing>(), new List<long>());
        for (var round = 0; round < (bench.IsQuick ? 1 : 3); round++)
        {
            without.AddRange(Whole(Rig.Run(bench, load, [single])[0]));
            List<(long Seq, Timestamp At)> marks = [];
            var timings = Whole(Rig.Run(bench, load, [new LeaderReceiver(single, server)], start => marks = Watch(single.Journal, start, load))[0]);
            with.AddRange(timings);
            lags.AddRange(AlertsOf(single.Journal).Zip(timings, (seq, timing) => ReplicatedAt(marks, seq) - timing.Done));
        }

        var (ours, alone, lag) = (new Reception([.. with]), new Reception([.. without]), Reception.Count(lags.Select(each => Math.Max(0, each))));
        yield return new Row("standby-p50", ours.Micros(0.5), alone.Micros(0.5), "us") { Against = Alone };
        yield return new Row("standby-p99", ours.Micros(0.99), alone.Micros(0.99), "us") { Against = Alone };
        yield return new Row("standby-lag", lag.At(0.5) / 1e6, null, "ms") { Details = [("p99_ms", lag.At(0.99) / 1e6)] };
    }

    private static Timing[] Whole(Reception run) => run.Lost == 0 ? run.Timings : throw new BenchException($"{run.Lost} packets were lost");

    private static Timestamp ReplicatedAt(List<(long Seq, Timestamp At)> marks, long seq) =>
        marks.Find(mark => mark.Seq >= seq) is { Seq: > 0 } first ? first.At : throw new BenchException($"event {seq} was not replicated in time");

    /// <summary>The side process stamps each acknowledgement. One that this misses only makes the lag seem longer.</summary>
    private static List<(long Seq, Timestamp At)> Watch(string journal, Timestamp start, Load load)
    {
        using var file = new NodeFile(journal);
        List<(long Seq, Timestamp At)> marks = [(0, start)];
        for (var sent = start.AddNanos((long)((load.Seconds + 0.2) * 1e9)); WallClock.Now - Timestamp.Max(sent, marks[^1].At) < 3e8; Thread.Sleep(1))
        {
            if (file.Read() is { } state && state.ReplicatedSeq > marks[^1].Seq)
            {
                marks.Add((state.ReplicatedSeq, state.ContactAt));
            }
        }

        return marks;
    }

    private static IEnumerable<long> AlertsOf(string journal)
    {
        using var events = new EventFollower(journal);
        while (events.TryRead(out var next))
        {
            if (next.Type == EventType.Alert)
            {
                yield return next.Seq;
            }
        }
    }

    /// <summary>The leader has the receiver's core. The server, the standby and both side processes share the sender's.</summary>
    private sealed record LeaderReceiver(ProcessorReceiver Single, string Server) : ProcessorReceiver(Single)
    {
        private const string Script = """
            folder=$1 core=$2 server=$3 standby=$4; shift 4
            start() {
                log=$1 ready=$2; shift 2; : >"$log"
                setpriv --pdeathsig KILL "$@" 2>"$log" &
                until grep -q "$ready" "$log"; do kill -0 $! || { cat "$log" >&2; exit 1; }; sleep 0.02; done
            }
            start "$folder/nats.log" 'Server is ready' taskset -c "$core" "$server" -js -a 127.0.0.1 -sd "$folder/nats"; nats=$!
            start "$folder/east.log" leading "$@" --node east --lease 10s; east=$!
            start "$folder/west.log" 'standing by' taskset -c "$core" "$1" cluster --node west --lease 10s --rules "$folder/rules.toml" \
                --listen "$standby" --journal "$folder/west" --cores any --wait block --warm-up 0 --emit touched; west=$!
            trap 'for each in $west $east $nats; do kill $each; wait $each; done; exit 0' TERM
            echo listening >&2; wait
            """;

        protected override string[] Command(Lane lane) =>
        [
            "sh", "-c", Script, "sh", lane.PathOf(""), Rig.SenderCore, Server, $"{Lane.Group}:{Lane.Port}",
            .. base.Command(lane).Select(word => word == "run" ? "cluster" : word),
        ];
    }
}
