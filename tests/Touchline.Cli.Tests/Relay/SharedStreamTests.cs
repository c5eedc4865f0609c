using Touchline.Cli.Tests.Events;

namespace Touchline.Cli.Tests.Relay;

public sealed class SharedStreamTests : IDisposable
{
    private readonly Scratch _scratch = new();

    [FactNeeding(NatsCluster.Server)]
    public async Task Two_processes_relay_each_event_once_though_the_leader_and_a_relay_are_killed()
    {
        using var nats = new NatsCluster(3);
        var ticks = Processor.WriteTicks(_scratch, seconds: 1_200, "EUR/USD", "GBP/USD", "AUD/USD", "USD/CAD");
        var (east, west) = (_scratch.PathOf("east"), _scratch.PathOf("west"));
        using var eastRun = Processor.Start(east, "--only", "EUR/USD,GBP/USD");
        using var westRun = Processor.Start(west, "--only", "AUD/USD,USD/CAD");
        using var eastRelay = Child.StartTouchline("relay", east, "--server", nats.Urls);
        using (var doomed = Child.StartTouchline("relay", west, "--server", nats.Urls))
        {
            Array.ForEach([eastRelay, doomed], relay => relay.AwaitError("relaying"));
            using var eastFeed = eastRun.StartFeed(ticks, "--until-packet", "900");
            using var westFeed = westRun.StartFeed(ticks, "--until-packet", "900");
            nats.Kill(await nats.AwaitMessagesAsync(1_000));
            doomed.Stop("KILL");
            Array.ForEach([eastFeed, westFeed], feed => feed.Wait().Succeeded());
        }

        using var westRelay = Child.StartTouchline("relay", west, "--server", nats.Urls);
        Array.ForEach([eastRun, westRun], run => run.Feed(ticks).Child.Stop().Succeeded());
        string[] expected = [.. Processor.Stored(east), .. Processor.Stored(west)];
        await nats.AwaitMessagesAsync(expected.Length);
        Array.ForEach([eastRelay, westRelay], relay => relay.Stop().Succeeded());

        var consumed = await nats.ConsumeAsync();
        Assert.True(expected.Length > 4 * 1_190);
        Assert.Equal(expected.Length, consumed.Count);
        foreach (var pair in new[] { "EUR/USD", "GBP/USD", "AUD/USD", "USD/CAD" })
        {
            Assert.Equal(
                expected.Where(line => line.Contains($"\"{pair}\"")),
                consumed.Where(message => message.Subject == $"touchline.{pair.Replace("/", "")}").Select(message => message.Body));
        }
    }

    public void Dispose() => _scratch.Dispose();
}
