using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Touchline.Cli.Tests.Events;
using Touchline.Cli.Tests.Relay;
using Touchline.Journal;
using Xunit.Abstractions;

namespace Touchline.Cli.Tests.Cluster;

/// <summary>The full trial is <c>TOUCHLINE_FAULTS=100</c>, which feeds the whole week. <c>TOUCHLINE_FAULT_SEED</c> chooses other faults.</summary>
public sealed class FaultTests(ITestOutputHelper log) : IDisposable
{
    /// <summary>Each fault strikes within its own stretch of the feed, and a hundred stretches hold the week.</summary>
    private const int PacketsInStretch = 1480;

    private static readonly int Faults = Setting("TOUCHLINE_FAULTS", 3), Seed = Setting("TOUCHLINE_FAULT_SEED", 1);

    private readonly Scratch _scratch = new();
    private readonly Random _random = new(Seed);

    private enum Fault
    {
        KillHost,
        KillProcess,
        PauseHost,
        PauseProcess,
        Unplug,
        CutOff,
        CutOffOneWay,
        LoseServer,
    }

    private static string[] Week => [Checkout.Data("ticks/eurusd-2014-05-04-week.csv.gz"), "--underlying", "EUR/USD"];

    [FactNeeding(Needs.Data, Needs.NetworkNamespace, NatsCluster.Server)]
    public async Task Through_seeded_faults_JetStream_gets_exactly_the_events_of_an_unbroken_run()
    {
        using var site = new Site();
        Array.ForEach(site.Nodes, node => node.Start());
        var (expected, seqAfter) = RunUnbroken(Faults * PacketsInStretch);
        using var subscriber = site.Network.Start(
            Child.TouchlinePath, "events", "--mold", Site.Mold, "--mold-interface", "hub", "--mold-requests", Site.Requests, "--from", "1");
        var (leader, standby) = Node.AwaitSettled(site.Nodes[0], site.Nodes[1]);
        for (var round = 0; round < Faults; round++)
        {
            var (first, last) = ((round * PacketsInStretch) + 1, Math.Min((round + 1) * PacketsInStretch, seqAfter.Count - 1));
            var (fault, victim) = ((Fault)_random.Next(8), _random.Next(3) > 0 ? leader : standby);
            var (strikeAt, lasts, clock) = (seqAfter[_random.Next(first, (first + last) / 2)], _random.Next(100, 2000), Stopwatch.StartNew());
            using var feed = site.Network.Start(
                Child.TouchlinePath,
                [
                    "feed", .. Week, "--to", Site.Feed, "--interface", "hub", "--speed", "max", "--max-rate", "1000",
                    "--from-packet", $"{first}", "--until-packet", $"{last}",
                ]);
            Node.Await(() => site.Nodes.Max(node => node.State.ReplicatedSeq) >= strikeAt, site.Nodes);
            var what = $"{round + 1}: {fault}{(fault == Fault.LoseServer ? "" : $" of the {(victim == leader ? "leader" : "standby")}")}, {lasts} ms";
            Note(what);
            var mend = Strike(site, fault, victim, lasts);
            feed.Wait().Succeeded();
            mend(seqAfter[last]);
            (leader, standby) = Node.AwaitSettled(site.Nodes[0], site.Nodes[1], seqAfter[last]);
            Note($"   {leader.Name} leads in term {leader.State.Term}, after {clock.Elapsed.TotalSeconds:0.0} s");
            Assert.True(leader.State.ReplicatedSeq == seqAfter[last], $"Fault {what} led to extra events.\n{leader.Errors}\n{standby.Errors}");
        }

        Node.Await(() => subscriber.HasExited || subscriber.Output.EndsWith($"{expected[^1]}\n", StringComparison.Ordinal), site.Nodes);
        var heard = subscriber.Stop().Succeeded();
        Array.ForEach([standby, leader], node => node.Stop().Succeeded());
        site.Nats.MoveToLoopback();

        Assert.Equal(expected, (await site.Nats.ConsumeAsync()).Select(message => message.Body));
        Assert.DoesNotContain(expected, line => line.Contains("\"gap\""));
        Assert.All(site.Nodes, node => Assert.Equal(expected[^(int)(expected.Length - FirstSeq(node) + 1)..], Processor.Stored(node.Folder)));
        Assert.Equal(expected, WithoutRetracted(heard));
        Note($"{expected.Length} events; journals start at {FirstSeq(leader)} and {FirstSeq(standby)}; {Regex.Count(heard.Error, "retracted")} retractions; "
            + $"{site.Nodes.Sum(node => Regex.Count(node.Errors, "has been set aside"))} tails set aside.");
    }

