using NATS.Client.Core;
using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Operations.Relay;

/// <summary>
/// Publishes the events of one subject. Each is stored on the condition that the subject's last message is the one before it,
/// and after any doubt that last message is read back. So no event is lost, repeated or overtaken, however long an outage lasts.
/// </summary>
internal sealed class SubjectCursor(EventStream stream, RetryPolicy retries, string subject, string session)
{
    private ulong _position;
    private bool _isUnconfirmed;

    /// <summary>The newest event of this journal that the subject is known to hold; the default for none.</summary>
    public StoredEvent Newest { get; private set; }

    /// <summary>The events that the server acknowledged to this relay.</summary>
    public long Published { get; private set; }

    /// <summary>The name of an event's subject, after the prefix. No character of an underlying can act as a separator or wildcard.</summary>
    public static string NameOf(Symbol underlying, string session) => underlying.IsEmpty
        ? $"feed.{session}"
        : string.Concat(underlying.ToString()
            .Where(each => each != '/')
            .Select(each => char.IsAsciiLetterOrDigit(each) || each == '-' ? each : '_')
            .DefaultIfEmpty('_'));

    /// <summary>Finds where the subject stands. Events of another journal may precede this one's.</summary>
    public async Task OpenAsync(CancellationToken stop) => Adopt(await retries.RunAsync(attempt => stream.ReadLastAsync(subject, attempt), stop));

    /// <summary>Publishes those of the events that the subject lacks.</summary>
    public async ValueTask PublishAsync(IEnumerable<EngineEvent> events, long relayed, CancellationToken stop)
    {
        foreach (var each in events.Where(each => each.Seq > Newest.Seq))
        {
            var message = new StoredEvent(Position: 0, session, each.Seq, relayed, EventStream.BodyOf(each));
            Published += await retries.RunAsync(attempt => StoreAsync(message, attempt), stop) ? 1 : 0;
        }
    }

    private async Task<bool> StoreAsync(StoredEvent message, CancellationToken stop)
    {
        if (_isUnconfirmed)
        {
            await ReadBackAsync(stop);
        }

        if (Newest.Seq >= message.Seq)
        {
            return false;
        }

        _isUnconfirmed = true;
        if (await stream.AppendAsync(subject, _position, message, stop) is { } position)
        {
            Adopt(message with { Position = position });
            return true;
        }

        await ReadBackAsync(stop);
        return Newest.Seq >= message.Seq ? false : throw new NatsException($"the last message of {subject} was not the one expected");
    }

    private async Task ReadBackAsync(CancellationToken stop)
    {
        var last = await stream.ReadLastAsync(subject, stop);
        if (last.Position > _position && last.Session != session)
        {
            throw new InputException(
                subject,
                "something else is publishing to this subject",
                "Give each underlying to one process, or each relay its own --stream and --subject.");
        }

        Adopt(last);
    }

    private void Adopt(StoredEvent last)
    {
        (_position, _isUnconfirmed) = (last.Position, false);
        Newest = last.Session == session && last.Seq > Newest.Seq ? last : Newest;
    }
}
