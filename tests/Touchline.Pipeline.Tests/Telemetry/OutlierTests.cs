using System.Globalization;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;
using Touchline.Pipeline.Tests.Live;

namespace Touchline.Pipeline.Tests.Telemetry;

public sealed class OutlierTests : IDisposable
{
    private static readonly Timestamp Noon = Timestamp.Parse("2024-03-05T12:00:00Z");

    private readonly Scratch _scratch = new();
    private readonly LatencySampler _stalls = new(new LatencyHistogram("host-stall", ""));
    private readonly OutlierRecorder _recorder;

    public OutlierTests() => _recorder = new OutlierRecorder(_stalls.Histogram, isLogged: true);

    private string Log => _scratch.PathOf("run.hlog");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Each_second_keeps_its_slowest_packets_and_allocates_nothing()
    {
        var random = new Random(4);
        int[] micros = [.. Enumerable.Range(0, 3000).Select(_ => random.Next(900))];
        Packet(arrivedMicros: -1000, micros: 20);
        _ = Taken();

        var before = Heap.AllocatedByThisThread();
        for (var i = 0; i < micros.Length; i++)
        {
            Packet(i * 1000L, micros[i]);
        }

        Assert.Equal(before, Heap.AllocatedByThisThread());
        Assert.Equal(
            micros.Chunk(1000).SelectMany(second => second.OrderDescending().Take(OutlierRecorder.KeptPerSecond)),
            Taken().OrderBy(each => each.Start.UnixSeconds).ThenByDescending(each => each.Nanos).Select(each => (int)(each.Nanos / 1000)));
    }

    [Fact]
    public void Packets_that_queued_behind_one_delay_count_once()
    {
        for (var i = 0; i < 10; i++)
        {
            Packet(arrivedMicros: 20 * i, micros: 500 - (19 * i));
        }

        Packet(arrivedMicros: 5000, micros: 30);

        Assert.Equal([(500_000L, 0L), (30_000L, 10L)], Taken().Select(each => (each.Nanos, each.Ahead)));
    }

    [Fact]
    public void A_gap_is_a_stall_only_while_the_thread_spins_idle()
    {
        _recorder.NoteIdle(At(0), hasSpun: true);
        _recorder.NoteIdle(At(2), hasSpun: true);
        _recorder.NoteIdle(At(52), hasSpun: true);
        _recorder.NoteWork(At(53), At(93));
        _recorder.NoteIdle(At(94), hasSpun: true);
        _recorder.NotePacket(new(At(163), At(164), At(164)), idleUntil: At(164), new(At(164), At(165), At(165)), default, events: 0);
        _recorder.NoteIdle(At(300), hasSpun: false);
        _recorder.NoteIdle(At(900), hasSpun: false);

        _stalls.EndInterval();
        Assert.Equal(2, _stalls.Count);
        Assert.Equal(
            [(OutlierKind.Stall, At(2), 50_000L), (OutlierKind.Stall, At(94), 70_000L), (OutlierKind.Busy, At(53), 40_000L)],
            Taken().Select(each => (each.Kind, each.Start, each.Nanos)));
    }

    [Fact]
    public void The_long_turns_of_a_thread_with_many_sockets_are_no_stalls()
    {
        Array.ForEach([0, 30, 61, 90, 125, 170], micros => _recorder.NoteIdle(At(micros), hasSpun: true));

        Assert.Equal(At(125), Assert.Single(Taken()).Start);
    }

    [Fact]
    public void A_handler_that_sleeps_shows_in_the_log_with_its_stage_and_its_context_switch()
    {
        var source = new ScriptedSource(seconds: 20);
        using var processor = new LiveProcessor(source.Options with { LatencyLogPath = Log }, new Handler((each, _) => Thread.Sleep(each.Seq == 3 ? 200 : 0)));

        source.RunToTheEnd(processor);

        var slow =
            from line in File.ReadLines(Log)
            where line.StartsWith("#Slow ", StringComparison.Ordinal)
            select line.Split(' ')[1..].Select(word => word.Split('='))
                .ToDictionary(pair => pair[0], pair => long.Parse(pair[1], CultureInfo.InvariantCulture));
        Assert.Contains(slow, each => each["engine"] >= 200_000_000 && each["total"] >= each["engine"] && each["voluntary"] > 0 && each["events"] > 0);
    }

    [Fact]
    public void A_restart_keeps_the_last_five_logs()
    {
        for (var run = 0; run < 8; run++)
        {
            File.WriteAllText(Log, $"run {run}");
            IntervalLog.KeepEarlier(Log);
        }

        File.WriteAllText(Log, "run 8");
        new LiveProcessor(new ScriptedSource(seconds: 0).Options with { LatencyLogPath = Log }).Dispose();

        Assert.StartsWith("#[Histogram log format", File.ReadAllText(Log));
        Assert.Equal(
            ["run 8", "run 7", "run 6", "run 5", "run 4"],
            Directory.GetFiles(_scratch.Folder, "run.hlog.*").Order().Where(path => path != Log).Select(File.ReadAllText));
    }

    [Fact]
    public void A_full_disk_under_the_log_is_reported_once_and_stops_nothing()
    {
        var (source, notices) = (new ScriptedSource(seconds: 20), new List<string>());
        using var processor = new LiveProcessor(source.Options with { LatencyLogPath = "/dev/full", Notify = notices.Add });

        source.RunToTheEnd(processor);

        Assert.Equal(source.Expected().Count, processor.ReadCounters()["events_published"].Value);
        Assert.True(processor.ReadCounters()["latency_log_failures"].Value > 1);
        Assert.Single(notices, line => line.StartsWith("warning: cannot write the latency log /dev/full: No space left", StringComparison.Ordinal));
    }

    private static Timestamp At(long micros) => Noon.AddNanos(micros * 1000);

    private void Packet(long arrivedMicros, int micros)
    {
        var (arrived, done) = (At(arrivedMicros), At(arrivedMicros + micros));
        _recorder.NotePacket(new(arrived, done, done), idleUntil: default, new(done, done, done), default, events: 1);
    }

    private List<Outlier> Taken()
    {
        _recorder.Flush();
        var all = new List<Outlier>();
        while (_recorder.TryTake(out var outlier))
        {
            all.Add(outlier);
        }

        return all;
    }
}
