using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Market;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Recovery;

/// <summary>
/// Fetches lost packets by TCP replay, on a thread of its own. The feed stage only reads and writes two rings, so it never waits for the
/// network. Nothing is allocated while idle or while recovering, but for a warning.
/// </summary>
internal sealed class ReplayClient : IDisposable
{
    private const long IdleNanos = 3600 * Timestamp.NanosPerSecond;
    private const long FullRingSleepNanos = 100_000;

    private readonly Handoff<Asked> _requests = new(size: 64);
    private readonly Handoff<Reply> _replies = new(size: 256);
    private readonly Doorbell _doorbell = new([]);
    private readonly CancellationTokenSource _stop = new();
    private readonly ReplayFetcher _fetcher;
    private readonly Thread _thread;

    /// <param name="settings">Where to ask.</param>
    /// <param name="warn">Told why a fetch failed, at most once a minute, on the client's thread.</param>
    public ReplayClient(ReplaySettings settings, Action<string> warn)
    {
        _fetcher = new ReplayFetcher(settings, warn, _stop.Token);
        var deliver = Deliver;
        var practised = new TaskCompletionSource();
        _thread = new Thread(() =>
        {
            _fetcher.Practise();
            practised.SetResult();
            Serve(deliver);
        })
        { Name = "tcp-replay", IsBackground = true };
        _thread.Start();
        practised.Task.Wait();
    }

    public Counters Counters => _fetcher.Counters;

    /// <summary>Whether a request is open, or its packets are waiting to be polled.</summary>
    public bool IsBusy => _requests.Oldest is not null || _replies.Oldest is not null;

    /// <summary>The feed stage's step: takes the handler's requests and gives it what has come. Returns whether anything had.</summary>
    public bool Poll<TSink>(FeedHandler handler, Timestamp now, ref TSink sink)
        where TSink : struct, IInputSink
    {
        while (handler.TryTakeReplayRequest(out var request))
        {
            if (!TryAsk(request))
            {
                handler.OnReplayEnded(request);
            }
        }

        var hadReplies = _replies.Oldest is not null;
        for (; _replies.Oldest is { } reply; _replies.Release())
        {
            if (reply.Length > 0)
            {
                handler.OnDatagram(reply.Request.Channel, FeedLine.Replay, reply.Packet.AsSpan(0, reply.Length), now, ref sink);
            }
            else
            {
                handler.OnReplayEnded(reply.Request);
            }
        }

        return hadReplies;
    }

    public void Dispose()
    {
        _stop.Cancel();
        _doorbell.Ring();
        _thread.Join();
        _doorbell.Dispose();
        _stop.Dispose();
    }

    private bool TryAsk(in ReplayRequest request)
    {
        if (_requests.TryClaim() is not { } slot)
        {
            return false;
        }

        slot.Request = request;
        _requests.Publish();
        _doorbell.Ring();
        return true;
    }

    private void Serve(Action<ReadOnlySpan<byte>> deliver)
    {
        for (_doorbell.Arm(); !_stop.IsCancellationRequested; _doorbell.Arm())
        {
            if (_requests.Oldest?.Request is { } request)
            {
                _fetcher.Fetch(request.Channel, request.First, request.Last, deliver);
                Deliver([]);
                _requests.Release();
            }
            else
            {
                _doorbell.Sleep(IdleNanos);
            }
        }
    }

    /// <summary>Passes on a packet of the request being served; no bytes mark its end. A packet too long for the exchange stays lost.</summary>
    private void Deliver(ReadOnlySpan<byte> packet)
    {
        while (packet.Length <= Reply.MaxLength && !_stop.IsCancellationRequested)
        {
            if (_replies.TryClaim() is { } reply)
            {
                packet.CopyTo(reply.Packet);
                (reply.Request, reply.Length) = (_requests.Oldest!.Request, packet.Length);
                _replies.Publish();
                return;
            }

            WallClock.Sleep(FullRingSleepNanos);
        }
    }

    private sealed class Asked
    {
        public ReplayRequest Request { get; set; }
    }

    private sealed class Reply
    {
        public const int MaxLength = 2048;

        public ReplayRequest Request { get; set; }

        public byte[] Packet { get; } = new byte[MaxLength];

        public int Length { get; set; }
    }
}
