using NATS.Client.Core;
using NATS.Client.JetStream.Models;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Operations.Nats;

namespace Touchline.Operations.Relay;

/// <summary>The stream was deleted and created again, so nothing that was known of it holds.</summary>
internal sealed class StreamReplacedException : Exception;

/// <summary>
/// Publishes events to a stream that other relays may share, many to a round trip. Each is stored only if its subject's last message is
/// the event before it, and after any failure the subjects are read back. So no event is lost, repeated or overtaken.
/// </summary>
/// <remarks>
/// Several events of one subject go as a chain: each names the position that the one before it is about to get. Another relay's message
/// breaks a chain, so after a break each batch has only one event of each subject for a while, which needs no such prediction.
/// </remarks>
internal sealed class BatchPublisher(StreamClient stream, StreamInfo opened, EventMessages messages, RetryPolicy retries)
{
    private const int FirstChainLength = 16, UnchainedBatchesAfterBreak = 16, ReadsAtOnce = 256;

    private readonly Dictionary<string, SubjectCursor> _cursors = [];
    private SubjectCursor[] _unconfirmed = [];
    private long _lastPosition = (long)opened.State.LastSeq;
    private int _chainLength = FirstChainLength, _unchainedBatches;

    /// <summary>The events that the server acknowledged to this relay.</summary>
    public long Published { get; private set; }

    /// <summary>Whether the stream is known to hold an event of this journal.</summary>
    public bool HasEvents => _cursors.Values.Any(cursor => cursor.Newest.Seq > 0);

    /// <summary>Reads the last message of each subject that is new, and returns this journal's among them.</summary>
    public async Task<List<StoredEvent>> OpenSubjectsAsync(IEnumerable<Symbol> underlyings, CancellationToken stop)
    {
        var fresh = underlyings.Distinct().Select(messages.SubjectOf).Distinct().Where(subject => !_cursors.ContainsKey(subject)).ToList()
            .ConvertAll(subject => _cursors[subject] = new SubjectCursor(subject, messages.Session));
        foreach (var some in fresh.Chunk(ReadsAtOnce))
        {
            var failures = retries.Failures;
            await retries.RunAsync(async attempt => (failures == retries.Failures || await CheckStreamAsync(attempt)) && await ReadAsync(some, attempt), stop);
        }

        return [.. fresh.Select(cursor => cursor.Newest).Where(newest => newest.Seq > 0)];
    }

    /// <summary>Publishes those of the events that their subjects lack.</summary>
    public async Task PublishAsync(List<EngineEvent> events, long relayed, CancellationToken stop)
    {
        while (await retries.RunAsync(attempt => PublishSomeAsync(events, relayed, attempt), stop))
        {
        }
    }

    /// <exception cref="StreamReplacedException">The stream had gone.</exception>
    public async Task<bool> CheckStreamAsync(CancellationToken stop)
    {
        var info = await stream.OpenAsync(stop);
        _lastPosition = (long)info.State.LastSeq;
        return info.Created == opened.Created ? true : throw new StreamReplacedException();
    }

    private SubjectCursor CursorOf(in EngineEvent engineEvent) => _cursors[messages.SubjectOf(engineEvent.Underlying)];

    private async Task<bool> ReadAsync(SubjectCursor[] cursors, CancellationToken stop)
    {
        var lasts = await Task.WhenAll(cursors.Select(cursor => stream.ReadLastAsync(cursor.Subject, stop)));
        foreach (var (cursor, last) in cursors.Zip(lasts))
        {
            cursor.MoveTo(EventMessages.Read(last));
        }

        return true;
    }

    /// <summary>Makes one round trip, and returns false once there is nothing left to send.</summary>
    private async Task<bool> PublishSomeAsync(List<EngineEvent> events, long relayed, CancellationToken stop)
    {
        await ReadBackAsync(stop);
        events.RemoveAll(each => each.Seq <= CursorOf(each).Newest.Seq);
        if (events.Count == 0)
        {
            return false;
        }

        var onePerSubject = events.DistinctBy(each => CursorOf(each)).Take(StreamClient.MaxBatch).ToList();
        var isChain = _unchainedBatches == 0 && onePerSubject.Count < Math.Min(events.Count, _chainLength);
        var batch = isChain ? events.GetRange(0, Math.Min(events.Count, _chainLength)) : onePerSubject;
        _unconfirmed = [.. batch.Select(each => CursorOf(each)).Distinct()];
        var outgoing = isChain
            ? Chain(batch, relayed)
            : batch.ConvertAll(each => messages.Write(each, relayed) with { AfterInSubject = CursorOf(each).Position });
        var positions = await stream.AppendAsync(outgoing, stop);

        foreach (var (stored, position) in batch.Zip(positions).Where(each => each.Second > 0))
        {
            CursorOf(stored).MoveTo(new StoredEvent(position, messages.Session, stored.Seq, relayed, default));
            (_lastPosition, Published) = (Math.Max(_lastPosition, position), Published + 1);
        }

        _unconfirmed = [.. batch.Where((_, i) => positions[i] == 0).Select(each => CursorOf(each)).Distinct()];
        (_chainLength, _unchainedBatches) = isChain && _unconfirmed is not []
            ? (FirstChainLength, UnchainedBatchesAfterBreak)
            : (Math.Min(4 * _chainLength, StreamClient.MaxBatch), Math.Max(0, _unchainedBatches - 1));
        return isChain || positions.Any(position => position > 0) || await HasMovedAsync(batch[0], stop);
    }

    private List<OutgoingMessage> Chain(List<EngineEvent> batch, long relayed)
    {
        var predicted = _unconfirmed.ToDictionary(cursor => cursor, cursor => cursor.Position);
        List<OutgoingMessage> chain = [];
        foreach (var each in batch)
        {
            // A replica that has just caught up may not know the last id, and would then disagree with the others.
            var afterId = chain.Count > 0 && opened.Config.NumReplicas == 1 ? messages.IdOf(batch[chain.Count - 1].Seq) : null;
            var after = _lastPosition + chain.Count;
            chain.Add(messages.Write(each, relayed) with { After = after, AfterInSubject = predicted[CursorOf(each)], AfterId = afterId });
            predicted[CursorOf(each)] = _lastPosition + chain.Count;
        }

        return chain;
    }

    /// <summary>An event that is refused although its subject has not moved is a duplicate of one that was purged, and has to wait.</summary>
    private async Task<bool> HasMovedAsync(EngineEvent refused, CancellationToken stop)
    {
        var (cursor, before) = (CursorOf(refused), CursorOf(refused).Position);
        await ReadBackAsync(stop);
        return cursor.Position != before ? true : throw new NatsException($"the last message of {cursor.Subject} was not the one expected");
    }

    private async Task ReadBackAsync(CancellationToken stop)
    {
        if (_unconfirmed is not [] && await CheckStreamAsync(stop))
        {
            foreach (var some in _unconfirmed.Chunk(ReadsAtOnce))
            {
                await ReadAsync(some, stop);
            }

            _unconfirmed = [];
        }
    }
}
