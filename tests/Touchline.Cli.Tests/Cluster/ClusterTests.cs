using System.Text;
using Touchline.Cli.Tests.Events;
using Touchline.Cli.Tests.Relay;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Journal.Replication;
using Touchline.Operations.Monitoring;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Cli.Tests.Cluster;

public sealed class ClusterTests
{
    [FactNeeding(NatsCluster.Server)]
    public async Task A_handover_and_packets_that_only_the_standby_heard_leave_one_record_and_a_leader_allocates_nothing()
    {
        using var pair = new Pair().StartBoth();
        var expected = pair.Unbroken(500);
        pair.Feed(1, 150);
        Assert.Contains("node west is not the leader", Child.RunTouchline("handover", pair.West.Folder).Error);
        Assert.Contains("node west has the lead, in term 2", Child.RunTouchline("handover", pair.East.Folder).Succeeded().Error);

        pair.Feed(151, 200);
        Node.AwaitSettled(pair.East, pair.West);
        pair.Feed(201, 220, only: pair.East);
        pair.Feed(221, 500);
        var (leader, standby) = Node.AwaitSettled(pair.East, pair.West, expected.Length);

        Assert.Same(pair.East, leader);
        Assert.Equal(expected, await pair.PublishedAsync(expected.Length));
        Assert.Equal(0, CountersFile.Read(Path.Join(leader.Folder, "counters")).Metrics.Single(each => each.Name == "allocated_bytes").Value);

        string[] halt = ["halt", "EUR/USD", "--reason", "a test"];
        Assert.Contains("this node is standing by", Child.RunTouchline(["control", standby.Folder, .. halt]).Error);
        Child.RunTouchline(["control", leader.Folder, .. halt]).Succeeded();
        Node.AwaitSettled(leader, standby, expected.Length + 1);
        Assert.Equal(RecordsOf(leader), RecordsOf(standby));
        standby.Stop().Succeeded();
        Assert.Contains("has no standby that is ready", Child.RunTouchline("handover", leader.Folder).Error);
        Assert.Contains("Give the decision to the leader", Child.RunTouchline(["control", standby.Folder, "resume", .. halt[1..]]).Error);
        Assert.Equal(Processor.Stored(leader.Folder), Child.RunTouchline("replay", standby.Folder).Succeeded().Lines);
    }

    [FactNeeding(NatsCluster.Server)]
    public async Task Without_NATS_the_leader_goes_on_and_no_standby_takes_over_and_a_deleted_log_is_started_again()
    {
        using var pair = new Pair().StartBoth();
        var (early, expected) = (pair.Unbroken(300).Length, pair.Unbroken(500));
        pair.Nats.Kill(0);
        pair.Feed(1, 300);
        Node.Await(() => pair.East.LastSeq == early, pair.East, pair.West);
        pair.West.Child.AwaitError("no standby takes over meanwhile");
        Assert.Equal((0, 0), (pair.East.State.ReplicatedSeq, pair.West.LastSeq));
        using var monitor = new ProcessorMonitor(pair.East.Folder, Path.Join(pair.East.Folder, "counters"));
        Node.Await(() => monitor.Read(status => status.Problems.Any(each => each.Text.Contains($"{early:N0} events are not replicated"))), pair.East);
        using var metrics = new MemoryStream();
        await monitor.Read(status => new PrometheusText(status)).WriteTo(metrics);
        Assert.Contains("touchline_cluster_role{node=\"east\",role=\"leader\"} 1", Encoding.UTF8.GetString(metrics.ToArray()));

        pair.Nats.Start(0);
        Node.AwaitSettled(pair.East, pair.West, early);
        await pair.Nats.AskAsync(async (context, stop) => await context.DeleteStreamAsync("TOUCHLINE_LOG", stop));
        pair.Feed(301, 500);
        Node.AwaitSettled(pair.East, pair.West, expected.Length);

        Assert.Equal((NodeRole.Leader, 1), (pair.East.State.Role, pair.East.State.Term));
        Assert.Equal(expected, await pair.PublishedAsync(expected.Length));
        Assert.Equal(expected, Processor.Stored(pair.West.Folder));
    }

    private static List<string> RecordsOf(Node node)
    {
        using var reader = new LogReader(node.Folder, EngineRecords.Content);
        List<string> records = [];
        while (reader.TryRead(out var record))
        {
            records.Add($"{record.Kind} {Convert.ToHexString(record.Payload)}");
        }

        return records;
    }
}
