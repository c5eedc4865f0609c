using System.Buffers.Text;
using System.Text;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Pipeline.Telemetry;

/// <summary>Writes HdrHistogram's interval log, version 1.3, in nanoseconds with a tag for each span. Lines cost no allocation.</summary>
internal sealed class IntervalLog : IDisposable
{
    private readonly byte[] _encoded = new byte[HistogramEncoding.MaxLength];
    private readonly byte[] _line = new byte[256 + Base64.GetMaxEncodedToUtf8Length(HistogramEncoding.MaxLength)];
    private readonly FileStream _file;
    private readonly Timestamp _start;

    /// <param name="path">The file, which is replaced.</param>
    /// <param name="start">When the first interval starts.</param>
    /// <param name="details">Facts about the run, each written as a comment <c>#[Name: value]</c>.</param>
    public IntervalLog(string path, Timestamp start, IEnumerable<(string Name, string Value)> details)
    {
        _file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        _start = start;
        var seconds = $"{start.UnixSeconds}.{start.UnixNanos / Timestamp.NanosPerMillisecond % 1000:000} (seconds since epoch)";
        string[] header =
        [
            "#[Histogram log format version 1.3]",
            $"#[StartTime: {seconds}, {start}]",
            $"#[BaseTime: {seconds}]",
            .. details.Select(detail => $"#[{detail.Name}: {detail.Value.ReplaceLineEndings(" ")}]"),
            "\"StartTimestamp\",\"Interval_Length\",\"Interval_Max\",\"Interval_Compressed_Histogram\"\n",
        ];
        _file.Write(Encoding.UTF8.GetBytes(string.Join('\n', header)));
    }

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
        _file.Write(_line, 0, line.Length + written + 1);
    }

    public void Dispose() => _file.Dispose();

    private static void PutThousandths(ref TextCursor line, long thousandths)
    {
        thousandths = Math.Max(0, thousandths);
        line.Put(',');
        line.Put(thousandths / 1000);
        line.Put('.');
        line.PutDigits((int)(thousandths % 1000), 3);
    }
}
