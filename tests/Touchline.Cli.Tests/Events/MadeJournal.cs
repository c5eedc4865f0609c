using Touchline.Engine;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Cli.Tests.Events;

/// <summary>A journal of made-up index values, written by the test itself. An empty name stands for a feed event.</summary>
internal sealed class MadeJournal : IDisposable
{
    private readonly RecordLog _log;
    private readonly JournalWriter _writer;
    private readonly string[] _underlyings;

    public MadeJournal(string folder, params string[] underlyings)
    {
        _log = RecordLog.Open(new(folder) { SegmentBytes = 32 << 10, KeepBytes = 1 }, EngineRecords.Content, _ => { });
        (Folder, _writer, _underlyings) = (folder, new JournalWriter(_log), underlyings);
    }

    public string Folder { get; }

    /// <summary>Every event written, as JSON.</summary>
    public List<string> Lines { get; } = [];

    public string[] Segments => [.. Directory.GetFiles(Folder, "*.journal").Order(StringComparer.Ordinal)];

    public MadeJournal Write(int count)
    {
        for (var i = 0; i < count; i++)
        {
            var (seq, name) = (Lines.Count + 1, _underlyings[Lines.Count % _underlyings.Length]);
            var made = new EngineEvent { Seq = seq, Time = Timestamp.FromUnixSeconds(1_600_000_000 + seq), Underlying = new(name) };
            made = name == ""
                ? made with { Type = EventType.Feed, Health = FeedHealth.Reset, Channel = 7 }
                : made with { Type = EventType.Index, Value = new(seq * 1_000_000L), Decimals = 3, Samples = 25 };
            _writer.Record(made);
            _writer.Commit();
            Lines.Add(EventWriter.ToJson(made));
            if (_log.IsSnapshotDue)
            {
                _log.WriteSnapshot(_ => { });
            }
        }

        return this;
    }

    /// <summary>Removes all that retention may.</summary>
    public void Prune() => _log.Maintain();

    public void Dispose() => _log.Dispose();
}
