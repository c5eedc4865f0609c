using System.Buffers.Binary;
using System.IO.MemoryMappedFiles;
using System.Text;
using Touchline.Market;

namespace Touchline.Pipeline.Telemetry;

/// <summary>One number in a counters file.</summary>
/// <param name="Name">In snake case, such as <c>feed_packets</c>.</param>
/// <param name="Labels">Empty, or pairs such as <c>span=engine,quantile=p99</c>.</param>
/// <param name="IsGauge">Whether it can fall.</param>
/// <param name="Description">What it counts.</param>
/// <param name="Value">The number, when read.</param>
internal sealed record Metric(string Name, string Labels, bool IsGauge, string Description, long Value = 0);

/// <summary>What a counters file held when it was read.</summary>
internal sealed record CountersReading(int ProcessId, Timestamp Started, Timestamp Updated, bool Stopped, IReadOnlyList<Metric> Metrics);

/// <summary>
/// Shares a process's numbers through a mapped file: a header of 64 bytes, an aligned 8-byte value for each metric, and then a
/// line of text that describes each.
/// </summary>
internal sealed class CountersFile : IDisposable
{
    /// <summary>The file's name inside a journal's folder.</summary>
    public const string DefaultName = "counters";

    private const int Version = 1;
    private const int VersionAt = 8, CountAt = 12, ProcessAt = 16, StoppedAt = 20, StartedAt = 24, UpdatedAt = 32, ValuesAt = 64;
    private const int MaxBytes = 16 << 20;

    private readonly MemoryMappedFile _map;
    private readonly MemoryMappedViewAccessor _view;

    /// <summary>Makes the file beside its place and moves it in, so that a reader never meets half of one.</summary>
    public CountersFile(string path, IReadOnlyList<Metric> metrics, Timestamp started)
    {
        if (File.Exists(path) && !StartsWithMagic(path))
        {
            throw new InputException(path, "this exists and is not a counters file", "Choose another path.");
        }

        var labels = metrics.Select(metric => $"{metric.Name}\t{metric.Labels}\t{(metric.IsGauge ? "gauge" : "counter")}\t{metric.Description}\n");
        byte[] image = [.. Magic, .. new byte[ValuesAt - Magic.Length + (8 * metrics.Count)], .. Encoding.UTF8.GetBytes(string.Concat(labels))];
        BinaryPrimitives.WriteInt32LittleEndian(image.AsSpan(VersionAt), Version);
        BinaryPrimitives.WriteInt32LittleEndian(image.AsSpan(CountAt), metrics.Count);
        BinaryPrimitives.WriteInt32LittleEndian(image.AsSpan(ProcessAt), Environment.ProcessId);
        BinaryPrimitives.WriteInt64LittleEndian(image.AsSpan(StartedAt), started.UnixNanos);
        BinaryPrimitives.WriteInt64LittleEndian(image.AsSpan(UpdatedAt), started.UnixNanos);
        File.WriteAllBytes($"{path}.new", image);
        File.Move($"{path}.new", path, overwrite: true);

        _map = MemoryMappedFile.CreateFromFile(
            Open(path, FileAccess.ReadWrite), null, 0, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: false);
        _view = _map.CreateViewAccessor();
    }

    private static ReadOnlySpan<byte> Magic => "TLCOUNTS"u8;

    public static CountersReading Read(string path)
    {
        using var file = Open(path, FileAccess.Read);
        if (file.Length is < ValuesAt or > MaxBytes || !StartsWithMagic(path))
        {
            throw new InputException(path, "this is not a counters file", "Give the file that 'touchline run' keeps.");
        }

        using var map = MemoryMappedFile.CreateFromFile(file, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        using var view = map.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        if (view.ReadInt32(VersionAt) != Version)
        {
            throw new InputException(path, $"its version is {view.ReadInt32(VersionAt)}, and this release reads {Version}", "Upgrade Touchline.");
        }

        var count = view.ReadUInt32(CountAt);
        file.Position = ValuesAt + (8L * count);
        var lines = new StreamReader(file).ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t')).ToList();
        if (lines.Count != count || lines.Exists(fields => fields.Length != 4))
        {
            throw new InputException(path, "the counters file is damaged", "Restart 'touchline run' to make it anew.");
        }

        return new CountersReading(
            view.ReadInt32(ProcessAt),
            new Timestamp(view.ReadInt64(StartedAt)),
            new Timestamp(view.ReadInt64(UpdatedAt)),
            view.ReadInt32(StoppedAt) != 0,
            [.. lines.Select((fields, i) => new Metric(fields[0], fields[1], fields[2] == "gauge", fields[3], view.ReadInt64(ValuesAt + (8 * i))))]);
    }

    public void Update(ReadOnlySpan<long> values, Timestamp now)
    {
        for (var i = 0; i < values.Length; i++)
        {
            _view.Write(ValuesAt + (8 * i), values[i]);
        }

        _view.Write(UpdatedAt, now.UnixNanos);
    }

    public void Dispose()
    {
        _view.Write(StoppedAt, 1);

        // Unmapped first, since disposing of a mapped view flushes it in a way that the kernel refuses for locked memory.
        _view.SafeMemoryMappedViewHandle.Dispose();
        _view.Dispose();
        _map.Dispose();
    }

    private static FileStream Open(string path, FileAccess access) => new(path, FileMode.Open, access, FileShare.ReadWrite | FileShare.Delete);

    private static bool StartsWithMagic(string path)
    {
        using var file = Open(path, FileAccess.Read);
        Span<byte> start = stackalloc byte[Magic.Length];
        return Magic.StartsWith(start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)]);
    }
}
