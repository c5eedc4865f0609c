using Touchline.Feeds.Mdp.Wire;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>Follows the snapshot feed of one side, A or B, to tell when a whole loop has been used. Each loop numbers its packets from 1.</summary>
internal struct SnapshotLoop
{
    /// <summary>The packet that would continue the loop; zero once it is broken.</summary>
    private uint _next;
    private uint _books;
    private bool _isCopy;

    /// <summary>The incremental packet that the loop's first snapshot reflects.</summary>
    public uint FirstPacket { get; private set; }

    public void StartPacket(uint sequence)
    {
        if (sequence == 1)
        {
            (_next, _books) = (1, 0);
        }

        _isCopy = sequence + 1 == _next;
        _next = _next != 0 && (_isCopy || sequence == _next) ? sequence + 1 : 0;
    }

    public void Break() => _next = 0;

    /// <summary>Counts a snapshot of the present packet, and returns whether it completes the loop.</summary>
    public bool Count(in SnapshotBlock snapshot)
    {
        if (_next == 0 || _isCopy)
        {
            return false;
        }

        FirstPacket = _books == 0 ? snapshot.LastPacket : FirstPacket;
        return ++_books == snapshot.Books;
    }
}