    public void Dispose() => _scratch.Dispose();

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    private static long FirstSeq(Node node)
    {
        using var events = new EventFollower(node.Folder);
        return events.TryRead(out var first) ? first.Seq : 0;
    }

    /// <summary>What a subscriber is left with. Each time that its numbers go back, it must have been told so.</summary>
    private static List<string> WithoutRetracted(Outcome heard)
    {
        var told = new Queue<long>(Regex.Matches(heard.Error, @"events (\d+) to \d+ are retracted").Select(each => long.Parse(each.Groups[1].Value, null)));
        List<string> kept = [];
        foreach (var (line, seq) in heard.Lines.Zip(heard.Events, (line, parsed) => (line, parsed.GetProperty("seq").GetInt32())))
        {
            if (seq <= kept.Count)
            {
                Assert.Equal(told.Dequeue(), seq);
                kept.RemoveRange(seq - 1, kept.Count - seq + 1);
            }

            kept.Add(line);
        }

        return kept;
    }

    /// <summary>Starts a fault and lets it last. What is still to be done, once the stretch has been sent and its last event is known, is returned.</summary>
    private Action<long> Strike(Site site, Fault fault, Node victim, int milliseconds)
    {
        switch (fault)
        {
            case Fault.KillHost or Fault.KillProcess:
                victim.Kill(withSideProcess: fault == Fault.KillHost);
                victim.Start();
                return _ => { };
            case Fault.LoseServer:
                // The streams must work again without it.
                var server = _random.Next(3);
                site.Nats.Kill(server);
                return seq =>
                {
                    Node.AwaitSettled(site.Nodes[0], site.Nodes[1], seq);
                    site.Nats.Start(server);
                };
            default:
                var paused = fault == Fault.PauseHost ? victim.Processes : [victim.Child.Id];
                Action<bool> set = fault switch
                {
                    Fault.Unplug => isOn => site.Unplug(victim, isOn),
                    Fault.CutOff or Fault.CutOffOneWay => isOn => site.CutOff(victim, fault == Fault.CutOffOneWay, isOn),
                    _ => isOn => Node.Signal(isOn ? "STOP" : "CONT", paused),
                };
                set(true);
                Thread.Sleep(milliseconds);
                set(false);
                return _ => { };
        }
    }

    /// <summary>The events of a single processor that hears every packet, and how many there are after each.</summary>
    private (string[] Events, List<long> SeqAfter) RunUnbroken(int packets)
    {
        var folder = _scratch.PathOf("unbroken");
        var arguments = Processor.Arguments(folder, "--emit", "touched").Select(word => word == "127.0.0.1:0" ? "310=127.0.0.1:0" : word);
        using (var run = new Processor(Child.StartTouchline(arguments)))
        {
            Child.RunTouchline(["feed", .. Week, "--to", run.Address, "--channel", "310", "--speed", "max", "--until-packet", $"{packets}"]).Succeeded();
            run.Child.Stop().Succeeded();
        }

        return (Processor.Stored(folder), KillTests.SeqAfterEachPacket(folder));
    }

    /// <summary>A long trial is watched as it goes, in the file that <c>TOUCHLINE_FAULT_LOG</c> names.</summary>
    private void Note(string line)
    {
        log.WriteLine(line);
        if (Environment.GetEnvironmentVariable("TOUCHLINE_FAULT_LOG") is { } path)
        {
            File.AppendAllLines(path, [line]);
        }
    }
}
