using System.Globalization;
using System.Text;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Operations.Relay;

/// <summary>The last message of a subject.</summary>
/// <param name="Position">Its sequence number in the stream; zero where the subject has none.</param>
/// <param name="Session">The journal that it came from.</param>
/// <param name="Seq">Its event's <c>seq</c>.</param>
/// <param name="Relayed">All events of that journal up to this one were in the stream when it was sent.</param>
/// <param name="Body">The event.</param>
internal readonly record struct StoredEvent(ulong Position, string? Session, long Seq, long Relayed, ReadOnlyMemory<byte> Body);

/// <summary>The JetStream stream that events go to.</summary>
internal sealed class EventStream(INatsJSContext context, INatsJSStream stream, string name)
{
    private const string IdHeader = "Nats-Msg-Id", RelayedHeader = "Touchline-Relayed";
    private const int NoMessage = 10037, NameInUse = 10058, NoStream = 10059, WrongLastSequence = 10071, StillInFlight = 10164;

    public static async Task<EventStream> OpenAsync(NatsConnection connection, RelaySettings settings, CancellationToken stop)
    {
        await connection.ConnectAsync();
        var context = new NatsJSContext(connection);
        var stream = await FindAsync(context, settings.Stream, stop) ?? await CreateAsync(context, settings, stop);
        var (config, place) = (stream.Info.Config, $"stream {settings.Stream}");
        if (config.Retention != StreamConfigRetention.Limits)
        {
            throw new InputException(
                place, "it drops messages once they are consumed, so a relay cannot tell where to resume", "Give it the limits policy.");
        }

        return await context.ListStreamNamesAsync($"{settings.Prefix}.>", stop).ContainsAsync(settings.Stream, cancellationToken: stop)
            ? new EventStream(context, stream, settings.Stream)
            : throw new InputException(place, $"it does not take the subjects {settings.Prefix}.>", "Change --subject or --stream.");
    }

    /// <summary>An event as its line of JSON, without the newline.</summary>
    public static byte[] BodyOf(in EngineEvent engineEvent) => Encoding.UTF8.GetBytes(EventWriter.ToJson(engineEvent));

    public async Task<StoredEvent> ReadLastAsync(string subject, CancellationToken stop)
    {
        try
        {
            var message = (await stream.GetAsync(new StreamMsgGetRequest { LastBySubj = subject }, stop)).Message;
            var headers = Encoding.UTF8.GetString(Convert.FromBase64String(message.Hdrs ?? "")).Split("\r\n");
            var (session, seq) = Header(headers, IdHeader)?.Split('-') is [var first, var second] ? (first, Number(second)) : (null, 0);
            return new StoredEvent(message.Seq, session, seq, Number(Header(headers, RelayedHeader)), message.Data);
        }
        catch (NatsJSApiException absent) when (absent.Error.ErrCode == NoMessage)
        {
            return default;
        }
    }

    /// <summary>Stores an event and returns its position, or null if the subject has moved on from <paramref name="after"/>.</summary>
    public async Task<ulong?> AppendAsync(string subject, ulong after, StoredEvent message, CancellationToken stop)
    {
        var conditions = new NatsJSPubOpts
        {
            MsgId = string.Create(CultureInfo.InvariantCulture, $"{message.Session}-{message.Seq}"),
            ExpectedStream = name,
            ExpectedLastSubjectSequence = after,
            RetryAttempts = 1,
        };
        var headers = new NatsHeaders { [RelayedHeader] = message.Relayed.ToString(CultureInfo.InvariantCulture) };
        var answer = await context.PublishAsync(subject, message.Body, opts: conditions, headers: headers, cancellationToken: stop);
        return answer.Error is { ErrCode: not (WrongLastSequence or StillInFlight) } refusal ? throw new NatsJSApiException(refusal)
            : answer.Error is null && !answer.Duplicate ? answer.Seq
            : null;
    }

    private static string? Header(string[] lines, string name) =>
        Array.Find(lines, line => line.StartsWith($"{name}:", StringComparison.OrdinalIgnoreCase))?[(name.Length + 1)..].Trim();

    private static long Number(string? text) => long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;

    private static async Task<INatsJSStream?> FindAsync(NatsJSContext context, string name, CancellationToken stop)
    {
        try
        {
            return await context.GetStreamAsync(name, cancellationToken: stop);
        }
        catch (NatsJSApiException absent) when (absent.Error.ErrCode == NoStream)
        {
            return null;
        }
    }

    private static async Task<INatsJSStream> CreateAsync(NatsJSContext context, RelaySettings settings, CancellationToken stop)
    {
        var config = new StreamConfig(settings.Stream, [$"{settings.Prefix}.>"])
        {
            Storage = StreamConfigStorage.File,
            NumReplicas = settings.Replicas ?? (string.IsNullOrEmpty(context.Connection.ServerInfo?.Cluster) ? 1 : 3),
            MaxAge = settings.MaxAge,
        };
        try
        {
            var stream = await context.CreateStreamAsync(config, stop);
            Messages.Note($"created stream {settings.Stream}, with {config.NumReplicas} {(config.NumReplicas == 1 ? "replica" : "replicas")}");
            return stream;
        }
        catch (NatsJSApiException taken) when (taken.Error.ErrCode == NameInUse)
        {
            // Another relay was quicker.
            return await context.GetStreamAsync(settings.Stream, cancellationToken: stop);
        }
    }
}
