using System.Globalization;
using System.Text;
using System.Text.Json;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Operations.Nats;

/// <summary>A stream, and how to create it where it is absent.</summary>
internal sealed record StreamSettings(string Name, string Subjects)
{
    /// <summary>Null for three in a cluster of servers, otherwise one.</summary>
    public int? Replicas { get; init; }

    /// <summary>Zero for no limit.</summary>
    public TimeSpan MaxAge { get; init; }

    public long? MaxBytes { get; init; }
}

/// <summary>A message to append. It is stored only if each of its conditions holds.</summary>
internal readonly record struct OutgoingMessage(string Subject, ReadOnlyMemory<byte> Body, NatsHeaders Headers)
{
    /// <summary>The position of the stream's last message.</summary>
    public long? After { get; init; }

    /// <summary>The position of the subject's last message.</summary>
    public long? AfterInSubject { get; init; }

    /// <summary>The <c>Nats-Msg-Id</c> of the stream's last message.</summary>
    public string? AfterId { get; init; }
}

/// <summary>A stored message. Its position is its sequence number in the stream.</summary>
internal sealed record IncomingMessage(long Position, byte[] Body, string Headers)
{
    public string? Header(string name) =>
        Array.Find(Headers.Split("\r\n"), line => line.StartsWith($"{name}:", StringComparison.OrdinalIgnoreCase))?[(name.Length + 1)..].Trim();
}

/// <summary>Creates, reads and appends to one JetStream stream. It uses no consumer, so the servers keep nothing for it but the stream.</summary>
internal sealed class StreamClient(NatsConnection connection, StreamSettings settings) : IAsyncDisposable
{
    /// <summary>The most messages in one call of <see cref="AppendAsync"/>.</summary>
    public const int MaxBatch = 2048;

    private const int NoMessage = 10037, NameInUse = 10058, NoStream = 10059, WrongLastId = 10070, WrongLastSequence = 10071, StillInFlight = 10164;

    private readonly NatsJSContext _context = new(connection);

    // Not the connection's own kind of inbox, for which the client makes no subscription at the server.
    private readonly string _inbox = $"_INBOX.{Guid.NewGuid():N}";
    private INatsSub<byte[]>? _answers;
    private long _sent;

    public StreamSettings Settings => settings;

    /// <summary>Whether a failure means that the stream has been deleted since it was opened.</summary>
    public static bool IsGone(Exception failure) => failure is NatsJSApiException { Error.ErrCode: NoStream };

    /// <summary>The stream's configuration and state, from its leader. A stream that is absent, or has gone, is created.</summary>
    /// <exception cref="InputException">A stream of that name exists, and cannot serve.</exception>
    public async Task<StreamInfo> OpenAsync(CancellationToken stop)
    {
        await connection.ConnectAsync();
        var info = await FindAsync(stop) ?? await CreateAsync(stop);
        if (info.Cluster is { Name.Length: > 0, Leader: null or "" })
        {
            throw new NatsException($"stream {settings.Name} has no leader");
        }

        if (info.Config.Retention != StreamConfigRetention.Limits)
        {
            throw new InputException(
                $"stream {settings.Name}",
                "it drops messages once they are consumed, so a publisher cannot tell where to resume",
                "Give it the limits policy.");
        }

        return info.Config.Subjects?.Contains(settings.Subjects) is true
            || await _context.ListStreamNamesAsync(settings.Subjects, stop).ContainsAsync(settings.Name, cancellationToken: stop)
            ? info
            : throw new InputException($"stream {settings.Name}", $"it does not take the subjects {settings.Subjects}", "Change --subject or --stream.");
    }

    /// <summary>The message at a position; null where there is none yet, or it has been removed.</summary>
    public Task<IncomingMessage?> ReadAsync(long position, CancellationToken stop) =>
        GetAsync(string.Create(CultureInfo.InvariantCulture, $$"""{"seq":{{position}}}"""), stop);

    public Task<IncomingMessage?> ReadLastAsync(string subject, CancellationToken stop) =>
        GetAsync($$"""{"last_by_subj":"{{JsonEncodedText.Encode(subject)}}"}""", stop);

