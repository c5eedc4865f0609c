namespace Touchline.Journal.Log;

/// <summary>When a journal is forced to disk. A killed process loses nothing under any of them; they differ in a power cut.</summary>
public enum JournalSync
{
    /// <summary>In the background, each <see cref="JournalSettings.SyncInterval"/>.</summary>
    Interval,

    /// <summary>Before anything is published or acknowledged.</summary>
    Always,

    /// <summary>Only when a segment ends.</summary>
    Never,
}

/// <summary>Where a journal lies, and how it is kept.</summary>
/// <param name="Folder">The folder. It is created if absent.</param>
public sealed record JournalSettings(string Folder)
{
    /// <summary>The bounds of <see cref="SegmentBytes"/>. The lower one holds the longest record.</summary>
    public const int MinSegmentBytes = 1 << 20, MaxSegmentBytes = 1 << 30;

    /// <summary>The bounds of <see cref="BufferBytes"/>.</summary>
    public const int MinBufferBytes = 2 << 20, MaxBufferBytes = 1 << 30;

    /// <summary>When the journal is forced to disk.</summary>
    public JournalSync Sync { get; init; }

    /// <summary>The time between syncs under <see cref="JournalSync.Interval"/>.</summary>
    public TimeSpan SyncInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The size of a segment, and so about how much a restart recomputes.</summary>
    public int SegmentBytes { get; init; } = 32 << 20;

    /// <summary>Segments last written longer ago than this are removed; null keeps them.</summary>
    public TimeSpan? KeepFor { get; init; }

    /// <summary>The oldest segments are removed while the finished ones together are larger than this; null keeps them.</summary>
    public long? KeepBytes { get; init; }

    /// <summary>The size of the memory in which records wait for the disk. The engine waits only when it is full.</summary>
    public int BufferBytes { get; init; } = 32 << 20;

    /// <summary>Where that memory is kept: a file system that outlives the process. By default it is <c>/dev/shm</c>, where that does.</summary>
    public string? BufferFolder { get; init; }

    /// <summary>Lets a test hold up the thread that syncs.</summary>
    internal Action? BeforeMaintenance { get; init; }

    internal void Validate()
    {
        ArgumentException.ThrowIfNullOrEmpty(Folder);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(SegmentBytes);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(SegmentBytes, MaxSegmentBytes);
        ArgumentOutOfRangeException.ThrowIfLessThan(BufferBytes, MinBufferBytes);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(BufferBytes, MaxBufferBytes);
    }
}
