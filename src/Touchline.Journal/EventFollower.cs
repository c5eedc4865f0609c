using Touchline.Engine;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Journal;

/// <summary>
/// Reads a journal's events in order, and goes on as they are written, across restarts of the writer. It neither blocks nor
/// allocates. The journal need not exist yet.
/// </summary>
internal sealed class EventFollower : IDisposable
{
    private readonly LogReader _log;
    private readonly EntryReader<EngineEvent> _events;
    private long _wanted;
    private long _last;

    /// <param name="folder">The journal.</param>
    /// <param name="from">The first <c>seq</c> to read. Where retention has removed it, reading starts at the oldest that is left.</param>
    public EventFollower(string folder, long from = 1)
    {
        _log = new LogReader(folder, EngineRecords.Content);
        _events = new EntryReader<EngineEvent>(_log, EngineRecords.Events);
        Seek(from);
    }

    public bool WriterIsAlive => _log.WriterIsAlive;

    /// <summary>Tells this journal from every other; null until reading has found a segment.</summary>
    public ulong? JournalId => _log.Header?.LogId;

    /// <summary>The record that the last event came from.</summary>
    public LogPosition Position => _events.Position;

    /// <summary>The <c>seq</c> of the newest event of a journal; zero for none.</summary>
    public static long FindLastSeq(string folder)
    {
        using var follower = new EventFollower(folder, long.MaxValue);
        _ = follower.TryRead(out _);
        return Math.Max(follower._last, Math.Max(0, (follower._log.Header?.Mark ?? 0) - 1));
    }

    /// <summary>The start of the segment that holds an event. The first is read from the very start, so that every record is checked.</summary>
    public LogPosition Locate(long seq) => seq > 1 ? new(_log.FindSegment(seq)) : default;

    /// <summary>Whether retention has left a position.</summary>
    public bool Keeps(LogPosition position) => _log.Folder.LengthOf(position.Segment) > 0;

    public void Seek(long seq) => Seek(seq, Locate(seq));

    /// <summary>Goes to an event, by reading on from a position that is not after it.</summary>
    public void Seek(long seq, LogPosition from)
    {
        _events.Seek(from);
        (_wanted, _last) = (seq, 0);
    }

    /// <summary>The next event; false when there is none yet.</summary>
    /// <exception cref="InputException">The journal is damaged here.</exception>
    public bool TryRead(out EngineEvent engineEvent)
    {
        while (_events.TryRead(out engineEvent))
        {
            if (_last != 0 && engineEvent.Seq != _last + 1)
            {
                throw _log.Folder.Damage(Position, $"event {engineEvent.Seq} follows event {_last}");
            }

            _last = engineEvent.Seq;
            if (_last >= _wanted)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>After the last event, makes sure that it was the last. It returns a notice where a torn tail follows it.</summary>
    public string? CheckEnd() => _log.DescribeEnd();

    public void Dispose() => _log.Dispose();
}
