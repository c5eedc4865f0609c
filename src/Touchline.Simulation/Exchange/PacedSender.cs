using System.Net;
using Touchline.Market;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Simulation.Exchange;

/// <summary>
/// Sends no faster than the receiver reads. UDP has no flow control, but the queue of a receiver on this host can be watched. Any other
/// receiver gets a fixed rate.
/// </summary>
internal sealed class PacedSender(IPEndPoint to, ExchangeSettings settings, Action<string> warn) : IDisposable
{
    public const int UnseenReceiverRate = 50_000;

    /// <summary>Linux's stock buffer is 208 KiB, of which a quarter may have been read but not yet freed.</summary>
    private const int QueueLimitBytes = 128 << 10;

    private const long SleepNanos = 200_000;

    /// <summary>Ten seconds or more. Counted in sleeps, so that a pause of the whole host does not use it up.</summary>
    private const int TimeoutSleeps = 50_000;

    private readonly UdpSender _socket = new(to, settings.Interface, settings.TimeToLive);
    private readonly LocalReceivers _receivers = new(to);
    private long _roomBytes;
    private int? _rate;
    private long _nextTurn;

    public void Send(ReadOnlySpan<byte> packet)
    {
        if (_roomBytes <= 0)
        {
            AwaitRoom();
        }

        if (_rate is { } rate)
        {
            AwaitTurn(rate);
        }

        // The kernel charges a socket for the whole allocation that holds a datagram.
        _roomBytes -= packet.Length <= 512 ? 1280 : 2304;
        _socket.Send(packet);
    }

    public void Dispose() => _socket.Dispose();

    private void AwaitRoom()
    {
        long? queued;
        for (var sleeps = 1; (queued = _receivers.LongestQueue()) > QueueLimitBytes / 2; sleeps++)
        {
            WallClock.Sleep(SleepNanos);
            if (sleeps % TimeoutSleeps == 0)
            {
                warn($"a receiver on {to} has stopped reading. Sending goes on without waiting for it.");
                _receivers.IgnoreFullest();
            }
        }

        _roomBytes = QueueLimitBytes - (queued ?? 0);
        _rate = settings.MaxRate ?? (queued is null ? UnseenReceiverRate : null);
    }

    private void AwaitTurn(int rate)
    {
        // A sleep always overruns, so the sender may catch up by one sleep. Any more would turn a pause into a burst.
        var now = Uptime.Nanos;
        _nextTurn = Math.Max(_nextTurn, now - SleepNanos);
        if (_nextTurn > now)
        {
            WallClock.Sleep(_nextTurn - now);
        }

        _nextTurn += Timestamp.NanosPerSecond / rate;
    }
}
