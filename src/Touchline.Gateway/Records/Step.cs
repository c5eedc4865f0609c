using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Touchline.Gateway.Sequence;
using Touchline.Market;

namespace Touchline.Gateway.Records;

/// <summary>The last event taken from one tick processor's journal, with a checksum by which to know it again.</summary>
internal readonly record struct Cursor(ulong JournalId, long Seq, uint Checksum);

/// <summary>A message as it was sent, for a resend.</summary>
internal readonly record struct SentMessage(ulong Seq, string Text);

/// <summary>What changed in a member's FIX session.</summary>
internal sealed record SessionChange(string Member, bool WasReset, ulong NextIn, ulong NextOut, List<SentMessage> Sent, ulong? FirstUnsent = null);

/// <summary>
/// One turn of the venue, which is journalled whole or not at all. It joins the messages that were taken to what they did and to the
/// reports that answer them, so that after a kill no order is taken twice and no report is missing or made twice.
/// </summary>
internal sealed record Step(Timestamp Time, List<Entry> Entries, List<Cursor> Cursors, List<SessionChange> Sessions, uint NextPacket = 1)
{
    public const int CurrentVersion = 2;

    /// <summary>The version of its format, and of the rules under which its commands were applied.</summary>
    public int Version { get; init; } = CurrentVersion;

    /// <summary>Reads a step that runs to the end of the stream. Later versions add their number and their fields to version 1.</summary>
    public static Step Read(BinaryReader reader)
    {
        var step = ReadVersion1(reader);
        return reader.BaseStream.ReadByte() switch
        {
            -1 => step with { Version = 1 },
            CurrentVersion =>
                step with { Sessions = step.Sessions.ConvertAll(each => each with { FirstUnsent = reader.ReadUInt64() is > 0 and var seq ? seq : null }) },
            var later => throw new InputException(
                "the venue's journal", $"it has a step of version {later}, and this release reads up to {CurrentVersion}", "Use the release that wrote it."),
        };
    }

    public static T ReadJson<T>(BinaryReader reader, JsonTypeInfo<T> type) =>
        JsonSerializer.Deserialize(reader.ReadBytes(reader.ReadInt32()), type)!;

    public static void WriteJson<T>(BinaryWriter writer, T value, JsonTypeInfo<T> type)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(value, type);
        writer.Write(json.Length);
        writer.Write(json);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Time.UnixNanos);
        WriteJson(writer, Entries, VenueJson.Default.ListEntry);
        writer.Write(Cursors.Count);
        foreach (var cursor in Cursors)
        {
            writer.Write(cursor.JournalId);
            writer.Write(cursor.Seq);
            writer.Write(cursor.Checksum);
        }

        writer.Write(Sessions.Count);
        Sessions.ForEach(session => Write(writer, session));
        writer.Write(NextPacket);
        writer.Write((byte)CurrentVersion);
        Sessions.ForEach(session => writer.Write(session.FirstUnsent ?? 0));
    }

    private static Step ReadVersion1(BinaryReader reader) => new(
        new Timestamp(reader.ReadInt64()),
        ReadJson(reader, VenueJson.Default.ListEntry),
        ReadList(reader, () => new Cursor(reader.ReadUInt64(), reader.ReadInt64(), reader.ReadUInt32())),
        ReadList(reader, () => new SessionChange(
            reader.ReadString(),
            reader.ReadBoolean(),
            reader.ReadUInt64(),
            reader.ReadUInt64(),
            ReadList(reader, () => new SentMessage(reader.ReadUInt64(), reader.ReadString())))),
        reader.ReadUInt32());

    private static void Write(BinaryWriter writer, SessionChange session)
    {
        writer.Write(session.Member);
        writer.Write(session.WasReset);
        writer.Write(session.NextIn);
        writer.Write(session.NextOut);
        writer.Write(session.Sent.Count);
        foreach (var message in session.Sent)
        {
            writer.Write(message.Seq);
            writer.Write(message.Text);
        }
    }

    private static List<T> ReadList<T>(BinaryReader reader, Func<T> read) =>
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => read())];
}
