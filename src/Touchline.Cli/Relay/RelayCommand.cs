using System.CommandLine;
using System.Text.RegularExpressions;
using NATS.Client.Core;
using Touchline.Cli.Events;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Operations.Relay;
using Touchline.Output;

namespace Touchline.Cli.Relay;

internal sealed partial class RelayCommand
{
    private const string Description = """
        Follow a journal into NATS JetStream: a subject for each underlying, each event once and in order.

        Examples:
          touchline relay journal
          touchline relay journal --server nats://a:4222,nats://b:4222,nats://c:4222 --max-age 7d
        """;

    private const string DefaultServer = "nats://127.0.0.1:4222";

    private readonly Command _command = new("relay", Description);
    private readonly JournalArgument _journal;
    private readonly Option<string[]> _servers;
    private readonly Option<string> _stream, _prefix, _replicas, _maxAge, _emit, _from, _timeout, _credentials, _authority;
    private readonly Option<bool> _once;

    private RelayCommand()
    {
        _journal = new JournalArgument(_command);
        _servers = _command.Flags("--server", "URL,...", $"The NATS servers; tls:// asks for TLS. Default: $NATS_URL, or {DefaultServer}.");
        _stream = _command.Flag("--stream", "NAME", "The stream, which is created if it is absent. Default: TOUCHLINE.");
        _prefix = _command.Flag("--subject", "PREFIX", "Subjects are PREFIX.EURUSD and the like. Default: touchline.");
        _replicas = _command.Flag("--replicas", "N", "The copies that a new stream keeps. Default: 3 in a cluster, otherwise 1.");
        _maxAge = _command.Flag("--max-age", "DURATION", "How long a new stream keeps events. Default: for ever.");
        _emit = _command.Flag("--emit", "TYPE,...", "Relay only these types of event.");
        _from = _command.Flag("--from", "SEQ", "Leave out the events before this seq.");
        _once = _command.Switch("--once", "Stop at the end of the journal.");
        _timeout = _command.Flag("--timeout", "DURATION", "Fail when NATS is out of reach for this long. Default: 30s with --once, otherwise never.");
        _credentials = _command.Flag("--creds", "FILE", "A NATS credentials file.");
        _authority = _command.Flag("--tls-ca", "FILE", "The certificate authority of the servers, as PEM.");
        _command.SetAction(call => Run(Read(call)));
    }

    public static Command Create() => new RelayCommand()._command;

    private static void Run(RelaySettings settings)
    {
        using var interruption = new Interruption();
        JournalRelay.RunAsync(settings, interruption.Token).GetAwaiter().GetResult();
    }

    private static string Servers(string list) => string.Join(',', list.Split(',', StringSplitOptions.TrimEntries).Select(server =>
        Uri.TryCreate(server.Contains("://", StringComparison.Ordinal) ? server : $"nats://{server}", UriKind.Absolute, out var url)
        && url is { Scheme: "nats" or "tls" or "ws" or "wss", Host.Length: > 0 }
            ? url.OriginalString
            : throw new FormatException($"a server is not a URL such as {DefaultServer}.")));

    private static EventTypes Types(string list) => EventTypes.Of(list.Split(',', StringSplitOptions.TrimEntries).Select(word =>
        Values.Choice<EventType>(word) is not EventType.Indicative and var type
            ? type
            : throw new FormatException("indicative values are not stored.")));

    private static string Name(string text, bool dotted) => PlainName().IsMatch(text) && (dotted || !text.Contains('.'))
        ? text
        : throw new FormatException($"'{text}' is not up to 100 letters, digits, '-' and '_'{(dotted ? ", with dots between words" : "")}.");

    private static string ExistingFile(string path) => File.Exists(path) ? path : throw new InputException(path, "there is no such file");

    [GeneratedRegex(@"\A(?=.{1,100}\z)[A-Za-z0-9_-]+(\.[A-Za-z0-9_-]+)*\z")]
    private static partial Regex PlainName();

    private RelaySettings Read(ParseResult call) => new()
    {
        Stream = call.Read(_stream, text => Name(text, dotted: false), "TOUCHLINE"),
        Prefix = call.Read(_prefix, text => Name(text, dotted: true), "touchline"),
        Types = call.Read(_emit, Types, EventTypes.Numbered),
        Replicas = call.Read<int?>(_replicas, text => (int)Values.Integer(text, 1, 5), null),
        MaxAge = call.Read(_maxAge, Values.Duration, TimeSpan.Zero),
        From = call.Read<long?>(_from, text => Math.Max(1, Values.Integer(text, 0, long.MaxValue / 4)), null),
        Once = call.GetValue(_once),
        Timeout = call.Read<TimeSpan?>(_timeout, text => Values.Duration(text), call.GetValue(_once) ? TimeSpan.FromSeconds(30) : null),
        Connection = ReadConnection(call),
        Journal = _journal.Read(call, waits: !call.GetValue(_once)),
    };

    private NatsOpts ReadConnection(ParseResult call) => new()
    {
        Name = "touchline relay",
        Url = call.ReadAll(_servers, Servers) is [_, ..] given ? string.Join(',', given) : ServersOfEnvironment(),
        AuthOpts = new NatsAuthOpts { CredsFile = call.Read<string?>(_credentials, ExistingFile, null) },
        TlsOpts = new NatsTlsOpts { CaFile = call.Read<string?>(_authority, ExistingFile, null) },
        RequestTimeout = TimeSpan.FromSeconds(2),
        RequestReplyMode = NatsRequestReplyMode.Direct,
        ReconnectWaitMin = TimeSpan.FromMilliseconds(100),
        ReconnectWaitMax = TimeSpan.FromSeconds(1),
        PingInterval = TimeSpan.FromSeconds(5),
    };

    private static string ServersOfEnvironment()
    {
        try
        {
            return Environment.GetEnvironmentVariable("NATS_URL") is { Length: > 0 } list ? Servers(list) : DefaultServer;
        }
        catch (FormatException wrong)
        {
            throw new UsageException($"NATS_URL: {wrong.Message}");
        }
    }
}
