using System.Net;
using System.Text;
using Touchline.Engine;
using Touchline.Operations.Relay;
using Touchline.Pipeline.Mold;

namespace Touchline.Cli.Tests.Events;

public sealed class MoldRunTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Journal => _scratch.PathOf("journal");

    [Fact]
    public void A_subscriber_that_loses_a_tenth_gets_every_event_in_order_across_a_kill()
    {
        var ticks = Processor.WriteTicks(_scratch, seconds: 1_500, "EUR/USD", "GBP/USD");
        using var requests = new LossyHop(loss: 0.1);
        using var subscriber = new MoldSubscriber(
            new(new(IPAddress.Loopback, 0)) { From = 1, RequestServer = requests.Address, Patience = TimeSpan.FromMinutes(1) });
        using var line = new LossyHop(loss: 0.1, subscriber.Address);
        string[] flags = ["--mold", $"{line.Address}", "--mold-requests", "0"];
        using (var killed = Processor.Start(Journal, flags))
        {
            killed.Feed(ticks, "--until-packet", "700").Kill();
        }

        using var run = Processor.Start(Journal, flags);
        requests.LeadTo(run.Feed(ticks).Requests);
        var expected = Child.RunTouchline("replay", ticks).Succeeded().Lines;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        Assert.Equal(expected, subscriber.Events(patience.Token).Take(expected.Length).Select(Json));
        Assert.True(line.Lost > 10);
    }

    [FactNeeding(Needs.NetworkNamespace, "tshark", "dumpcap")]
    public void Tshark_decodes_the_multicast_as_MoldUDP64_and_a_late_subscriber_gets_it_all()
    {
        const string script = """
            cd "$1"; touchline=$0
            await() { until grep -qs "$1" "$2"; do sleep 0.05; done; }
            ip link set lo up
            dumpcap -q -i lo -f 'udp port 31001' -w - >mold.pcapng 2>dumpcap.log & capture=$!
            until [ -s mold.pcapng ]; do sleep 0.05; done
            "$touchline" run --clock feed --warm-up 0 --wait block --journal journal \
              --mold 239.192.0.1:31001 --mold-requests 31002 >run.out 2>run.log & run=$!
            await listening run.log
            "$touchline" feed ticks.csv --to 127.0.0.1:14310 --speed max
            "$touchline" events --mold 239.192.0.1:31001 --mold-requests 31002 --from 1 >heard.out & subscriber=$!
            await "\"seq\":$2," heard.out
            sleep 1
            kill $run $subscriber $capture; wait
            """;
        var expected = Child.RunTouchline("replay", Processor.WriteTicks(_scratch, seconds: 300, "EUR/USD")).Succeeded().Lines;
        Child.Run("unshare", "-rn", "sh", "-ec", script, Child.TouchlinePath, _scratch.Folder, $"{expected.Length}").Succeeded();
        Assert.Equal(expected, File.ReadAllLines(_scratch.PathOf("heard.out")).Take(expected.Length));

        string[] fields = ["-emoldudp64.session", "-emoldudp64.count", "-emoldudp64.msgseq", "-emoldudp64.msgdata", "-e_ws.expert"];
        var packets = Child.Run("tshark", ["-r", _scratch.PathOf("mold.pcapng"), "-d", "udp.port==31001,moldudp64", "-Tfields", .. fields])
            .Succeeded().Lines.Select(line => line.Split('\t')).ToList();
        Assert.Contains($"session {Assert.Single(packets.Select(packet => packet[0]).Distinct())} ", File.ReadAllText(_scratch.PathOf("run.log")));
        Assert.Contains(packets, packet => packet[1] == "0");
        Assert.All(packets, packet => Assert.Empty(packet[4]));

        IEnumerable<string> Column(int index) =>
            packets.SelectMany(packet => packet[index].Split(',', StringSplitOptions.RemoveEmptyEntries)).Take(expected.Length);
        Assert.Equal(Enumerable.Range(1, expected.Length).Select(seq => $"{seq}"), Column(2));
        Assert.Equal(expected, Column(3).Select(hex => BinaryEvent.TryRead(Convert.FromHexString(hex), out var read) ? Json(read) : hex));
    }

    public void Dispose() => _scratch.Dispose();

    private static string Json(EngineEvent engineEvent) => Encoding.UTF8.GetString(EventMessages.BodyOf(engineEvent));
}
