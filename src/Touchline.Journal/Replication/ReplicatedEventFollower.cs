using Touchline.Engine;

namespace Touchline.Journal.Replication;

/// <summary>
/// Follows the events of a journal that no failover can take back. In a cluster node's journal it stops at the last replicated event,
/// and carries on after a tail has been set aside. In any other journal it reads every event.
/// </summary>
internal sealed class ReplicatedEventFollower(string folder, long from = 1) : IDisposable
{
    private readonly NodeFile _node = new(folder);
    private long _next = from;
    private long _limit;
    private int _cuts;

    /// <summary>The follower underneath, which is replaced whenever the journal is cut.</summary>
    public EventFollower Events { get; private set; } = new(folder, from);

    public void Seek(long seq) => Events.Seek(_next = seq);

    /// <summary>The next event; false when there is none yet, or it is not replicated yet.</summary>
    public bool TryRead(out EngineEvent engineEvent)
    {
        engineEvent = default;
        if (_next > _limit && !ReadLimit())
        {
            return false;
        }

        if (!Events.TryRead(out engineEvent))
        {
            // A folder that is still empty may yet become a node's, and a node's may have been cut.
            _limit = 0;
            return false;
        }

        // Where retention has removed the event that was due, a later one comes in its place.
        if (engineEvent.Seq > _limit)
        {
            Seek(engineEvent.Seq);
            return false;
        }

        _next = engineEvent.Seq + 1;
        return true;
    }

    public void Dispose()
    {
        Events.Dispose();
        _node.Dispose();
    }

    private bool ReadLimit()
    {
        var state = _node.Read();
        if (state is { Cuts: var cuts } && cuts != _cuts)
        {
            Events.Dispose();
            (Events, _cuts) = (new EventFollower(folder, _next), cuts);
        }

        _limit = state?.ReplicatedSeq ?? long.MaxValue;
        return _next <= _limit;
    }
}
