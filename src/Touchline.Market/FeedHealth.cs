namespace Touchline.Market;

/// <summary>A change in the health of a channel. Journals and binary events store these numbers.</summary>
public enum FeedHealth : byte
{
    /// <summary>Packets are missing on both lines, and have been asked for.</summary>
    Recovering = 1,

    /// <summary>The missing packets arrived; nothing was lost.</summary>
    Recovered = 2,

    /// <summary>Packets are lost for good. The values that they may belong in are flagged.</summary>
    Gap = 3,

    /// <summary>The first packet heard was not the first sent.</summary>
    LateJoin = 4,

    /// <summary>The sequence started again.</summary>
    Restart = 5,

    /// <summary>The exchange emptied the channel's books.</summary>
    Reset = 6,

    /// <summary>Line A has gone silent.</summary>
    LineADown = 7,

    /// <summary>Line A is heard again.</summary>
    LineAUp = 8,

    /// <summary>Line B has gone silent.</summary>
    LineBDown = 9,

    /// <summary>Line B is heard again.</summary>
    LineBUp = 10,

    /// <summary>The books have been rebuilt from snapshots.</summary>
    BooksRebuilt = 11,
}
