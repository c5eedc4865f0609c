using Touchline.Operations.Nats;
using Touchline.Operations.Relay;

namespace Touchline.Operations.Cluster.Log;

/// <summary>What makes a live processor one node of a cluster.</summary>
/// <param name="Node">Its name.</param>
/// <param name="Folder">Its journal.</param>
/// <param name="Access">The NATS servers.</param>
/// <param name="Events">The stream of events. The replicated log is named after it.</param>
/// <param name="Profile">The formats and feed settings that nodes must share, as <see cref="NodeProfile"/> writes them.</param>
internal sealed record ClusterSettings(string Node, string Folder, NatsAccess Access, EventStreamSettings Events, string Profile)
{
    /// <summary>How long the log may go without an entry before a standby takes over.</summary>
    public TimeSpan Lease { get; set; } = TimeSpan.FromMilliseconds(500);

    /// <summary>The size at which a new log's oldest entries are dropped.</summary>
    public long LogBytes { get; set; } = 1L << 30;

    /// <summary>The most memory for packets that a standby has heard and the log does not cover yet.</summary>
    public long HeldBytes { get; set; } = 256L << 20;

    /// <summary>Whether the node may join with other rules than the cluster's, and bring them in when it leads.</summary>
    public bool BringsNewRules { get; set; }

    /// <summary>A leader with no records to replicate still appends an entry this often.</summary>
    public TimeSpan RenewalInterval => TimeSpan.FromTicks(Math.Min(Lease.Ticks / 5, TimeSpan.TicksPerSecond / 4));
}
