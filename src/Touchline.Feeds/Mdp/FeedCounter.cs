using System.ComponentModel;

namespace Touchline.Feeds.Mdp;

/// <summary>What the feed handler counts, over all its channels.</summary>
internal enum FeedCounter
{
    [Description("Incremental packets decoded, each once")]
    Packets,

    [Description("Packets heard on line A")]
    LineAPackets,

    [Description("Packets heard on line B")]
    LineBPackets,

    [Description("Packets dropped as copies, or as too late to use")]
    DuplicatePackets,

    [Description("Packets held because an earlier one was missing")]
    ReorderedPackets,

    [Description("Datagrams too short to hold a message")]
    ShortDatagrams,

    [Description("Datagrams over 2,048 bytes")]
    OversizedDatagrams,

    [Description("Datagrams that are not well-formed MDP 3.0")]
    MalformedDatagrams,

    [Description("Packets dropped because their sending time is false")]
    FuturePackets,

    [Description("Packets dropped because their sequence number contradicts their time")]
    StrayPackets,

    [Description("Packets of channels beyond the first 256")]
    RefusedChannelPackets,

    [Description("Messages skipped because their template is unknown")]
    UnknownMessages,

    [Description("Runs of packets lost for good")]
    Gaps,

    [Description("Packets lost for good")]
    LostPackets,

    [Description("Missing packets that TCP replay supplied")]
    RecoveredPackets,

    [Description("Times that a channel's sequence started again")]
    Restarts,

    [Description("Channel resets")]
    Resets,

    [Description("Books rebuilt from a snapshot")]
    RebuiltBooks,

    [Description("Quotes withheld because lost packets left the top of the book unknown")]
    WithheldQuotes,

    [Description("Book and trade entries with an impossible level, action or size")]
    BadEntries,

    [Description("Ticks dropped because a display price needs over nine decimals or exceeds a billion")]
    UnusablePrices,

    [Description("Entries and definitions dropped because the table of instruments is full")]
    RefusedInstrumentEntries,

    [Description("Book and trade entries that gave no tick because they are stamped ahead of their packet")]
    FutureTicks,

    [Description("Book and trade entries that the exchange sent again during its own recovery")]
    ResentEntries,

    [Description("Busts of only part of a trade")]
    PartialBusts,
}
