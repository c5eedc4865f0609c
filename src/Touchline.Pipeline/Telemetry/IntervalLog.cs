using System.Buffers.Text;
using System.Text;
using Touchline.Market;
using Touchline.Output;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Telemetry;

/// <summary>
/// Writes HdrHistogram's interval log, version 1.3, in nanoseconds with a tag for each span, and outliers as comments. Lines cost no
/// allocation. One that cannot be written is counted and left out whole.
/// </summary>
internal sealed class IntervalLog : IDisposable
{
    /// <summary>How many logs of earlier runs are kept.</summary>
    public const int EarlierLogs = 5;

    private const int WriteOnly = 0x1, Create = 0x40, Empty = 0x200, Append = 0x400, CloseOnExec = 0x80000;

    private readonly byte[] _encoded = new byte[HistogramEncoding.MaxLength];
    private readonly byte[] _line = new byte[256 + Base64.GetMaxEncodedToUtf8Length(HistogramEncoding.MaxLength)];
    private readonly string _path;
    private readonly int _descriptor;
    private readonly byte[] _header;
    private readonly Timestamp _start;
    private long _length;
    private int _errno;

    /// <param name="path">The file, which is replaced.</param>
    /// <param name="start">When the first interval starts.</param>
    /// <param name="details">Facts about the run, each written as a comment <c>#[Name: value]</c>.</param>
    public IntervalLog(string path, Timestamp start, IEnumerable<(string Name, string Value)> details)
    {
        (_path, _start) = (path, start);
        _descriptor = Libc.OpenFile(Encoding.UTF8.GetBytes($"{path}\0"), WriteOnly | Create | Empty | Append | CloseOnExec);
        if (_descriptor < 0 && (_errno = Libc.Errno) is not (Libc.NoSpace or Libc.OverQuota))
        {
            throw new IOException(DescribeFailure());
        }

        var seconds = $"{start.UnixSeconds}.{start.UnixNanos / Timestamp.NanosPerMillisecond % 1000:000} (seconds since epoch)";
        string[] header =
        [
            "#[Histogram log format version 1.3]",
            $"#[StartTime: {seconds}, {start}]",
            $"#[BaseTime: {seconds}]",
            .. details.Select(detail => $"#[{detail.Name}: {detail.Value.ReplaceLineEndings(" ")}]"),
            "\"StartTimestamp\",\"Interval_Length\",\"Interval_Max\",\"Interval_Compressed_Histogram\"\n",
        ];
        _header = Encoding.UTF8.GetBytes(string.Join('\n', header));
        WriteLine([]);
    }

    public long Failures { get; private set; }

    /// <summary>Renames the log at a path to <c>PATH.1</c>, the one before it to <c>PATH.2</c>, and so on. A device or a pipe is left alone.</summary>
    public static void KeepEarlier(string path)
    {
        var file = new FileInfo(path);
        file = file is { Exists: true, LinkTarget: not null } && !file.FullName.StartsWith("/dev/std", StringComparison.Ordinal)
            ? new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName)
            : file;
        for (var age = EarlierLogs; age > 0 && file is { Exists: true, LinkTarget: null, Length: > 0 }; age--)
        {
            if ((age == 1 ? file.FullName : $"{file.FullName}.{age - 1}") is var newer && File.Exists(newer))
            {
                File.Move(newer, $"{file.FullName}.{age}", overwrite: true);
            }
        }
    }

    public string DescribeFailure() => Libc.Failure($"cannot write the latency log {_path}", _errno).Message;

    public void Write(string tag, Timestamp from, Timestamp until, LatencyCounts counts)
    {
        var line = new TextCursor(_line);
        line.Put("Tag="u8);
        foreach (var character in tag)
        {
            line.Put(character);
        }

        // Times are in seconds, and the maximum by convention in milliseconds.
        PutThousandths(ref line, (from - _start) / Timestamp.NanosPerMillisecond);
        PutThousandths(ref line, (until - from) / Timestamp.NanosPerMillisecond);
        PutThousandths(ref line, counts.At(1) / 1000);
        line.Put(',');

        var histogram = _encoded.AsSpan(0, HistogramEncoding.Write(_encoded, counts));
        Base64.EncodeToUtf8(histogram, _line.AsSpan(line.Length), out _, out var written);
        _line[line.Length + written] = (byte)'\n';
        WriteLine(_line.AsSpan(0, line.Length + written + 1));
    }

    public void Write(in Outlier outlier)
    {
        var line = new TextCursor(_line);
        if (outlier.Kind == OutlierKind.Slow)
        {
            var (packet, engine) = (outlier.Packet, outlier.Engine);
            Put(ref line, "#Slow arrived="u8, outlier.Start.UnixNanos);
            Put(ref line, " total="u8, outlier.Nanos);
            Put(ref line, " socket="u8, packet.Read - packet.Arrived);
            Put(ref line, " feed="u8, packet.Decoded - packet.Read);
            Put(ref line, " engine="u8, engine.Applied - engine.Started);
            Put(ref line, " output="u8, engine.Done - engine.Applied);
            Put(ref line, " channel="u8, outlier.Channel);
            Put(ref line, " packet="u8, outlier.Sequence);
            Put(ref line, " events="u8, outlier.Events);
            Put(ref line, " ahead="u8, outlier.Ahead);
        }
        else
        {
            Put(ref line, outlier.Kind == OutlierKind.Stall ? "#Stall at="u8 : "#Busy at="u8, outlier.Start.UnixNanos);
            Put(ref line, " length="u8, outlier.Nanos);
        }

        Put(ref line, " faults="u8, outlier.Usage.MinorFaults);
        Put(ref line, " major_faults="u8, outlier.Usage.MajorFaults);
        Put(ref line, " voluntary="u8, outlier.Usage.VoluntarySwitches);
        Put(ref line, " involuntary="u8, outlier.Usage.InvoluntarySwitches);
        line.Put('\n');
        WriteLine(line.Written);
    }

    public void Dispose() => _ = Libc.Close(_descriptor);

    private static void Put(ref TextCursor line, scoped ReadOnlySpan<byte> key, long value)
    {
        line.Put(key);
        line.Put(Math.Max(0, value));
    }

    private static void PutThousandths(ref TextCursor line, long thousandths)
    {
        thousandths = Math.Max(0, thousandths);
        line.Put(',');
        line.Put(thousandths / 1000);
        line.Put('.');
        line.PutDigits((int)(thousandths % 1000), 3);
    }

    private void WriteLine(ReadOnlySpan<byte> line) => Failures += _descriptor >= 0 && (_length > 0 || TryAppend(_header)) && TryAppend(line) ? 0 : 1;

    private bool TryAppend(ReadOnlySpan<byte> bytes)
    {
        for (var rest = bytes; !rest.IsEmpty;)
        {
            if (Libc.Write(_descriptor, rest, (nuint)rest.Length) is >= 0 and var written)
            {
                rest = rest[(int)written..];
            }
            else if ((_errno = Libc.Errno) != Libc.Interrupted)
            {
                _ = Libc.Truncate(_descriptor, _length);
                return false;
            }
        }

        _length += bytes.Length;
        return true;
    }
}
