using System.IO.Compression;
using System.Runtime.InteropServices;
using Touchline.Engine;
using Touchline.Engine.Catalog;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Fuzz.Targets;

/// <summary>
/// A journal's first segment. Unless the first byte is zero, the checksums are made right again, so that changes reach the parsers of the
/// snapshot and the entries behind them.
/// </summary>
internal static class JournalTarget
{
    private const string Segment = "0000000001.journal";

    /// <summary>A segment of the first release, and one of this.</summary>
    public static IEnumerable<byte[]> Segments()
    {
        using var released = new GZipStream(typeof(JournalTarget).Assembly.GetManifestResourceStream($"{Segment}.gz")!, CompressionMode.Decompress);
        var bytes = new MemoryStream();
        released.CopyTo(bytes);

        // Without its seal, and with nothing marked as synced, it needs no second segment.
        var first = bytes.ToArray()[..^LogRecord.PrefixSize];
        MemoryMarshal.AsRef<SegmentHeader>(first.AsSpan()).Synced = 0;
        var current = TempFiles.Written(Segment, path =>
        {
            var setup = new EngineSetup(RulesText.Standard, null, new EngineOptions { Underlyings = ["CL"] });
            using var journal = EngineJournal.Open(new(Path.GetDirectoryName(path)!) { SegmentBytes = 128 << 10 }, setup, notify: _ => { });
            journal.Record(new Input(new InstrumentDefinition(0, new Symbol("CL"))));
            journal.Record(new Input(Tick.Trade(Timestamp.FromUnixSeconds(1_600_000_000), instrument: 0, new Price(Price.Scale))));
            journal.Commit();
        });
        current = current[..((current.AsSpan().LastIndexOfAnyExcept((byte)0) + 16) & ~7)];
        return [[1, .. first], [1, .. current], [0, .. current]];
    }

    public static void Read(byte[] bytes) => TempFiles.WithFile(
        bytes is [not 0, ..] ? WithChecksums(bytes[1..]) : [.. bytes.Skip(1)],
        path =>
        {
            var folder = Path.GetDirectoryName(path)!;
            using (var follower = new EventFollower(folder))
            {
                while (follower.TryRead(out _))
                {
                }
            }

            using var source = JournalSource.OpenExisting(folder, notify: _ => { });
            source.BuildEngine();
            for (var batch = new Input[64]; source.Read(batch) > 0;)
            {
            }
        },
        Segment);

    private static byte[] WithChecksums(byte[] segment)
    {
        if (segment.Length >= SegmentHeader.Size)
        {
            ref var header = ref MemoryMarshal.AsRef<SegmentHeader>(segment.AsSpan());
            header.Checksum = header.ComputeChecksum();
        }

        for (int at = SegmentHeader.Size, size; at + LogRecord.PrefixSize <= segment.Length; at += size)
        {
            var prefix = BitConverter.ToUInt64(segment, at);
            size = LogRecord.SizeOf(LogRecord.LengthIn(prefix));
            if (!LogRecord.IsPlausible(prefix) || at + size > segment.Length)
            {
                break;
            }

            var padded = segment.AsSpan(at + LogRecord.PrefixSize, size - LogRecord.PrefixSize);
            BitConverter.TryWriteBytes(segment.AsSpan(at), LogRecord.Prefix(LogRecord.KindIn(prefix), LogRecord.LengthIn(prefix), padded, new LogPosition(1, at)));
        }

        return segment;
    }
}
