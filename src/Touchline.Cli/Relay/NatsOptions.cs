using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Operations.Nats;
using Touchline.Operations.Relay;

namespace Touchline.Cli.Relay;

/// <summary>The flags that say how to reach NATS, and which stream takes the events.</summary>
internal sealed class NatsOptions(Command command, string serversFlag)
{
    private readonly Option<string[]> _servers =
        command.Flags(serversFlag, "URL,...", $"The NATS servers; tls:// asks for TLS. Default: $NATS_URL, or {NatsAccess.DefaultServer}.");

    private readonly Option<string> _stream = command.Flag("--stream", "NAME", "The stream of events, which is created if it is absent. Default: TOUCHLINE.");
    private readonly Option<string> _prefix = command.Flag("--subject", "PREFIX", "Subjects are PREFIX.EURUSD and the like. Default: touchline.");
    private readonly Option<string> _replicas = command.Flag("--replicas", "N", "The copies that a new stream keeps. Default: 3 in a cluster, otherwise 1.");
    private readonly Option<string> _maxAge = command.Flag("--max-age", "DURATION", "How long a new stream keeps events. Default: for ever.");
    private readonly Option<string> _credentials = command.Flag("--creds", "FILE", "A NATS credentials file.");
    private readonly Option<string> _authority = command.Flag("--tls-ca", "FILE", "The certificate authority of the servers, as PEM.");
    private readonly Option<string> _certificate = command.Flag("--tls-cert", "FILE", "This client's certificate, as PEM, for servers that ask for one.");
    private readonly Option<string> _key = command.Flag("--tls-key", "FILE", "The private key of that certificate, as PEM.");

    public NatsAccess Access(ParseResult call)
    {
        var access = new NatsAccess(call.ReadAll(_servers, NatsAccess.ParseServers) is [_, ..] given ? string.Join(',', given) : ServersOfEnvironment())
        {
            CredentialsFile = call.Read<string?>(_credentials, ExistingFile, null),
            AuthorityFile = call.Read<string?>(_authority, ExistingFile, null),
            CertificateFile = call.Read<string?>(_certificate, ExistingFile, null),
            KeyFile = call.Read<string?>(_key, ExistingFile, null),
        };
        return access.CertificateFile is null == access.KeyFile is null ? access : throw new UsageException("Give --tls-cert and --tls-key together.");
    }

    public EventStreamSettings Events(ParseResult call)
    {
        var prefix = call.Read(_prefix, text => NatsAccess.ParseName(text, dotted: true), "touchline");
        var stream = new StreamSettings(call.Read(_stream, text => NatsAccess.ParseName(text, dotted: false), "TOUCHLINE"), $"{prefix}.>")
        {
            Replicas = call.Read<int?>(_replicas, text => (int)Values.Integer(text, 1, 5), null),
            MaxAge = call.Read(_maxAge, Values.Duration, TimeSpan.Zero),
        };
        return new EventStreamSettings(stream, prefix);
    }

    private static string ExistingFile(string path) => File.Exists(path) ? path : throw new InputException(path, "there is no such file");

    private static string ServersOfEnvironment()
    {
        try
        {
            return Environment.GetEnvironmentVariable("NATS_URL") is { Length: > 0 } list ? NatsAccess.ParseServers(list) : NatsAccess.DefaultServer;
        }
        catch (FormatException wrong)
        {
            throw new UsageException($"NATS_URL: {wrong.Message}");
        }
    }
}
