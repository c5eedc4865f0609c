using Touchline.Benchmarks.Harness;
using Touchline.Market;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Linux;

namespace Touchline.Benchmarks.Wire;

/// <summary>Runs receivers under one load: their senders on one core and they on another, one pair at a time in short turns.</summary>
internal static class Rig
{
    private const long LaunchNanos = 200 * Timestamp.NanosPerMillisecond;

    public static string SenderCore => Cores[^2];

    public static string ReceiverCore => Cores[^1];

    private static string[] Cores => Affinity.AllowedCores() is { Length: >= 2 } cores
        ? Array.ConvertAll(cores, core => $"{core}")
        : throw new MissingException("it needs two cores");

    /// <param name="bench">The run.</param>
    /// <param name="load">What each receiver gets.</param>
    /// <param name="receivers">They start in this order, so one that has to warm up comes first.</param>
    /// <param name="meanwhile">Called with the start of the schedule, once the senders are running.</param>
    public static Reception[] Run(Bench bench, Load load, Receiver[] receivers, Action<Timestamp>? meanwhile = null)
    {
        PrivateNetwork.Require();
        bench.Compile("send.c");
        var lanes = receivers.Select((receiver, place) => new Lane(bench, receiver, new Schedule(load, place, receivers.Length))).ToList();
        try
        {
            lanes.ForEach(lane => lane.Listen());
            var start = WritePackets(lanes);
            lanes.ForEach(lane => lane.Send(takesTurns: lanes.Count > 1));
            meanwhile?.Invoke(start);
            lanes.ForEach(lane => lane.AwaitSender());
            return [.. lanes.Select(lane => lane.Finish())];
        }
        finally
        {
            lanes.ForEach(lane => lane.Dispose());
        }
    }

    /// <summary>Packets carry their times, so the start is chosen first. If writing them leaves too little time, a later one is tried.</summary>
    private static Timestamp WritePackets(List<Lane> lanes)
    {
        var packets = lanes.Sum(lane => (long)lane.Schedule.Packets);
        var launchNanos = LaunchNanos + (packets * 1000) + lanes[0].Schedule.LeadNanos;
        for (var writeNanos = packets * 1000; ; writeNanos *= 3)
        {
            var start = Timestamp.FromUnixSeconds(WallClock.Now.AddNanos(writeNanos + launchNanos).UnixSeconds + 1);
            lanes.ForEach(lane => lane.WritePackets(start));
            if (start - WallClock.Now >= launchNanos)
            {
                return start;
            }
        }
    }
}
