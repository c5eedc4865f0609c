using Touchline.Engine;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Journal;

/// <summary>
/// Reads a journal's events in order, and goes on as they are written, across restarts of the writer. It never waits for the writer,
/// holds it up or allocates. The journal need not exist yet. Use it from one thread at a time.
/// </summary>
public sealed class EventFollower : IDisposable
{
    private readonly LogReader _log;
    private readonly EntryReader<EngineEvent> _events;
    private long _wanted;
    private long _last;

    /// <summary>Opens a journal to read.</summary>
    /// <param name="folder">The journal.</param>
    /// <param name="from">The first <c>seq</c> to read. Where retention has removed it, reading starts at the oldest that is left.</param>
    public EventFollower(string folder, long from = 1)
    {
        _log = new LogReader(folder, EngineRecords.Content);
        _events = new EntryReader<EngineEvent>(_log, EngineRecords.Events);
        Seek(from);
    }

    /// <summary>Whether a process is writing the journal now.</summary>
    public bool WriterIsAlive => _log.WriterIsAlive;

    /// <summary>Tells this journal from every other; null until reading has found a segment.</summary>
    public ulong? JournalId => _log.Header?.LogId;

    /// <summary>The record that the last event came from.</summary>
    internal LogPosition Position => _events.Position;

    /// <summary>The <c>seq</c> of the newest event of a journal; zero for none.</summary>
    public static long FindLastSeq(string folder)
    {
        using var follower = new EventFollower(folder, long.MaxValue);
        _ = follower.TryRead(out _);
        return Math.Max(follower._last, Math.Max(0, (follower._log.Header?.Mark ?? 0) - 1));
    }

    /// <summary>The start of the segment that holds an event. The first is read from the very start, so that every record is checked.</summary>
    internal LogPosition Locate(long seq) => seq > 1 ? new(_log.FindSegment(seq)) : default;

    /// <summary>Whether a position's segment has not been removed by retention.</summary>
    internal bool Keeps(LogPosition position) => _log.Folder.LengthOf(position.Segment) > 0;

    /// <summary>Makes the event with this <c>seq</c> the next to be read, or the oldest that is left.</summary>
    public void Seek(long seq) => Seek(seq, Locate(seq));

    /// <summary>Goes to an event, by reading on from a position that is not after it.</summary>
    internal void Seek(long seq, LogPosition from)
    {
        _events.Seek(from);
        (_wanted, _last) = (seq, 0);
    }

    /// <summary>The next event; false when there is none yet.</summary>
    /// <exception cref="InputException">The journal is damaged here, or retention has removed the event.</exception>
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

    /// <summary>Checks what follows the last event, and returns a notice where that is a partly written record.</summary>
    /// <exception cref="InputException">The journal is damaged there.</exception>
    public string? CheckEnd() => _log.DescribeEnd();

    /// <summary>Closes the journal's files.</summary>
    public void Dispose() => _log.Dispose();
}
