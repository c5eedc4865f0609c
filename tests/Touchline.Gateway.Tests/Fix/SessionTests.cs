using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Touchline.Gateway.Access;
using Touchline.Gateway.Tests.Support;

namespace Touchline.Gateway.Tests.Fix;

public sealed class SessionTests : IDisposable
{
    private static readonly string Binary = Listed.Binary.Id;

    private readonly RunningVenue _venue = new();

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Reports_missed_while_away_come_by_resend_even_across_a_restart()
    {
        var (a, b) = (_venue.LogOn("A"), _venue.LogOn("B"));
        a.Order(Binary, 5, "40");
        a.Dispose();
        b.Order(Binary, -2, "40").Has("150=0");
        _venue.Stop();
        _venue.Start();

        Assert.Single(a.LogOn(_venue.Port).Drain()).Has("150=F|32=2|151=3|43=Y");
    }

    [Fact]
    public void Only_a_member_who_asked_for_it_loses_its_orders_on_disconnect()
    {
        var (a, flighty) = (_venue.LogOn("A"), _venue.LogOn("FLIGHTY"));
        a.Order(Binary, 1, "40");
        flighty.Order(Binary, 1, "41");
        a.Dispose();
        flighty.Dispose();
        _venue.AwaitNotice("A disconnected");
        _venue.AwaitNotice("FLIGHTY disconnected");

        var b = _venue.LogOn("B");
        b.Order(Binary, -1, "40");
        b.Next().Has("31=40");
        Assert.Single(flighty.LogOn(_venue.Port).Drain()).Has("150=4").Says("on disconnect");
    }

    [Fact]
    public void A_silent_member_is_disconnected()
    {
        using var flighty = new FixClient("FLIGHTY");
        flighty.Connect(_venue.Port).TryLogOn("108=1").Has("35=A");
        Assert.Null(flighty.TryNext());
    }

    [Theory]
    [InlineData("A", "wrong", "wrong member or password")]
    [InlineData("NOBODY", FixClient.Password, "wrong member or password")]
    [InlineData("A", FixClient.Password, "already logged on")]
    public void An_outsider_or_a_second_connection_gets_no_message_and_leaves_the_session_alone(string member, string password, string reason)
    {
        var a = _venue.LogOn("A");
        using var other = new FixClient(member);

        other.Connect(_venue.Port).Send("A", $"98=0|108=30|141=Y|554={password}");

        Assert.Null(other.Read());
        _venue.AwaitNotice(reason);
        Assert.Equal(a.NextIn, a.Order(Binary, 1, "40").Has("150=0").Number(34));
        Assert.DoesNotContain(_venue.Notices, notice => notice.Contains(FixClient.Password));
    }

    [Fact]
    public void A_refused_logon_that_asks_for_a_reset_changes_nothing_and_is_told_why()
    {
        var a = FilledWhileAway();
        foreach (var (fields, reason) in new[]
        {
            ("52=20200106-15:00:00|98=0|108=30", "behind the venue's clock"), ($"52={FixText.Now}|98=1|108=30", "EncryptMethod"),
            ($"52={FixText.Now}|98=0|108=0", "HeartBtInt"), ($"52={FixText.Now}|98=0|108=30|553=B", "Username"),
            ($"52={FixText.Now}|98=0|108=30|55=X", "(55)"),
        })
        {
            using var other = new FixClient("A").Connect(_venue.Port);
            other.Write(FixText.Frame($"35=A|49=A|56=TOUCHLINE|34=1|{fields}|141=Y|554={FixClient.Password}"));
            other.Read()!.Has("35=5|34=1").Says(reason);
            Assert.Null(other.Read());
        }

        Assert.Equal(a.NextIn + 1, a.Connect(_venue.Port).TryLogOn().Number(34));
        Assert.Single(a.Drain()).Has("150=F|43=Y");
    }

    [Theory]
    [InlineData(true, "97=Y")]
    [InlineData(false, "43=Y")]
    public void A_fill_made_while_away_arrives_once_whether_or_not_the_member_counted_the_logout_that_refused_it(bool counts, string mark)
    {
        var a = FilledWhileAway();
        a.Connect(_venue.Port).TryLogOn("108=0").Has("35=5");
        a.NextIn += counts ? 1 : 0;
        _venue.Stop();
        _venue.Start();

        Assert.Single(a.LogOn(_venue.Port).Drain()).Has($"150=F|{mark}");
        Assert.Empty(a.Drain());
    }

    [Fact]
    public void A_logout_that_overtakes_an_order_does_not_lose_it()
    {
        var a = _venue.LogOn("A");
        var lost = a.NextOut++;
        a.Ask("5", "58=bye").Has("35=5");
        Assert.Null(a.Read());

        a.Connect(_venue.Port).TryLogOn();
        a.Read()!.Has($"35=2|7={lost}");
    }

    [Fact]
    public void A_logon_with_too_low_a_number_is_told_so_and_one_that_resets_is_taken()
    {
        _venue.LogOn("A").Dispose();
        _venue.AwaitNotice("A disconnected");
        using FixClient forgetful = new("A"), fresh = new("A");
        forgetful.Connect(_venue.Port).TryLogOn().Has("35=5").Says("too low");
        fresh.Connect(_venue.Port).TryLogOn("108=30|141=Y").Has("35=A|34=1|141=Y");
        fresh.Order(Binary, 1, "40").Has("150=0|34=2");
    }

