using NATS.Client.Core;
using Touchline.Operations.Cluster.Log;

namespace Touchline.Operations.Cluster.Following;

/// <summary>Reads the log as it grows. The leader's announcements say when to read and how much; without them it still finds every entry.</summary>
internal sealed class LogCursor(ReplicatedLog log, INatsSub<long> announcements)
{
    private const int MostEntriesAtOnce = 32;

    private long _announced;

    /// <summary>Whether the last read stopped short, or reached the last entry announced.</summary>
    public bool IsAtEnd { get; private set; }

    /// <summary>Whether the last read found nothing although a later entry was announced, as when the next has been dropped.</summary>
    public bool IsStuck { get; private set; }

    public async Task<List<LogEntry>> ReadAsync(long after, CancellationToken stop)
    {
        TakeAnnouncements();
        var isAnnounced = _announced > after;
        var count = isAnnounced ? (int)Math.Min(_announced - after, MostEntriesAtOnce) : IsAtEnd ? 1 : MostEntriesAtOnce;
        var entries = await log.ReadAsync(after + 1, count, stop);
        (IsAtEnd, IsStuck) = (entries.Count < count || (isAnnounced && after + count == _announced), isAnnounced && entries is []);
        _announced = entries.Count < count ? 0 : _announced;
        return entries;
    }

    /// <summary>Waits until an entry after a position is announced, or a time has passed.</summary>
    public async Task WaitAsync(long after, TimeSpan limit, CancellationToken stop)
    {
        TakeAnnouncements();
        if (_announced <= after)
        {
            using var waiting = CancellationTokenSource.CreateLinkedTokenSource(stop);
            waiting.CancelAfter(limit + TimeSpan.FromMilliseconds(1));
            await ((Task)announcements.Msgs.WaitToReadAsync(waiting.Token).AsTask()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        stop.ThrowIfCancellationRequested();
    }

    private void TakeAnnouncements()
    {
        while (announcements.Msgs.TryRead(out var announcement))
        {
            _announced = announcement.Data;
        }
    }
}
