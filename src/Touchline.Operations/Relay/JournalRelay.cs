using System.Diagnostics;
using NATS.Client.JetStream.Models;
using Touchline.Client;
using Touchline.Engine;
using Touchline.Journal;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Operations.Nats;
using Touchline.Output;

namespace Touchline.Operations.Relay;

/// <summary>Follows a journal into a stream. It keeps no file of its own: the stream's last messages say where to resume.</summary>
internal sealed class JournalRelay(RelaySettings settings, StreamClient stream, StreamInfo opened, RetryPolicy retries) : IDisposable
{
    private const int EventsAtOnce = 16_384;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(2);

    /// <summary>How often a relay with nothing to publish makes sure that the stream is still there.</summary>
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(1);

    private readonly ReplicatedEventFollower _follower = new(settings.Journal, settings.From ?? 1);

    /// <summary>Null until the first event tells which journal this is.</summary>
    private BatchPublisher? _publisher;

    /// <summary>No event up to this one is still to be relayed.</summary>
    private long _relayed = (settings.From ?? 1) - 1;

    public static async Task RunAsync(RelaySettings settings, CancellationToken stop)
    {
        await using var connection = settings.Access.Connect("touchline relay", pingInterval: TimeSpan.FromSeconds(5));
        await using var stream = new StreamClient(connection, settings.Events.Stream);
        var retries = new RetryPolicy(settings.Timeout);
        try
        {
            while (true)
            {
                using var relay = new JournalRelay(settings, stream, await retries.RunAsync(stream.OpenAsync, stop), retries);
                Messages.Note($"relaying {settings.Journal} to stream {stream.Settings.Name}, subjects {stream.Settings.Subjects}");
                if (await relay.TryFollowAsync(stop))
                {
                    Messages.Note($"relayed {relay._publisher?.Published ?? 0:N0} events; none is left up to seq {relay._relayed}");
                    return;
                }

                Messages.Warning($"stream {stream.Settings.Name} was deleted. It has been created again, and the journal is relayed from its start.");
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // Stopped before NATS was reached.
        }
    }

    public void Dispose() => _follower.Dispose();

    /// <summary>Relays until the end or a stop; false where the stream was replaced first.</summary>
    private async Task<bool> TryFollowAsync(CancellationToken stop)
    {
        try
        {
            await FollowAsync(stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The next start reads back which of the unacknowledged messages were stored.
        }
        catch (StreamReplacedException)
        {
            return false;
        }

        return true;
    }

    private async Task FollowAsync(CancellationToken stop)
    {
        for (var idle = Stopwatch.StartNew(); ;)
        {
            var (batch, damage) = ReadBatch();
            if (batch.Count > 0)
            {
                await RelayAsync(batch, stop);
                idle.Restart();
            }

            if (damage is not null)
            {
                throw damage;
            }

            if (batch.Count == 0 && settings.Once)
            {
                break;
            }

            if (idle.Elapsed > CheckInterval && _publisher is not null)
            {
                await retries.RunAsync(_publisher.CheckStreamAsync, stop);
                idle.Restart();
            }

            await Task.Delay(batch.Count > 0 ? TimeSpan.Zero : Pause, stop);
        }

        if (_follower.Events.CheckEnd() is { } notice)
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
            while (batch.Count < EventsAtOnce && _follower.TryRead(out var next))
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
        _publisher ??= new BatchPublisher(
            stream, opened, new EventMessages(settings.Events.Prefix, MoldHeader.SessionOf(_follower.Events.JournalId!.Value).ToString()), retries);

        // The last messages of subjects that are new to this relay say how far an earlier one got.
        if (await _publisher.OpenSubjectsAsync(batch.Select(each => each.Underlying), stop) is [_, ..] lasts)
        {
            CheckAgreement(lasts.MaxBy(last => last.Seq));
            _relayed = Math.Max(_relayed, lasts.Max(last => last.Relayed));
        }

        CheckContinuity(batch[0].Seq, _publisher.HasEvents);
        var relayed = Math.Max(_relayed, batch[0].Seq - 1);
        await _publisher.PublishAsync(batch.FindAll(each => each.Seq > relayed && settings.Types.Contains(each.Type)), relayed, stop);

        _relayed = Math.Max(relayed, batch[^1].Seq);
        if (_relayed > batch[^1].Seq)
        {
            _follower.Seek(_relayed + 1);
        }
    }

    /// <summary>A power cut can take events from the journal after they were relayed, and their numbers are then used again.</summary>
    private void CheckAgreement(StoredEvent stored)
    {
        using var finder = new EventFollower(settings.Journal, stored.Seq);
        if (!finder.TryRead(out var kept) || (kept.Seq == stored.Seq && !stored.Body.Span.SequenceEqual(EventMessages.BodyOf(kept))))
        {
            throw new InputException(
                settings.Journal,
                $"stream {stream.Settings.Name} holds an event {stored.Seq} that this journal does not, as after a power cut or a restore",
                "Reconcile the two, then purge the stream or relay to another.");
        }
    }

    private void CheckContinuity(long first, bool streamHasEvents)
    {
        if (first <= _relayed + 1)
        {
            return;
        }

        var cause = $"retention removed events {_relayed + 1} to {first - 1}";
        Messages.Warning(streamHasEvents
            ? throw new InputException(settings.Journal, $"{cause}, and the stream may lack some", $"Give --from {first} to go on without them.")
            : $"{cause}; the stream starts after them.");
    }
}
