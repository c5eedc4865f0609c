using System.Diagnostics;
using System.Globalization;
using Touchline.Journal;
using Touchline.Journal.Replication;
using Touchline.Platform.Linux;

namespace Touchline.Cli.Tests.Cluster;

/// <summary>One node of a cluster under test, across its restarts.</summary>
/// <param name="name">Its name.</param>
/// <param name="folder">Its journal.</param>
/// <param name="start">Starts <c>touchline</c> where the node lives.</param>
/// <param name="flags">Its flags beside the usual ones.</param>
internal sealed class Node(string name, string folder, Func<string[], Child> start, params string[] flags) : IDisposable
{
    private string _earlierErrors = "";
    private Child? _child;

    public string Name => name;

    public string Folder => folder;

    public Child Child => _child!;

    public string Errors => _earlierErrors + _child?.Error;

    public NodeState State
    {
        get
        {
            using var file = new NodeFile(folder);
            return file.Read() ?? default;
        }
    }

    public long LastSeq => EventFollower.FindLastSeq(folder);

    /// <summary>The node's process, and then its side process.</summary>
    public int[] Processes =>
    [
        Child.Id,
        .. Directory.GetDirectories($"/proc/{Child.Id}/task").SelectMany(ChildrenOf).Select(id => int.Parse(id, CultureInfo.InvariantCulture)),
    ];

    /// <summary>Waits for a condition, and shows what the nodes have said if it never comes.</summary>
    public static void Await(Func<bool> condition, params Node[] nodes)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(10))
        {
            if (clock.Elapsed > TimeSpan.FromMinutes(1.5) || Array.Exists(nodes, node => node._child is { HasExited: true }))
            {
                Assert.Fail(string.Concat(nodes.Select(node => $"\n{node.Name}: {node.State}\n{node.Errors[Math.Max(0, node.Errors.Length - 4000)..]}")));
            }
        }
    }

    /// <summary>Waits until one node leads, the other stands by, and all the leader's events are published and on both. Returns the leader first.</summary>
    public static (Node Leader, Node Standby) AwaitSettled(Node first, Node second, long leastSeq = 0)
    {
        var (since, pair) = (WallClock.Now, (Leader: first, Standby: second));
        Await(
            () =>
            {
                pair = first.State.Role == NodeRole.Leader ? (first, second) : (second, first);
                var (leader, standby) = (pair.Leader.State, pair.Standby.State);
                return leader.Role == NodeRole.Leader && standby.Role == NodeRole.Standby && leader.Term == standby.Term
                    && leader.StandbyHeardAt > since && standby.ContactAt > since && leader.ReplicatedSeq >= leastSeq
                    && standby.ReplicatedSeq == leader.ReplicatedSeq && leader.PublishedSeq == leader.ReplicatedSeq;
            },
            first,
            second);
        return pair;
    }

    public static void Signal(string signal, params int[] processes) =>
        Child.Run("sh", "-c", string.Create(CultureInfo.InvariantCulture, $"kill -{signal} {string.Join(' ', processes)}"));

    public Node Start(params string[] more)
    {
        Dispose();
        _child = start(
        [
            "cluster", "--node", name, "--journal", folder, "--journal-segment", "1MiB", "--journal-buffer", "8MiB", "--clock", "feed",
            "--warm-up", "0", "--wait", "block", "--cores", "any", "--emit", "touched", .. flags, .. more,
        ]);
        return this;
    }

    /// <summary>Kills the node: with its side process, as when its host is lost, or alone.</summary>
    public void Kill(bool withSideProcess = true)
    {
        Signal("KILL", withSideProcess ? Processes : [Child.Id]);
        Child.Wait();
        Dispose();
    }

    public Outcome Stop()
    {
        var outcome = Child.Stop();
        Dispose();
        return outcome;
    }

    public void Dispose()
    {
        _earlierErrors = Errors;
        _child?.Dispose();
        _child = null;
    }

    private static string[] ChildrenOf(string thread)
    {
        try
        {
            return File.ReadAllText($"{thread}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        }
        catch (IOException)
        {
            // The thread has ended meanwhile.
            return [];
        }
    }
}
