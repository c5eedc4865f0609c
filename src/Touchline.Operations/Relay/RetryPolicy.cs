using System.Diagnostics;
using System.Net.Sockets;
using System.Security.Authentication;
using NATS.Client.Core;
using NATS.Client.JetStream;
using Touchline.Output;

namespace Touchline.Operations.Relay;

/// <summary>Repeats calls to NATS while it is out of reach, and says so once for each outage however many calls are waiting.</summary>
internal sealed class RetryPolicy(TimeSpan? timeout)
{
    private const int Unavailable = 503, NoSuitablePeers = 10005, StreamOffline = 10118;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan AttemptLimit = TimeSpan.FromSeconds(5);

    private int _waiting;

    /// <exception cref="IOException">The server refuses for good, or the timeout has passed.</exception>
    public async Task<T> RunAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken stop)
    {
        var started = Stopwatch.GetTimestamp();
        for (var failures = 0; ; failures++)
        {
            var (result, failure) = await AttemptAsync(call, stop);
            if (failure is null)
            {
                if (failures > 0 && Interlocked.Decrement(ref _waiting) == 0)
                {
                    Messages.Note("NATS answers again.");
                }

                return result!;
            }

            if (!IsTransient(failure) || Stopwatch.GetElapsedTime(started) > timeout)
            {
                throw new IOException($"NATS: {Describe(failure)}.", failure);
            }

            if (failures == 0 && Interlocked.Increment(ref _waiting) == 1)
            {
                Messages.Warning($"NATS: {Describe(failure)}. Trying again; nothing is lost meanwhile.");
            }

            await Task.Delay(Pause, stop);
        }
    }

    private static async Task<(T? Result, Exception? Failure)> AttemptAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken stop)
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

    private static bool IsTransient(Exception failure) => failure switch
    {
        NatsJSApiException { Error: var error } => error.Code == Unavailable || error.ErrCode is NoSuitablePeers or StreamOffline,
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
}
