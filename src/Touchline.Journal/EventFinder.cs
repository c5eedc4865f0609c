using Touchline.Engine;
using Touchline.Journal.Log;

namespace Touchline.Journal;

/// <summary>Reads events from anywhere in a journal. It remembers their places, so it seldom scans a segment twice.</summary>
internal sealed class EventFinder(string folder) : IDisposable
{
    private const int Remembered = 1 << 15;

    private readonly EventFollower _follower = new(folder);
    private readonly (long Seq, LogPosition Position)[] _places = new (long, LogPosition)[Remembered];
    private (long Seq, LogPosition Position) _furthest;

    /// <summary>Reads an event; or the oldest, where retention has removed it. False where it is still to come.</summary>
    public bool TryFind(long seq, out EngineEvent engineEvent)
    {
        var place = _places[seq % Remembered];
        _follower.Seek(0, place.Seq == seq && _follower.Keeps(place.Position) ? place.Position : Approach(seq));
        while (TryReadNext(out engineEvent))
        {
            if (engineEvent.Seq >= seq)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The event after the last that was read.</summary>
    public bool TryReadNext(out EngineEvent engineEvent)
    {
        if (!_follower.TryRead(out engineEvent))
        {
            return false;
        }

        var place = _places[engineEvent.Seq % Remembered] = (engineEvent.Seq, _follower.Position);
        _furthest = engineEvent.Seq > _furthest.Seq ? place : _furthest;
        return true;
    }

    public void Dispose() => _follower.Dispose();

    private LogPosition Approach(long seq)
    {
        var segment = _follower.Locate(seq);
        return _furthest.Seq <= seq && _furthest.Position.Segment == segment.Segment ? _furthest.Position : segment;
    }
}
