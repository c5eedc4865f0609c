using Touchline.Engine;
using Touchline.Journal;
using Touchline.Journal.Replication;
using Touchline.Market;

namespace Touchline.Gateway.Following;

/// <summary>
/// Looks past the last replicated event of a cluster node's journal. Nothing there may be acted on for good, since a failover can take it
/// back; but its subscribers may already know of a touch, so that underlying must not trade meanwhile.
/// </summary>
internal sealed class UnreplicatedTail(string folder) : IDisposable
{
    private readonly NodeFile _node = new(folder);
    private EventFollower? _ahead;
    private int _cuts;

    /// <summary>The underlyings in which a contract has ended: the last such event, and the uptime at which the first was seen.</summary>
    public Dictionary<Symbol, (long Seq, long SinceNanos)> Endings { get; } = [];

    /// <param name="taken">The last event that the venue has applied.</param>
    /// <param name="uptimeNanos">The time now.</param>
    public void Look(long taken, long uptimeNanos)
    {
        if (_node.Read() is not { } node)
        {
            return;
        }

        if (node.Cuts != _cuts)
        {
            Close();
            Endings.Clear();
            _cuts = node.Cuts;
        }

        try
        {
            _ahead ??= new EventFollower(folder, taken + 1);
            while (_ahead.TryRead(out var next))
            {
                if (next.Type is EventType.Touched or EventType.Held or EventType.Settled or EventType.Voided || next.Reason == Reason.Halt)
                {
                    Endings[next.Underlying] = (next.Seq, Endings.TryGetValue(next.Underlying, out var known) ? known.SinceNanos : uptimeNanos);
                }
            }
        }
        catch (InputException)
        {
            // The tail is being set aside. Real damage stops the venue when the replicated events reach it.
            Close();
        }

        Endings.Where(ending => ending.Value.Seq <= taken).ToList().ForEach(ending => Endings.Remove(ending.Key));
    }

    public void Dispose()
    {
        Close();
        _node.Dispose();
    }

    private void Close()
    {
        _ahead?.Dispose();
        _ahead = null;
    }
}
