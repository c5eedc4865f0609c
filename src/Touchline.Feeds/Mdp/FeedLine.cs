namespace Touchline.Feeds.Mdp;

/// <summary>Which of a channel's feeds carried a packet.</summary>
internal enum FeedLine
{
    A,
    B,

    /// <summary>The snapshot feed, on either side.</summary>
    Snapshot,

    /// <summary>The definitions feed, on either side.</summary>
    Definitions,

    /// <summary>The answer to a <see cref="ReplayRequest"/>.</summary>
    Replay,
}

/// <summary>Asks TCP replay for a channel's packets from <paramref name="First"/> to <paramref name="Last"/>, inclusive.</summary>
internal readonly record struct ReplayRequest(ushort Channel, uint First, uint Last);
