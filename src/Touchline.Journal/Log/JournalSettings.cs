namespace Touchline.Journal.Log;

/// <summary>When a journal is forced to disk. A killed process loses nothing under any of them; they differ in a power cut.</summary>
internal enum JournalSync
{
    /// <summary>In the background, each <see cref="JournalSettings.SyncInterval"/>.</summary>
    Interval,

    /// <summary>Before anything is published or acknowledged.</summary>
    Always,

    /// <summary>When the kernel chooses, and when a segment ends.</summary>
    Never,
}

/// <summary>Where a journal lies, and how it is kept.</summary>
internal sealed record JournalSettings(string Folder)
{
    /// <summary>The bounds of <see cref="SegmentBytes"/> for users. The lower one holds the longest record.</summary>
    public const int MinSegmentBytes = 1 << 20, MaxSegmentBytes = 1 << 30;

    public JournalSync Sync { get; init; }

    public TimeSpan SyncInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The size of a segment, and so about how much a restart recomputes.</summary>
    public int SegmentBytes { get; init; } = 32 << 20;

    /// <summary>Segments last written longer ago than this are removed; null keeps them.</summary>
    public TimeSpan? KeepFor { get; init; }

    /// <summary>The oldest segments are removed while the finished ones together are larger than this; null keeps them.</summary>
    public long? KeepBytes { get; init; }
}
