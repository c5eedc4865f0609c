using Touchline.Market;

namespace Touchline.Feeds.Mdp;

/// <summary>What closes a second in which an underlying has no tick.</summary>
public enum FeedClock
{
    /// <summary>The host's clock.</summary>
    System,

    /// <summary>The times in the channel's packets.</summary>
    Feed,
}

/// <summary>What is known of a channel before it is heard.</summary>
/// <param name="Number">The exchange's number for it.</param>
/// <param name="HasBothLines">Whether lines A and B are both joined, so that one which is never heard is reported.</param>
/// <param name="HasReplay">Whether its replay requests will be served.</param>
internal sealed record ChannelSettings(ushort Number, bool HasBothLines = false, bool HasReplay = false);

/// <summary>The user's name for a security id. It prevails over a definition.</summary>
/// <param name="SecurityId">The exchange's id.</param>
/// <param name="Symbol">An underlying, or a symbol such as <c>CLM0</c>.</param>
/// <param name="DisplayFactor">What its prices are multiplied by; null leaves that to its definition.</param>
public sealed record InstrumentMapping(int SecurityId, Symbol Symbol, Price? DisplayFactor = null);

/// <summary>How the feed handler waits, and what it decodes.</summary>
public sealed record FeedSettings
{
    /// <summary>What closes a quiet second.</summary>
    public FeedClock Clock { get; init; } = FeedClock.System;

    /// <summary>How long a quiet second stays open. Recorded packets leave the exchange up to 49 ms after their event.</summary>
    public long GraceNanos { get; init; } = 100 * Timestamp.NanosPerMillisecond;

    /// <summary>How long a missing packet is waited for.</summary>
    public long GapWaitNanos { get; init; } = 50 * Timestamp.NanosPerMillisecond;

    /// <summary>How many later packets may arrive while a missing one is waited for.</summary>
    public int GapDistance { get; init; } = 4096;

    /// <summary>How much longer a packet is waited for once it has been asked for.</summary>
    public long ReplayTimeoutNanos { get; init; } = 2 * Timestamp.NanosPerSecond;

    /// <summary>How many more packets may arrive meanwhile.</summary>
    internal int ReplayBacklog { get; init; } = 32_768;

    /// <summary>A line is down when the other has carried the channel alone for this long.</summary>
    public long LineTimeoutNanos { get; init; } = 5 * Timestamp.NanosPerSecond;

    /// <summary>On the system clock, values are flagged once both lines have been silent this long. CME's heartbeats are 30 seconds apart.</summary>
    public long SilenceTimeoutNanos { get; init; } = 35 * Timestamp.NanosPerSecond;

    /// <summary>Whether each resting order that trades is a trade, rather than each price level.</summary>
    public bool CountFills { get; init; }

    /// <summary>The most instruments on all channels together.</summary>
    public int MaxInstruments { get; init; } = 65_536;

    /// <summary>The user's names for security ids.</summary>
    public IReadOnlyList<InstrumentMapping> Mappings { get; init; } = [];

    /// <summary>How far a packet, or a tick of the user's source, may be stamped ahead of the host's clock.</summary>
    internal long MaxLeadNanos { get; init; } = 3 * Timestamp.NanosPerSecond;

    /// <summary>Whether the packets come from a file, where one that leaps ahead in time can always wait for the next.</summary>
    internal bool IsRecording { get; init; }

    /// <summary>The channels to prepare at the start. Any other is set up, with allocation, when it is first heard.</summary>
    internal IReadOnlyList<ChannelSettings> Channels { get; init; } = [];
}
