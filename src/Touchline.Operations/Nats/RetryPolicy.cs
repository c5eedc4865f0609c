using System.Diagnostics;
using System.Net.Sockets;
using System.Security.Authentication;
using NATS.Client.Core;
using NATS.Client.JetStream;
using Touchline.Output;

namespace Touchline.Operations.Nats;

/// <summary>Repeats a call to NATS while it is out of reach, and warns once for each outage. It serves one call at a time.</summary>
internal sealed class RetryPolicy(TimeSpan? timeout = null)
{
    private const int Unavailable = 503, NoSuitablePeers = 10005, StreamOffline = 10118;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    /// <summary>How long one attempt may take.</summary>
    public TimeSpan AttemptLimit { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>What the warning says of the outage's effect.</summary>
    public string Meanwhile { get; init; } = "nothing is lost meanwhile";

    /// <summary>How many attempts have failed so far.</summary>
    public int Failures { get; private set; }

    /// <exception cref="IOException">The server refuses for good, or the timeout has passed.</exception>
    public async Task<T> RunAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken stop)
    {
        var started = Stopwatch.GetTimestamp();
        for (var failures = 0; ; failures++)
        {
            var (result, failure) = await AttemptAsync(call, stop);
            if (failure is null)
            {
                if (failures > 0)
                {
                    Messages.Note("NATS answers again.");
                }

                return result!;
            }

            if (!IsTransient(failure) || Stopwatch.GetElapsedTime(started) > timeout)
            {
                throw new IOException($"NATS: {Describe(failure)}.", failure);
            }

            Failures++;
            if (failures == 0)
            {
                Messages.Warning($"NATS: {Describe(failure)}. Trying again; {Meanwhile}.");
            }

            await Task.Delay(Pause, stop);
        }
    }

    private static bool IsTransient(Exception failure) => failure switch
    {
        NatsJSApiException { Error: var error } =>
            error.Code == Unavailable || error.ErrCode is NoSuitablePeers or StreamOffline || StreamClient.IsGone(failure),
        NatsServerException { IsAuthError: true } or AuthenticationException => false,
        _ => failure.InnerException is not { } inner || IsTransient(inner),
    };

    private static string Describe(Exception failure) => failure switch
    {
        NatsJSApiException api => api.Error.Description ?? api.Message,
        NatsNoRespondersException or NatsJSPublishNoResponseException or NatsJSApiNoResponseException =>
            "JetStream does not answer (it is off, has no leader, or is closed to this user)",
        OperationCanceledException or NatsNoReplyException or NatsTimeoutException => "the server does not answer",
        { InnerException: { } inner } => $"{failure.Message.TrimEnd('.')}: {Describe(inner)}",
        _ => failure.Message.TrimEnd('.'),
    };

    private async Task<(T? Result, Exception? Failure)> AttemptAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken stop)
    {
        // The client waits without limit for a connection to come back.
        using var attempt = CancellationTokenSource.CreateLinkedTokenSource(stop);
        attempt.CancelAfter(AttemptLimit);
        try
        {
            return (await call(attempt.Token).WaitAsync(attempt.Token), null);
        }
        catch (Exception failure) when (failure is NatsException or OperationCanceledException or SocketException or TimeoutException)
        {
            stop.ThrowIfCancellationRequested();
            return (default, failure);
        }
    }
}
