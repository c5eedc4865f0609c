using Touchline.Journal.Replication;
using Touchline.Market;

namespace Touchline.Operations.Monitoring;

/// <summary>How a node of a cluster is doing, from its file.</summary>
/// <param name="State">The file's content.</param>
/// <param name="LastSeq">The newest event in its journal.</param>
/// <param name="Now">When the file was read.</param>
internal sealed record NodeStatus(NodeState State, long LastSeq, Timestamp Now)
{
    /// <summary>The log gets an entry at least four times a second, whatever the lease.</summary>
    private const long SilenceNanos = 2 * Timestamp.NanosPerSecond;

    /// <summary>Events are published within milliseconds, so this many waiting means that their stream does not take them.</summary>
    private const long MostUnpublished = 10_000;

    public string Role => Words<NodeRole>.Of(State.Role);

    public bool IsLeader => State.Role == NodeRole.Leader;

    public bool HasStandby => IsLeader && Now - State.StandbyHeardAt < SilenceNanos;

    /// <summary>The events that a failover now would take back.</summary>
    public long UnreplicatedEvents => IsLeader ? Math.Max(0, LastSeq - State.ReplicatedSeq) : 0;

    public long UnpublishedEvents => Math.Max(0, State.ReplicatedSeq - State.PublishedSeq);

    /// <summary>How far the log is behind a leader, or a standby behind the log. While nothing is heard, it is the length of the silence.</summary>
    public double LagSeconds => (IsSilent && State.ContactAt != default ? Now - State.ContactAt : State.LagNanos) / 1e9;

    private bool IsSilent => Now - State.ContactAt >= SilenceNanos;

    public IEnumerable<Problem> Problems()
    {
        if (State.Role == NodeRole.Joining)
        {
            yield return new(ProblemKind.NotReplicating, $"Node {State.Node} has not joined its cluster yet: it is waiting for NATS, or catching up.");
        }
        else if (IsSilent)
        {
            yield return new(ProblemKind.NotReplicating, IsLeader
                ? $"NATS has taken nothing for {LagSeconds:N0} s. The leader goes on, and {UnreplicatedEvents:N0} events are not replicated."
                : $"NATS has brought nothing for {LagSeconds:N0} s, so this standby can neither follow nor take over.");
        }
        else if (IsLeader && !HasStandby)
        {
            yield return new(ProblemKind.NoStandby, "No standby is ready to take over.");
        }

        if (IsLeader && UnpublishedEvents > MostUnpublished)
        {
            yield return new(ProblemKind.OutputLagging, $"JetStream's subjects lag by {UnpublishedEvents:N0} events.");
        }
    }
}
