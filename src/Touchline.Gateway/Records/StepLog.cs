using Touchline.Gateway.Sequence;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Gateway.Records;

/// <summary>Steps as records of a log. A long step takes several, and counts only if its last is there.</summary>
internal static class StepLog
{
    private const byte Part = 1, First = 2, Last = 4;

    public static LogContent Content { get; } = new("venue", Version: 1);

    public static void Append(this RecordLog log, Step step)
    {
        using var writer = new BinaryWriter(new MemoryStream());
        step.Write(writer);
        var stream = (MemoryStream)writer.BaseStream;
        for (var at = 0; at < stream.Length; at += LogRecord.MaxPayload)
        {
            var length = (int)Math.Min(LogRecord.MaxPayload, stream.Length - at);
            log.Append(
                (byte)(Part | (at == 0 ? First : 0) | (at + length == stream.Length ? Last : 0)), stream.GetBuffer().AsSpan(at, length));
        }
    }

    /// <summary>The whole steps from where a reader stands.</summary>
    public static IEnumerable<Step> Steps(this LogReader reader)
    {
        using var bytes = new BinaryReader(new MemoryStream());
        while (TryGather(reader, bytes.BaseStream))
        {
            bytes.BaseStream.Position = 0;
            yield return Step.Read(bytes);
        }
    }

    /// <summary>
    /// Every step of a venue's journal, which may be in use. Where retention has removed the start, the first step stands for it.
    /// </summary>
    public static IEnumerable<Step> ReadAll(string folder, Action<string> notify)
    {
        using var reader = new LogReader(folder, Content);
        if (reader.Folder.List().Oldest > 1 && reader.ReadSnapshot() is { } snapshot)
        {
            var opening = Step.ReadJson(snapshot, VenueJson.Default.VenueSnapshot);
            notify($"The journal's records start at {opening.Now}. Retention has removed those before.");
            yield return new Step(opening.Now, opening.OpeningEntries(), [], []);
        }

        foreach (var step in Dated(reader.Steps()))
        {
            yield return step;
        }

        if (reader.Header is null)
        {
            throw new InputException(folder, "there is no venue journal here", "Give the folder that the venue's 'journal' setting names.");
        }

        if (reader.DescribeEnd() is { } tornTail)
        {
            notify(tornTail);
        }
    }

    /// <summary>On the feed's clock, the venue has no time until the first event. What it did before, such as deposits, gets that time.</summary>
    private static IEnumerable<Step> Dated(IEnumerable<Step> steps)
    {
        List<Entry>? undated = [];
        foreach (var step in steps)
        {
            undated?.AddRange(step.Entries);
            if (undated is null)
            {
                yield return step;
            }
            else if (step.Time != default)
            {
                var first = undated.Find(entry => entry.Time != default)?.Time ?? step.Time;
                undated.ForEach(entry => entry.Time = Timestamp.Max(entry.Time, first));
                yield return step with { Entries = undated };
                undated = null;
            }
        }

        if (undated is not null)
        {
            yield return new Step(default, undated, [], []);
        }
    }

    private static bool TryGather(LogReader reader, Stream bytes)
    {
        while (reader.TryRead(out var record))
        {
            if ((record.Kind & First) != 0)
            {
                bytes.SetLength(0);
            }

            bytes.Write(record.Payload);
            if ((record.Kind & Last) != 0)
            {
                return true;
            }
        }

        return false;
    }
}
