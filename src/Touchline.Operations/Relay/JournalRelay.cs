using NATS.Client.Core;
using Touchline.Client;
using Touchline.Engine;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Operations.Relay;

/// <summary>Takes a journal's events a batch at a time, and publishes all their subjects at once. It keeps no file of its own.</summary>
internal sealed class JournalRelay(RelaySettings settings, EventStream stream, RetryPolicy retries, EventFollower follower)
{
    private const int BatchSize = 16_384;
    private const int SubjectsAtOnce = 256;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(2);

    private readonly Dictionary<string, SubjectCursor> _cursors = [];

    /// <summary>No event up to this one is still to be relayed.</summary>
    private long _relayed = (settings.From ?? 1) - 1;

    public static async Task RunAsync(RelaySettings settings, CancellationToken stop)
    {
        await using var connection = new NatsConnection(settings.Connection);
        using var follower = new EventFollower(settings.Journal, settings.From ?? 1);
        var retries = new RetryPolicy(settings.Timeout);
        JournalRelay? relay = null;
        try
        {
            relay = new(settings, await retries.RunAsync(attempt => EventStream.OpenAsync(connection, settings, attempt), stop), retries, follower);
            Messages.Note($"relaying {settings.Journal} to stream {settings.Stream}, subjects {settings.Prefix}.>");
            await relay.FollowAsync(stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The next start reads back which of the unacknowledged messages were stored.
        }

        if (relay is not null)
        {
            Messages.Note($"relayed {relay._cursors.Values.Sum(cursor => cursor.Published):N0} events; none is left up to seq {relay._relayed}");
        }
    }

    private static Task ForEachAsync<T>(IEnumerable<T> items, Func<T, CancellationToken, ValueTask> body, CancellationToken stop) =>
        Parallel.ForEachAsync(items, new ParallelOptions { MaxDegreeOfParallelism = SubjectsAtOnce, CancellationToken = stop }, body);

    private async Task FollowAsync(CancellationToken stop)
    {
        while (true)
        {
            var (batch, damage) = ReadBatch();
            if (batch.Count > 0)
            {
                await RelayAsync(batch, stop);
            }

            if (damage is not null)
            {
                throw damage;
            }

            if (batch.Count == 0 && settings.Once)
            {
                break;
            }

            await Task.Delay(batch.Count > 0 ? TimeSpan.Zero : Pause, stop);
        }

        if (follower.CheckEnd() is { } notice)
        {
            Messages.Warning(notice);
        }
    }

    /// <summary>The next events. Damage is returned and not thrown, so that the events before it are still published.</summary>
    private (List<EngineEvent> Batch, InputException? Damage) ReadBatch()
    {
        List<EngineEvent> batch = [];
        try
        {
            while (batch.Count < BatchSize && follower.TryRead(out var next))
            {
                batch.Add(next);
            }

            return (batch, null);
        }
        catch (InputException damage)
        {
            return (batch, damage);
        }
    }

    private async Task RelayAsync(List<EngineEvent> batch, CancellationToken stop)
    {
        var session = MoldHeader.SessionOf(follower.JournalId!.Value).ToString();
        var names = batch.Select(each => each.Underlying).Distinct()
            .ToDictionary(each => each, each => $"{settings.Prefix}.{SubjectCursor.NameOf(each, session)}");
        var subjects = batch.Where(each => settings.Types.Contains(each.Type)).ToLookup(each => names[each.Underlying]);
        await OpenCursorsAsync(names.Values, session, stop);
        CheckContinuity(batch[0].Seq);

        var relayed = Math.Max(_relayed, batch[0].Seq - 1);
        await ForEachAsync(
            subjects, (subject, cancel) => _cursors[subject.Key].PublishAsync(subject.Where(each => each.Seq > relayed), relayed, cancel), stop);

        _relayed = Math.Max(relayed, batch[^1].Seq);
        if (_relayed > batch[^1].Seq)
        {
            follower.Seek(_relayed + 1);
        }
    }

    /// <summary>Learns where new subjects stand. Their last messages also say how far an earlier relay got.</summary>
    private async Task OpenCursorsAsync(IEnumerable<string> subjects, string session, CancellationToken stop)
    {
        var opened = subjects.Distinct().Where(subject => !_cursors.ContainsKey(subject)).ToList()
            .ConvertAll(subject => _cursors[subject] = new SubjectCursor(stream, retries, subject, session));
        await ForEachAsync(opened, async (cursor, cancel) => await cursor.OpenAsync(cancel), stop);
        if (opened.MaxBy(cursor => cursor.Newest.Seq)?.Newest is { Seq: > 0 } newest)
        {
            CheckAgreement(newest);
            _relayed = Math.Max(_relayed, opened.Max(cursor => cursor.Newest.Relayed));
        }
    }

    /// <summary>A power cut can take events from the journal after they were relayed, and their numbers are then used again.</summary>
    private void CheckAgreement(StoredEvent stored)
    {
        using var finder = new EventFollower(settings.Journal, stored.Seq);
        if (!finder.TryRead(out var kept) || (kept.Seq == stored.Seq && !stored.Body.Span.SequenceEqual(EventStream.BodyOf(kept))))
        {
            throw new InputException(
                settings.Journal,
                $"stream {settings.Stream} holds an event {stored.Seq} that this journal does not, as after a power cut or a restore",
                "Reconcile the two, then purge the stream or relay to another.");
        }
    }

    private void CheckContinuity(long first)
    {
        if (first <= _relayed + 1)
        {
            return;
        }

        var cause = $"retention removed events {_relayed + 1} to {first - 1}";
        Messages.Warning(_cursors.Values.Any(cursor => cursor.Newest.Seq > 0)
            ? throw new InputException(settings.Journal, $"{cause}, and the stream may lack some", $"Give --from {first} to go on without them.")
            : $"{cause}; the stream starts after them.");
    }
}