    /// <summary>
    /// Sends messages in order without waiting, and then waits for all the answers. It returns where each was stored; zero for one whose
    /// condition failed. After an exception any of them may have been stored, or may still be. One call may run at a time.
    /// </summary>
    public async Task<long[]> AppendAsync(IReadOnlyList<OutgoingMessage> messages, CancellationToken stop)
    {
        var room = new NatsSubOpts { ChannelOpts = new NatsSubChannelOpts { Capacity = 8 * MaxBatch } };
        _answers ??= await connection.SubscribeCoreAsync<byte[]>($"{_inbox}.*", opts: room, cancellationToken: CancellationToken.None);
        var first = Interlocked.Add(ref _sent, messages.Count) - messages.Count;
        for (var i = 0; i < messages.Count; i++)
        {
            var replyTo = string.Create(CultureInfo.InvariantCulture, $"{_inbox}.{first + i}");
            await connection.PublishAsync(messages[i].Subject, messages[i].Body, WithConditions(messages[i]), replyTo, cancellationToken: stop);
        }

        var positions = new long[messages.Count];
        Array.Fill(positions, -1);
        for (var left = messages.Count; left > 0;)
        {
            // Answers to an earlier call, which gave up on them, are passed over.
            var answer = await _answers.Msgs.ReadAsync(stop);
            var index = long.Parse(answer.Subject.AsSpan(_inbox.Length + 1), CultureInfo.InvariantCulture) - first;
            if (index >= 0 && index < positions.Length && positions[index] < 0)
            {
                positions[index] = PositionIn(answer);
                left--;
            }
        }

        return positions;
    }

    public ValueTask DisposeAsync() => _answers?.DisposeAsync() ?? ValueTask.CompletedTask;

    private static long PositionIn(NatsMsg<byte[]> answer)
    {
        using var json = JsonDocument.Parse(answer.Data ?? throw new NatsNoRespondersException());
        var isStored = !Failed(json.RootElement, WrongLastId, WrongLastSequence, StillInFlight) && !json.RootElement.TryGetProperty("duplicate", out _);
        return isStored ? json.RootElement.GetProperty("seq").GetInt64() : 0;
    }

    /// <summary>Whether an answer is one of the expected errors. Any other error is thrown.</summary>
    private static bool Failed(JsonElement answer, params ReadOnlySpan<int> expected)
    {
        if (!answer.TryGetProperty("error", out var error))
        {
            return false;
        }

        var code = error.TryGetProperty("err_code", out var number) ? number.GetInt32() : 0;
        return expected.Contains(code) ? true : throw new NatsJSApiException(new ApiError
        {
            Code = error.GetProperty("code").GetInt32(),
            ErrCode = code,
            Description = error.TryGetProperty("description", out var text) ? text.GetString() : null,
        });
    }

    private NatsHeaders WithConditions(OutgoingMessage message)
    {
        Add("Nats-Expected-Stream", settings.Name);
        Add("Nats-Expected-Last-Sequence", message.After?.ToString(CultureInfo.InvariantCulture));
        Add("Nats-Expected-Last-Subject-Sequence", message.AfterInSubject?.ToString(CultureInfo.InvariantCulture));
        Add("Nats-Expected-Last-Msg-Id", message.AfterId);
        return message.Headers;

        void Add(string name, string? value)
        {
            if (value is not null)
            {
                message.Headers[name] = value;
            }
        }
    }

    /// <summary>The client's own call reports an absent message by an exception, which is too slow for a standby that polls.</summary>
    private async Task<IncomingMessage?> GetAsync(string request, CancellationToken stop)
    {
        var answer = await connection.RequestAsync<string, byte[]>($"$JS.API.STREAM.MSG.GET.{settings.Name}", request, cancellationToken: stop);
        using var json = JsonDocument.Parse(answer.Data ?? throw new NatsNoRespondersException());
        if (Failed(json.RootElement, NoMessage))
        {
            return null;
        }

        var message = json.RootElement.GetProperty("message");
        return new IncomingMessage(message.GetProperty("seq").GetInt64(), Bytes("data"), Encoding.UTF8.GetString(Bytes("hdrs")));

        byte[] Bytes(string name) => message.TryGetProperty(name, out var base64) ? base64.GetBytesFromBase64() : [];
    }

    private async Task<StreamInfo?> FindAsync(CancellationToken stop)
    {
        try
        {
            return (await _context.GetStreamAsync(settings.Name, cancellationToken: stop)).Info;
        }
        catch (NatsJSApiException absent) when (IsGone(absent))
        {
            return null;
        }
    }

    private async Task<StreamInfo> CreateAsync(CancellationToken stop)
    {
        var config = new StreamConfig(settings.Name, [settings.Subjects])
        {
            Storage = StreamConfigStorage.File,
            NumReplicas = settings.Replicas ?? (string.IsNullOrEmpty(connection.ServerInfo?.Cluster) ? 1 : 3),
            MaxAge = settings.MaxAge,
            MaxBytes = settings.MaxBytes ?? -1,
        };
        try
        {
            var stream = await _context.CreateStreamAsync(config, stop);
            Messages.Note($"created stream {settings.Name}, with {config.NumReplicas} {(config.NumReplicas == 1 ? "replica" : "replicas")}");
            return stream.Info;
        }
        catch (NatsJSApiException taken) when (taken.Error.ErrCode == NameInUse)
        {
            // Another process was quicker.
            return (await _context.GetStreamAsync(settings.Name, cancellationToken: stop)).Info;
        }
    }
}
