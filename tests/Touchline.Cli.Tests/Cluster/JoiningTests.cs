using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Touchline.Cli.Tests.Events;
using Touchline.Cli.Tests.Relay;

namespace Touchline.Cli.Tests.Cluster;

public sealed class JoiningTests
{
    [FactNeeding(NatsCluster.Server)]
    public async Task A_cluster_grows_from_a_single_run_s_journal_and_a_new_node_starts_from_its_snapshot()
    {
        using var pair = new Pair();
        var (early, expected) = (pair.Unbroken(200), pair.Unbroken(500));
        Directory.Move(pair.Scratch.PathOf("unbroken-200"), pair.East.Folder);
        pair.StartBoth();
        Assert.Contains($"starts from the cluster's snapshot, at event {early.Length + 1}", pair.West.Errors);

        pair.Feed(201, 300);
        Node.AwaitSettled(pair.East, pair.West, early.Length + 1);
        pair.East.Stop().Succeeded();
        pair.Feed(301, 500);

        Assert.Equal(expected, await pair.PublishedAsync(expected.Length));
        Assert.Equal(expected[early.Length..], Processor.Stored(pair.West.Folder));
    }

    [FactNeeding(NatsCluster.Server)]
    public void Over_TLS_with_a_password_a_node_joins_and_one_with_other_settings_or_rules_or_a_journal_of_its_own_is_refused()
    {
        using var keys = new Scratch();
        var (certificate, key) = WriteCertificate(keys);
        using var pair = new Pair("--user", "node", "--pass", "secret", "--tlsverify", "--tlscert", certificate, "--tlskey", key, "--tlscacert", certificate);
        string[] Access(string password) =>
            ["--nats", pair.Nats.Urls.Replace("nats://", $"tls://node:{password}@"), "--tls-ca", certificate, "--tls-cert", certificate, "--tls-key", key];
        string Refusal(params string[] flags) => pair.West.Start(flags).Child.Wait() is { ExitCode: 1 } refused ? refused.Error : "";

        pair.East.Start([.. Access("secret"), "--lease", "5s"]).Child.AwaitError("leading");
        Node.Await(() => pair.East.State.SnapshotAt > 0, pair.East);
        Assert.Contains("Authorization Violation", Refusal(Access("mistaken")));
        Assert.Contains("it has --count-fills on, and node east has --count-fills off", Refusal([.. Access("secret"), "--count-fills"]));
        Assert.Contains("its rules differ from the cluster's: the underlyings kept was all and is now CL", Refusal([.. Access("secret"), "--only", "CL"]));
        Assert.DoesNotContain("mistaken", pair.West.Errors);

        pair.West.Start([.. Access("secret"), "--lease", "5s", "--only", "CL", "--new-rules"]).Child.AwaitError("standing by");
        pair.East.Stop().Succeeded();
        pair.West.Child.AwaitError("leading");
        Assert.Contains("the underlyings kept was CL and is now all", pair.East.Start([.. Access("secret"), "--lease", "5s"]).Child.Wait().Error);

        pair.Unbroken(50);
        using var stranger = new Node("north", pair.Scratch.PathOf("unbroken-50"), Child.StartTouchline, ["--listen", "127.0.0.1:0", .. Access("secret")]);
        Assert.Contains("this is not the journal that stream TOUCHLINE_LOG replicates", stranger.Start().Child.Wait().Error);
    }

    private static (string Certificate, string Key) WriteCertificate(Scratch folder)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256), new SubjectAlternativeNameBuilder());
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(certificateAuthority: true, false, 0, critical: true));
        using var signed = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        return (folder.Write("cert.pem", signed.ExportCertificatePem()), folder.Write("key.pem", key.ExportPkcs8PrivateKeyPem()));
    }
}
