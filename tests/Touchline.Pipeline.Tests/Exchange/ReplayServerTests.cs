using System.Net;
using System.Net.Sockets;
using System.Text;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Simulation.Exchange;

namespace Touchline.Pipeline.Tests.Exchange;

public sealed class ReplayServerTests : IDisposable
{
    private const string Logon = "35=A|553=CME|554=CME|";

    private readonly ReplayServer _server = new(new IPEndPoint(IPAddress.Loopback, 0), channel: 382, ReplayLogon.Default);

    public ReplayServerTests() => _server.Store.Add(7, default, "packet seven"u8);

    public void Dispose() => _server.Dispose();

    [Fact]
    public void The_client_writes_its_requests_as_fix()
    {
        var buffer = new byte[FixRequests.MaxLength];

        Assert.Equal(Fix(Logon), FixRequests.Logon(buffer, ReplayLogon.Default).ToArray());
        for (var first = 1u; first < 2000; first += 37)
        {
            Assert.Equal(Fix($"35=V|1180=382|262=5|1182={first}|1183=2000|"), FixRequests.Request(buffer, 5, 382, first, 2000).ToArray());
        }
    }

    [Theory]
    [InlineData("35=V|1180=382|1182=7|1183=7|", "\u000c\0packet seven")]
    [InlineData("35=V|1180=382|1182=1|1183=2000|", "packet seven")]
    [InlineData("35=V|1180=382|1182=1|1183=2001|", "at most 2000 packets")]
    [InlineData("35=V|1180=386|1182=7|1183=7|", "this is channel 382")]
    [InlineData("35=V|1180=382|1182=0|1183=7|", "Request refused")]
    [InlineData("35=V|1180=382|1182=8|1183=7|", "Request refused")]
    [InlineData("35=V|1180=382|1182=4294967295|1183=4294967295|", "never sent")]
    public void A_request_gets_its_packets_or_the_reason(string request, string expected) =>
        Assert.Contains(expected, Converse([.. Fix(Logon), .. Fix(request)]), StringComparison.Ordinal);

    [Fact]
    public void Only_one_request_is_served_on_a_connection()
    {
        var request = Fix("35=V|1180=382|1182=7|1183=7|");
        Converse([.. Fix(Logon), .. request, .. request]);

        Assert.Equal(1, _server.PacketsSent);
    }

    [Fact]
    public void A_logon_that_is_missing_damaged_or_endless_is_refused()
    {
        var random = new Random(3);
        for (var run = 0; run < 100; run++)
        {
            var logon = Fix(Logon);
            logon[random.Next(logon.Length - 1)] ^= (byte)random.Next(1, 256);
            Assert.Contains("Logon refused", Converse(logon));
        }

        Assert.Contains("Logon refused", Converse(Fix("35=V|1180=382|1182=7|1183=7|")));
        Assert.Contains("Logon refused", Converse(new byte[FixRequests.MaxLength + 1]));
    }

    private static byte[] Fix(string body)
    {
        var message = $"9={body.Length}|{body}".Replace('|', '\u0001');
        return Encoding.ASCII.GetBytes($"{message}10={message.Sum(character => character) % 256:000}\u0001");
    }

    private string Converse(byte[] said)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Connect(_server.EndPoint);
        using var reader = new StreamReader(new NetworkStream(socket), Encoding.Latin1);
        socket.Send(said);
        socket.Shutdown(SocketShutdown.Send);
        return reader.ReadToEnd();
    }
}
