namespace Touchline.Feeds.Mdp;

/// <summary>Which of a channel's feeds carried a packet.</summary>
public enum FeedLine
{
    /// <summary>Incremental feed A.</summary>
    A,

    /// <summary>Incremental feed B, which carries the same packets over another network.</summary>
    B,

    /// <summary>The snapshot feed of side A, or the only one.</summary>
    Snapshot,

    /// <summary>The definitions feed, on either side.</summary>
    Definitions,

    /// <summary>The answers of TCP replay, which is no multicast group.</summary>
    Replay,

    /// <summary>The snapshot feed of side B, whose loops need not be in step with side A's.</summary>
    SnapshotB,
}

/// <summary>Asks TCP replay for a channel's packets from <paramref name="First"/> to <paramref name="Last"/>, inclusive.</summary>
internal readonly record struct ReplayRequest(ushort Channel, uint First, uint Last);