    [Fact]
    public void Garbled_bytes_end_a_connection_that_has_not_logged_on_and_cost_a_member_nothing()
    {
        var flighty = _venue.LogOn("FLIGHTY");
        flighty.Order(Binary, 1, "40", "one");
        string[] garbled = ["GET / HTTP/1.1\r\n\r\n", "8=FIX.4.4|9=999999999|35=0|10=000|", "8=FIX.4.4|9=-1|35=0|x=1|", "8=FIX.4.4|9=2|35=0|10=000|"];
        foreach (var bytes in garbled)
        {
            using var stranger = new FixClient("NOBODY").Connect(_venue.Port);
            stranger.Write(bytes.Replace('|', FixFrames.Soh));
            flighty.Write(bytes.Replace('|', FixFrames.Soh));

            Assert.Null(stranger.Read());
            flighty.Ask("H", $"11=one|55={Binary}|54=1").Has("39=0");
        }

        _venue.AwaitNotice("ignored a garbled message from FLIGHTY: BodyLength (9) is wrong");
    }

    [Fact]
    public void A_message_that_is_too_long_ends_its_connection() =>
        _venue.LogOn("A").Ask("0", $"112={new string('x', Connection.LongestMessage)}").Has("35=5").Says("up to 262144 bytes");

    [Fact]
    public void A_flood_is_refused_then_cut_off_while_others_trade()
    {
        var (flighty, a) = (_venue.LogOn("FLIGHTY"), _venue.LogOn("A"));
        for (var order = 0; order < 5_000; order++)
        {
            flighty.Send("D", flighty.Terms("nothing", 1, "1"));
        }

        a.Order(Binary, 1, "40").Has("150=0");
        List<FixText> answers = [];
        while (flighty.TryNext() is { } answer)
        {
            answers.Add(answer);
        }

        answers[0].Has("150=8|103=1");
        answers.First(answer => answer.Type == "j").Says("over the rate of 200");
        answers[^1].Has("35=5").Says("too many messages");
    }

    [Fact]
    public void Messages_that_pile_up_behind_a_gap_end_the_connection()
    {
        _venue.Stop();
        _venue.Start(settings => settings with { Members = [.. settings.Members.Select(member => member with { Rate = 1_000_000 })] });
        var (a, padding) = (_venue.LogOn("A"), new string('x', 250_000));
        for (var seq = 1000; seq < 1068; seq++)
        {
            a.Write(FixText.Frame($"35=0|49=A|56=TOUCHLINE|34={seq}|52={FixText.Now}|112={padding}"));
        }

        a.Write(FixText.Frame($"35=0|49=A|56=TOUCHLINE|34=2000|52={FixText.Now}"));
        _venue.AwaitNotice("A was disconnected: too many messages");
    }

    [Fact]
    public void Costly_queries_are_refused_while_orders_still_pass()
    {
        var a = _venue.LogOn("A");
        Enumerable.Range(0, 1_000).ToList().ForEach(_ => a.Send("D", a.Terms(Binary, 1, "1")));
        a.Drain();

        var answers = Enumerable.Range(0, 180).Select(_ => a.Ask("AF", "584=s|585=1|55=nothing"));

        answers.First(answer => answer.Type == "j").Says("too many queries");
        a.Order(Binary, 1, "40").Has("150=0");
    }

    [Fact]
    public void Connections_that_never_log_on_keep_nobody_out()
    {
        var idle = Enumerable.Range(0, Acceptor.MostWaiting + 20).Select(_ => new TcpClient("127.0.0.1", _venue.Port)).ToList();
        _venue.LogOn("A").Order(Binary, 1, "40").Has("150=0");
        Assert.Equal(0, idle[0].GetStream().Read(new byte[1]));
        idle.ForEach(client => client.Dispose());
    }

    [Fact]
    public void With_a_certificate_members_connect_over_tls_and_not_without()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        _venue.Stop();
        _venue.Start(settings => settings with { Certificates = [certificate] });
        using FixClient a = new("A"), plain = new("B");

        a.Connect(_venue.Port, Secure).TryLogOn().Has("35=A");
        a.Await(Binary).Order(Binary, 1, "40").Has("150=0");
        plain.Connect(_venue.Port).Send("A", $"98=0|108=30|554={FixClient.Password}");
        _venue.AwaitNotice("refused a connection");

        Stream Secure(Stream stream)
        {
            var tls = new SslStream(stream, leaveInnerStreamOpen: false, (_, shown, _, _) => certificate.Equals(shown));
            tls.AuthenticateAsClient("localhost");
            return tls;
        }
    }

    private FixClient FilledWhileAway()
    {
        var a = _venue.LogOn("A");
        a.Order(Binary, 5, "40");
        a.Dispose();
        _venue.AwaitNotice("A disconnected");
        _venue.LogOn("B").Order(Binary, -2, "40").Has("150=0");
        return a;
    }
}
