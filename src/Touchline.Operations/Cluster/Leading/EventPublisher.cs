using NATS.Client.Core;
using Touchline.Client;
using Touchline.Engine;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Operations.Cluster.Log;
using Touchline.Operations.Nats;
using Touchline.Operations.Relay;
using Touchline.Output;

namespace Touchline.Operations.Cluster.Leading;

/// <summary>
/// Publishes a cluster's replicated events to a stream of its own. Each message names the position that it follows, and every node works
/// out the same position for an event. So a deposed leader that is still sending can only store what the new one would have.
/// </summary>
internal sealed class EventPublisher : IAsyncDisposable
{
    private readonly ClusterSettings _settings;
    private readonly NatsConnection _connection;
    private readonly StreamClient _stream;
    private readonly NodeFile _node;
    private readonly ReplicatedEventFollower _events;
    private EventMessages? _messages;
    private long _nextSeq = 1, _position, _published;
    private int _batchLength = 1;
    private bool _isUnconfirmed = true;

    public EventPublisher(ClusterSettings settings)
    {
        (_settings, _node, _events) = (settings, new NodeFile(settings.Folder), new ReplicatedEventFollower(settings.Folder));
        _connection = settings.Access.Connect($"touchline node {settings.Node} events", pingInterval: TimeSpan.FromSeconds(1));
        _stream = new StreamClient(_connection, settings.Events.Stream);
    }

    /// <summary>The last event known to be in the stream. Any thread may read it.</summary>
    public long PublishedSeq => Volatile.Read(ref _published);

    /// <summary>Connects, and runs the code that publishes, so that a takeover waits for neither.</summary>
    public async Task<bool> PrepareAsync(CancellationToken stop)
    {
        await _stream.ReadAsync(Math.Max(1, (long)(await _stream.OpenAsync(stop)).State.LastSeq), stop);
        await _stream.AppendAsync([], stop);
        new EventMessages(_settings.Events.Prefix, "").Write(new EngineEvent { Type = EventType.Index }, 0);
        return true;
    }

    /// <summary>On a standby, keeps the place in the journal near the leader's, so that a takeover need not search for it.</summary>
    public void KeepUp() => SkipTo(Math.Max(_nextSeq, (_node.Read()?.PublishedSeq ?? 0) + 1));

    /// <summary>Publishes one batch; false where no replicated event is waiting.</summary>
    /// <exception cref="InputException">Something else is publishing to the stream.</exception>
    public async Task<bool> StepAsync(CancellationToken stop)
    {
        if (_isUnconfirmed)
        {
            await ConfirmAsync(stop);
        }

        List<OutgoingMessage> batch = [];
        for (var relayed = _nextSeq - 1; batch.Count < _batchLength && _events.TryRead(out var next); _nextSeq = next.Seq + 1)
        {
            if (next.Seq > _nextSeq)
            {
                Messages.Warning($"events {_nextSeq} to {next.Seq - 1} are not in this journal, so stream {_stream.Settings.Name} goes on without them.");
            }

            batch.Add(_messages!.Write(next, relayed) with { After = _position + batch.Count });
        }

        if (batch.Count == 0)
        {
            return false;
        }

        _isUnconfirmed = true;
        if (!(await _stream.AppendAsync(batch, stop)).Contains(0))
        {
            (_isUnconfirmed, _position, _batchLength) = (false, _position + batch.Count, Math.Min(8 * _batchLength, StreamClient.MaxBatch));
            Volatile.Write(ref _published, _nextSeq - 1);
        }

        return true;
    }

    public async ValueTask DisposeAsync()
    {
        await _connection.DisposeAsync();
        await _stream.DisposeAsync();
        _events.Dispose();
        _node.Dispose();
    }

    /// <summary>Reads the stream's last message, which gives both the next event and its position.</summary>
    private async Task ConfirmAsync(CancellationToken stop)
    {
        var state = (await _stream.OpenAsync(stop)).State;
        var last = state.Messages == 0 ? default : EventMessages.Read(
            await _stream.ReadAsync((long)state.LastSeq, stop) ?? throw new NatsException($"stream {_stream.Settings.Name} lacks its last message"));

        var isFirstLook = _messages is null;
        _messages ??= new EventMessages(_settings.Events.Prefix, MoldHeader.SessionOf(JournalIds.Of(_settings.Folder) ?? 0).ToString());
        if (!isFirstLook && last.Position > _position && last.Session != _messages.Session)
        {
            throw new InputException(
                $"stream {_stream.Settings.Name}", "something else is publishing to it", "Give each cluster a --stream and a --subject of its own.");
        }

        // A new stream gets the whole journal. One that was purged, or ends with another journal's events, goes on from the log's record.
        var published = last.Session == _messages.Session ? last.Seq : state.LastSeq == 0 ? 0 : Math.Max(PublishedSeq, _node.Read()?.PublishedSeq ?? 0);
        (_position, _batchLength, _isUnconfirmed) = ((long)state.LastSeq, 1, false);
        Volatile.Write(ref _published, published);
        SkipTo(published + 1);
    }

    private void SkipTo(long seq)
    {
        // Reading on is quicker than searching a segment from its start.
        while (_nextSeq < seq && seq - _nextSeq < 100_000 && _events.TryRead(out var passed))
        {
            _nextSeq = passed.Seq + 1;
        }

        if (_nextSeq != seq)
        {
            _events.Seek(_nextSeq = seq);
        }
    }
}
