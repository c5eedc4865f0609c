using System.Runtime.InteropServices;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Journal.Replication;

/// <summary>What a node of a cluster is doing. The node's file stores these numbers.</summary>
internal enum NodeRole
{
    /// <summary>Reaching NATS, or catching up. It cannot take over yet.</summary>
    Joining = 0,
    Standby = 1,
    Leader = 2,
}

/// <summary>How much of a node's journal is in the replicated log, and how the node is doing. <see cref="NodeFile"/> stores it as it is laid out.</summary>
[StructLayout(LayoutKind.Sequential)]
internal record struct NodeState
{
    /// <summary>This node's name, and that of the node that wrote the last entry.</summary>
    public Symbol Node, Leader;

    /// <summary>Drawn at random for this name and this copy of the journal, so that the node knows its own entries.</summary>
    public long NodeId;

    public NodeRole Role;

    /// <summary>Rises whenever records are taken out of the journal. A follower must then open the journal again, at its last replicated event.</summary>
    public int Cuts;

    /// <summary>Tells one replicated log from another; zero before the node has joined one.</summary>
    public long LogId;

    /// <summary>The last entry of that log that the journal is known to hold, as a sequence number of its stream.</summary>
    public long Position;

    /// <summary>That entry's term. Each change of leader starts the next term.</summary>
    public long Term;

    /// <summary>The entry that starts the log's newest whole snapshot; zero for none.</summary>
    public long SnapshotAt;

    /// <summary>Where that entry's records end in this journal. What follows is not known to be replicated.</summary>
    public LogPosition End;

    /// <summary>The last event that is replicated. No failover can take back an event up to this one.</summary>
    public long ReplicatedSeq;

    /// <summary>The last event that is in the stream of events.</summary>
    public long PublishedSeq;

    /// <summary>On a leader, how long the last records took to be replicated. On a standby, the age of the last entry when it was applied.</summary>
    public long LagNanos;

    /// <summary>When NATS last answered.</summary>
    public Timestamp ContactAt;

    /// <summary>On a leader, when a standby last reported that it is ready, and the last event that it had.</summary>
    public Timestamp StandbyHeardAt;
    public long StandbySeq;
}
