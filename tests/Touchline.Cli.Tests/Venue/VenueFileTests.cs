using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using Touchline.Gateway.Configuration;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Venue;

namespace Touchline.Cli.Tests.Venue;

public sealed class VenueFileTests : IDisposable
{
    private const string Start = "journal = 'v'\nfollow = 't'\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_manuals_example_is_read_as_it_says()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow, DateTimeOffset.UtcNow.AddDays(1));
        _scratch.Write("venue.pem", certificate.ExportCertificatePem());
        _scratch.Write("venue.key", key.ExportPkcs8PrivateKeyPem());
        var manual = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "venue.md"));
        var example = Regex.Match(manual, "```toml\n(.*?)```", RegexOptions.Singleline).Groups[1].Value;

        var settings = Read(Regex.Replace(example, "^password = .*", "PASSWORD", RegexOptions.Multiline));

        Assert.Equal((_scratch.PathOf("venue"), JournalSync.Always), (settings.Journal.Folder, settings.Journal.Sync));
        Assert.Equal(["FIRM1 FIRM1 7500", "MAKER1 MAKER1 1000000", "C-1001 BROKER1 2500"],
            settings.Accounts.Select(each => $"{each.Name} {each.Member} {each.Funding}"));
        Assert.Equal(["EUR/USD", "GBP/USD"], settings.Accounts[1].Appointments.Select(appointment => appointment.Underlying));
        Assert.Equal([("CLQ 2030-03", 5_000L), ("CLQ 2030-04", 5_000L), ("CLQ 2030-03 - CLQ 2030-04", 0), ("CLQ 2030-03 TAS", 0)],
            settings.Nfx.Select(each => (each.Product.Name, each.Product.PositionLimit)));
        Assert.Equal((SelfMatch.CancelResting, "FIRM1"), (settings.Accounts[0].SelfMatch, settings.Members[^1].Copies[0]));
        Assert.True(settings.Certificates![0].HasPrivateKey);
    }

    [Theory]
    [InlineData("", "there is no member")]
    [InlineData("lisen = 1", "line 3: 'lisen' is not a setting here. Did you mean")]
    [InlineData("[member]\nPASSWORD", "this is no member")]
    [InlineData("[[member]]\nname = 'A'", "[member.FIRM1]")]
    [InlineData("[member.A]\ndeposited = 1", "'password' is missing")]
    [InlineData("[member.A]\npassword = 'hunter22'", "line 4: password: this is not the hash")]
    [InlineData("[member.'A|B']\nPASSWORD", "this is not a name")]
    [InlineData("[member.A]\nPASSWORD\ndeposited = 0.001", "whole cents")]
    [InlineData("[member.A]\nPASSWORD\ndeposited = -5", "whole cents")]
    [InlineData("[member.A]\nPASSWORD\n[member.F]\nPASSWORD\n[member.F.customer.a]", "already called a")]
    [InlineData("[member.F]\nPASSWORD\ndeposited = 1\n[member.F.customer.C]", "a broker has no account of its own")]
    [InlineData("[member.A]\nPASSWORD\nappointment = { underlying = 'CL', size = 1 }", "'spread' is missing")]
    [InlineData("[member.A]\nPASSWORD\n[[nfx]]\ncontracts = 'CLQ'", "Write it like 'CLQ 2020-03'")]
    [InlineData("[member.A]\nPASSWORD\n[[nfx]]\ncontracts = 'CLQ 2020-03 TAS'", "cleared in CLQ 2020-03, which the venue does not host")]
    [InlineData("[member.A]\nPASSWORD\n[[nfx]]\ncontracts = 'CLQ 2020-03 + CLQ 2020-05'", "none of the accepted strategies")]
    [InlineData("[member.A]\nPASSWORD\n[member.R]\nPASSWORD\ndrop-copy = ['A', 'R']", "no member who trades is called R")]
    [InlineData("[member.A]\nPASSWORD\n[member.R]\nPASSWORD\ndrop-copy = 'A'\ndeposited = 1", "'deposited' is not a setting here")]
    [InlineData("[member.A]\nPASSWORD\ngroup = 'G'\n[member.F]\nPASSWORD\ncustomer.C.group = 'G'", "cannot share a group")]
    [InlineData("journal-keep = '0d'\n[member.A]\nPASSWORD", "would keep nothing")]
    [InlineData("[member.A]\nPASSWORD\n[[nfx]]\ncontracts = ['CLQ 2020-03', 'clq 2020-03']", "named twice")]
    [InlineData("[member.A]\nPASSWORD\n[tls]\ncertificate = 'venue.toml'", "line 5: tls:")]
    public void A_mistake_is_named_with_its_line(string rest, string message)
    {
        var error = Assert.Throws<InputException>(() => Read(Start + rest)).Message;
        Assert.Contains(message, error);
        Assert.DoesNotContain("hunter22", error);
    }

    [Theory]
    [InlineData("journal = 'v'", "no tick processor")]
    [InlineData("journal = 'v'\nfollow = './v/'", "named twice")]
    public void The_journals_must_be_there_and_apart(string start, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read($"{start}\n[member.A]\nPASSWORD")).Message);

    private VenueSettings Read(string text) =>
        VenueFile.Read(
            _scratch.Write("venue.toml", text.Replace("PASSWORD", VenueProcess.PasswordLine)), new VenueFlags(null, [], null, null));
}
