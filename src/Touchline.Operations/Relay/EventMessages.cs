using System.Globalization;
using System.Text;
using NATS.Client.Core;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Operations.Nats;
using Touchline.Output;

namespace Touchline.Operations.Relay;

/// <summary>An event that was read back from a stream.</summary>
/// <param name="Position">Its sequence number in the stream; zero for no message.</param>
/// <param name="Session">The journal that it came from.</param>
/// <param name="Seq">Its <c>seq</c>.</param>
/// <param name="Relayed">All events of that journal up to this one were in the stream when it was sent.</param>
/// <param name="Body">Its JSON.</param>
internal readonly record struct StoredEvent(long Position, string? Session, long Seq, long Relayed, ReadOnlyMemory<byte> Body);

/// <summary>Turns one journal's events into JetStream messages, and back.</summary>
internal sealed class EventMessages(string prefix, string session)
{
    private const string IdHeader = "Nats-Msg-Id", RelayedHeader = "Touchline-Relayed";

    private readonly Dictionary<Symbol, string> _subjects = [];

    public string Session => session;

    /// <summary>An event as its line of JSON, without the newline.</summary>
    public static byte[] BodyOf(in EngineEvent engineEvent) => Encoding.UTF8.GetBytes(EventWriter.ToJson(engineEvent));

    public static StoredEvent Read(IncomingMessage? message)
    {
        if (message is null)
        {
            return default;
        }

        var (session, seq) = message.Header(IdHeader)?.Split('-') is [var first, var second] ? (first, Number(second)) : (null, 0);
        return new StoredEvent(message.Position, session, seq, Number(message.Header(RelayedHeader)), message.Body);
    }

    /// <summary>No character of an underlying can act as a separator or a wildcard.</summary>
    public string SubjectOf(Symbol underlying)
    {
        if (!_subjects.TryGetValue(underlying, out var subject))
        {
            var word = underlying.ToString().Where(each => each != '/').Select(each => char.IsAsciiLetterOrDigit(each) || each == '-' ? each : '_');
            subject = _subjects[underlying] = $"{prefix}.{(underlying.IsEmpty ? $"feed.{session}" : string.Concat(word.DefaultIfEmpty('_')))}";
        }

        return subject;
    }

    public string IdOf(long seq) => string.Create(CultureInfo.InvariantCulture, $"{session}-{seq}");

    public OutgoingMessage Write(in EngineEvent engineEvent, long relayed) => new(
        SubjectOf(engineEvent.Underlying),
        BodyOf(engineEvent),
        new NatsHeaders { [IdHeader] = IdOf(engineEvent.Seq), [RelayedHeader] = relayed.ToString(CultureInfo.InvariantCulture) });

    private static long Number(string? text) => long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;
}
