using System.Diagnostics;
using System.Net;
using Touchline.Engine;
using Touchline.Journal.Replication;
using Touchline.Operations.Cluster.Leading;
using Touchline.Operations.Relay;
using Touchline.Output;

namespace Touchline.Operations.Cluster;

/// <summary>Runs two nodes on a simulated market, kills the leader half way, and prints each event once JetStream has it.</summary>
internal static class FailoverDemo
{
    /// <param name="duration">How long the market runs.</param>
    /// <param name="openMarket">Starts sending the same market to both addresses.</param>
    /// <param name="output">Takes the events.</param>
    /// <param name="stop">Ends it early.</param>
    public static void Run(TimeSpan duration, Action<IPEndPoint[]> openMarket, IEventOutput output, CancellationToken stop)
    {
        using var cluster = new LocalCluster(arguments => ThisProgram.StartInfo(arguments));
        var (first, second) = (LocalCluster.Names[0], LocalCluster.Names[1]);
        Messages.Note("A local nats-server is running. Two nodes are starting, and each will hear the same simulated market.");
        cluster.StartNode(0, "leading");
        cluster.StartNode(1, "standing by");
        Messages.Note($"Node {first} is leading, and node {second} is standing by. These are the events in JetStream:");
        openMarket(cluster.Addresses);

        // JetStream says which events there are. The surviving node's journal has them in the form that the output takes.
        using var journal = new ReplicatedEventFollower(cluster.JournalOf(1));
        using var survivor = new NodeFile(cluster.JournalOf(1));
        var (clock, count, flagged) = (Stopwatch.StartNew(), 0L, 0);
        var (killedAt, resumedAt) = (default(TimeSpan?), default(TimeSpan?));
        while (!stop.IsCancellationRequested && (clock.Elapsed < duration || (resumedAt is null && clock.Elapsed < duration + TimeSpan.FromSeconds(30))))
        {
            if (cluster.ReadEvent(count + 1) is { Position: > 0 } stored && journal.TryRead(out var next))
            {
                if (stored.Seq != ++count || !stored.Body.Span.SequenceEqual(EventMessages.BodyOf(next)))
                {
                    throw new IOException($"message {count} in JetStream is not event {count} of node {second}'s journal.");
                }

                if (killedAt is not null && resumedAt is null && survivor.Read() is { Role: NodeRole.Leader })
                {
                    resumedAt = clock.Elapsed;
                    Messages.Note($"Node {second} has taken over. The next event came {(resumedAt - killedAt).Value.TotalMilliseconds:0} ms after the kill.");
                }

                flagged += next.Type == EventType.Index && next.Flags.HasFlag(IndexWarnings.Gap) ? 1 : 0;
                output.Accept(next);
                output.Flush();
            }
            else if (killedAt is null && clock.Elapsed > duration / 2)
            {
                cluster.Kill(0);
                killedAt = clock.Elapsed;
                Messages.Note($"Node {first}, the leader, has been killed with SIGKILL.");
            }
            else
            {
                Thread.Sleep(5);
            }
        }

        Messages.Note(resumedAt is not null || stop.IsCancellationRequested
            ? $"JetStream has events 1 to {count}, each once and in order, and {flagged} values are flagged for a gap."
            : throw new IOException($"node {second} published nothing after the kill."));
    }
}
