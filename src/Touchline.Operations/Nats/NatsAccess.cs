using System.Text.RegularExpressions;
using NATS.Client.Core;

namespace Touchline.Operations.Nats;

/// <summary>How to reach the NATS servers.</summary>
/// <param name="Servers">Their URLs, with commas between. A URL may hold a password.</param>
internal sealed partial record NatsAccess(string Servers)
{
    public const string DefaultServer = "nats://127.0.0.1:4222";

    public string? CredentialsFile { get; init; }

    /// <summary>PEM files: the servers' certificate authority, and the client's own certificate and key for servers that ask for one.</summary>
    public string? AuthorityFile { get; init; }

    public string? CertificateFile { get; init; }

    public string? KeyFile { get; init; }

    /// <summary>Checks a list of servers. The message never repeats it, because of the passwords.</summary>
    public static string ParseServers(string list) => string.Join(',', list.Split(',', StringSplitOptions.TrimEntries).Select(server =>
        Uri.TryCreate(server.Contains("://", StringComparison.Ordinal) ? server : $"nats://{server}", UriKind.Absolute, out var url)
        && url is { Scheme: "nats" or "tls" or "ws" or "wss", Host.Length: > 0 }
            ? url.OriginalString
            : throw new FormatException($"a server is not a URL such as {DefaultServer}.")));

    /// <summary>Checks a name that goes into subjects.</summary>
    public static string ParseName(string text, bool dotted, int maxLength = 100) =>
        text.Length <= maxLength && PlainName().IsMatch(text) && (dotted || !text.Contains('.'))
            ? text
            : throw new FormatException($"'{text}' is not up to {maxLength} letters, digits, '-' and '_'{(dotted ? ", with dots between words" : "")}.");

    /// <param name="client">The name that the servers show for the connection.</param>
    /// <param name="pingInterval">A server that leaves two pings unanswered is given up for another.</param>
    public NatsConnection Connect(string client, TimeSpan pingInterval) => new(new NatsOpts
    {
        Name = client,
        Url = Servers,
        AuthOpts = new NatsAuthOpts { CredsFile = CredentialsFile },
        TlsOpts = new NatsTlsOpts { CaFile = AuthorityFile, CertFile = CertificateFile, KeyFile = KeyFile },
        RequestTimeout = TimeSpan.FromSeconds(2),
        RequestReplyMode = NatsRequestReplyMode.Direct,
        ReconnectWaitMin = TimeSpan.FromMilliseconds(100),
        ReconnectWaitMax = TimeSpan.FromSeconds(1),
        PingInterval = pingInterval,
    });

    [GeneratedRegex(@"\A[A-Za-z0-9_-]+(\.[A-Za-z0-9_-]+)*\z")]
    private static partial Regex PlainName();
}
