using System.Diagnostics;
using System.Threading.Channels;
using NATS.Client.Core;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Operations.Nats;

namespace Touchline.Operations.Cluster.Log;

/// <summary>The two ends of the log.</summary>
/// <param name="First">The position of the oldest entry that is kept.</param>
/// <param name="Position">The stream's last position, which the next entry must name.</param>
/// <param name="Last">The entry there; null in a stream that is new or has been purged.</param>
internal readonly record struct LogHead(long First, long Position, LogEntry? Last);

/// <summary>
/// The JetStream stream that decides what happened and who leads. Each append names the position that it follows, so of two nodes that
/// append at the same place only one succeeds. Beside the stream, two plain subjects carry hints that may be lost.
/// </summary>
internal sealed class ReplicatedLog : IAsyncDisposable
{
    /// <summary>A server that has just been elected may briefly lack entries that it has yet to apply.</summary>
    private static readonly TimeSpan StaleLimit = TimeSpan.FromSeconds(5);

    private readonly NatsConnection _connection;
    private readonly StreamClient _stream;
    private readonly string _prefix;
    private Stopwatch? _staleFor;

    public ReplicatedLog(ClusterSettings settings)
    {
        _prefix = $"_touchline.{settings.Events.Stream.Name}";
        _connection = settings.Access.Connect($"touchline node {settings.Node}", pingInterval: TimeSpan.FromSeconds(1));
        var stream = new StreamSettings($"{settings.Events.Stream.Name}_LOG", $"{_prefix}.log");
        _stream = new StreamClient(_connection, stream with { Replicas = settings.Events.Stream.Replicas, MaxBytes = settings.LogBytes });
    }

    /// <summary>The log as a message names it.</summary>
    public string Name => $"stream {_stream.Settings.Name}";

    /// <summary>Finds the log's ends, and creates the stream if it is absent. For a while, it fails rather than show less than the node knows.</summary>
    public async Task<LogHead> ReadHeadAsync(NodeState known, CancellationToken stop)
    {
        var state = (await _stream.OpenAsync(stop)).State;
        var last = state.Messages == 0 ? null : await ReadAsync((long)state.LastSeq, stop) ?? throw new NatsException($"{Name} lacks its last entry");
        _staleFor = last?.LogId == known.LogId && last.Position < known.Position ? _staleFor ?? Stopwatch.StartNew() : null;
        return _staleFor?.Elapsed < StaleLimit
            ? throw new NatsException($"{Name} ends before an entry that it had acknowledged")
            : new LogHead((long)state.FirstSeq, (long)state.LastSeq, last);
    }

    public async Task<long> ReadFirstPositionAsync(CancellationToken stop) => (long)(await _stream.OpenAsync(stop)).State.FirstSeq;

    /// <summary>The entry at a position; null where there is none yet, or it has been dropped.</summary>
    public async Task<LogEntry?> ReadAsync(long position, CancellationToken stop)
    {
        try
        {
            return await _stream.ReadAsync(position, stop) is { } message ? LogEntry.Read(position, message.Body) : null;
        }
        catch (InvalidDataException wrong)
        {
            throw Unreadable(position, wrong);
        }
    }

    /// <summary>Up to a number of entries in one round trip, as far as the first that is absent.</summary>
    public async Task<List<LogEntry>> ReadAsync(long first, int count, CancellationToken stop) =>
        [.. (await Task.WhenAll(Enumerable.Range(0, count).Select(i => ReadAsync(first + i, stop)))).TakeWhile(entry => entry is not null).OfType<LogEntry>()];

    /// <summary>
    /// Stores an entry at its position; false where that is taken. Only one may be in flight: if a rival's claim displaced the first of
    /// two, the second would find the position that it names.
    /// </summary>
    public async Task<bool> TryAppendAsync(LogEntry entry, CancellationToken stop)
    {
        if (await _stream.AppendAsync([new(_stream.Settings.Subjects, entry.ToBytes(), []) { After = entry.Position - 1 }], stop) is [0])
        {
            return false;
        }

        await _connection.PublishAsync($"{_prefix}.appended", entry.Position, cancellationToken: stop);
        return true;
    }

    /// <summary>The position of each entry as it is stored, so that a standby need not poll.</summary>
    public ValueTask<INatsSub<long>> WatchAppendsAsync(CancellationToken stop) => SubscribeAsync("appended", stop);

    /// <summary>Tells the leader that a standby is ready, and the last event that it has.</summary>
    public ValueTask ReportStandbyAsync(long seq, CancellationToken stop) => _connection.PublishAsync($"{_prefix}.standby", seq, cancellationToken: stop);

    public ValueTask<INatsSub<long>> WatchStandbysAsync(CancellationToken stop) => SubscribeAsync("standby", stop);

    public InputException Unreadable(long position, InvalidDataException cause) =>
        new($"{Name}, message {position}", cause.Message, "Run releases with the same formats on all nodes, and let nothing else write to this stream.");

    public async ValueTask DisposeAsync()
    {
        await _connection.DisposeAsync();
        await _stream.DisposeAsync();
    }

    private async ValueTask<INatsSub<long>> SubscribeAsync(string topic, CancellationToken stop)
    {
        var newestOnly = new NatsSubChannelOpts { Capacity = 16, FullMode = BoundedChannelFullMode.DropOldest };
        stop.ThrowIfCancellationRequested();
        return await _connection.SubscribeCoreAsync<long>(
            $"{_prefix}.{topic}", opts: new() { ChannelOpts = newestOnly }, cancellationToken: CancellationToken.None);
    }
}
