using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Operations.Cluster.Leading;
using Touchline.Platform.Linux;

namespace Touchline.Operations.Cluster;

/// <summary>Asks a leader to give the lead to its standby. The request is a file, so only those who can write the journal can make it.</summary>
internal static class Handover
{
    private const long StandbyWaitNanos = 2 * Timestamp.NanosPerSecond;

    /// <summary>Returns once the node has seen another lead, with its state.</summary>
    /// <exception cref="InputException">The node does not lead, has no standby, or saw none take over in time.</exception>
    public static NodeState Run(string folder, TimeSpan timeout)
    {
        using var file = new NodeFile(folder);
        var before = file.Read() ?? throw new InputException(folder, "this is not the journal of a cluster node", "Give the --journal of 'touchline cluster'.");
        if (before.Role != NodeRole.Leader || !new LogFolder(folder, EngineRecords.Content).HasWriter)
        {
            throw new InputException(folder, $"node {before.Node} is not the leader", "Run this on the leader's journal.");
        }

        var asked = WallClock.Now;
        if (Await(file, state => state.StandbyHeardAt > asked, StandbyWaitNanos) is null)
        {
            throw new InputException(folder, $"node {before.Node} has no standby that is ready", "Start one, and wait until it says so. Nothing has changed.");
        }

        File.WriteAllBytes(SideProcess.HandoverPath(folder), []);
        var after = Await(file, state => state.Term > before.Term && state.Role != NodeRole.Joining, timeout.Ticks * TimeSpan.NanosecondsPerTick);
        File.Delete(SideProcess.HandoverPath(folder));
        return after is { Role: NodeRole.Standby } done
            ? done
            : throw new InputException(
                folder, after is null ? "no other node was seen to take over in time" : $"no other node took over, so node {before.Node} leads again");
    }

    private static NodeState? Await(NodeFile file, Func<NodeState, bool> isDone, long nanos)
    {
        for (var limit = Uptime.Nanos + nanos; Uptime.Nanos < limit; Thread.Sleep(10))
        {
            if (file.Read() is { } state && isDone(state))
            {
                return state;
            }
        }

        return null;
    }
}
