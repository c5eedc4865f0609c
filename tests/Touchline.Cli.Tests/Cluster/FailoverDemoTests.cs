using Touchline.Cli.Tests.Relay;

namespace Touchline.Cli.Tests.Cluster;

public sealed class FailoverDemoTests
{
    [FactNeeding(NatsCluster.Server)]
    public void The_index_carries_on_second_by_second_after_the_leader_is_killed()
    {
        var demo = Child.RunTouchline("demo", "--failover", "--duration", "2s", "--speed", "20", "--emit", "index").Succeeded();

        var seconds = Array.ConvertAll(demo.Events, each => each.GetProperty("time").GetDateTimeOffset().ToUnixTimeSeconds());
        Assert.Equal(Enumerable.Range(0, seconds.Length).Select(passed => seconds[0] + passed), seconds);
        Assert.Matches(@"has been killed(.|\n)*Node west has taken over(.|\n)*and 0 values are flagged", demo.Error);
    }
}
