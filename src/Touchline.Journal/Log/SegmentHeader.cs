using System.Runtime.InteropServices;
using Touchline.Market;

namespace Touchline.Journal.Log;

/// <summary>The first 128 bytes of a segment.</summary>
[StructLayout(LayoutKind.Explicit, Size = Size)]
internal struct SegmentHeader
{
    public const int Size = 128;
    public const int CurrentVersion = 1;

    /// <summary><c>TLJOURNL</c>.</summary>
    public const ulong ExpectedMagic = 0x4C4E_5255_4F4A_4C54;

    private const int CheckedFrom = 16, CheckedTo = 88;

    /// <summary>Written last: zero in a segment that is reserved but not started.</summary>
    [FieldOffset(0)] public ulong Magic;
    [FieldOffset(8)] public int Version;
    [FieldOffset(12)] public uint Checksum;
    [FieldOffset(16)] public Symbol Content;
    [FieldOffset(40)] public long ContentVersion;

    /// <summary>Drawn at random when the log began.</summary>
    [FieldOffset(48)] public ulong LogId;
    [FieldOffset(56)] public long Number;

    /// <summary>The segment that began the newest snapshot that was whole when this one started; zero for none.</summary>
    [FieldOffset(64)] public long Base;

    /// <summary>The owner's <see cref="RecordLog.Mark"/> when this segment started.</summary>
    [FieldOffset(72)] public long Mark;
    [FieldOffset(80)] public Timestamp Started;

    // The rest changes as the segment is written, so the checksum leaves it out. It only helps to tell a torn tail from damage.

    /// <summary>The boot of the host that last wrote here.</summary>
    [FieldOffset(88)] public Guid Boot;

    /// <summary>Everything before this offset has reached the disk.</summary>
    [FieldOffset(104)] public int Synced;

    [FieldOffset(108)] public JournalSync Sync;

    public static Guid ThisBoot { get; } = ReadBoot();

    public readonly uint ComputeChecksum() =>
        LogRecord.Checksum(uint.MaxValue, MemoryMarshal.AsBytes(new ReadOnlySpan<SegmentHeader>(in this))[CheckedFrom..CheckedTo]);

    private static Guid ReadBoot()
    {
        const string path = "/proc/sys/kernel/random/boot_id";
        return File.Exists(path) && Guid.TryParse(File.ReadAllText(path), out var boot) ? boot : Guid.Empty;
    }
}
