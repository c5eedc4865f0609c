using System.Globalization;
using System.IO.Compression;
using System.Text;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Operations.Reports.Logs;

/// <summary>Reads an HdrHistogram interval log, plain or gzipped, in constant memory.</summary>
internal sealed class LatencyLogReader
{
    /// <summary>The detail that gives the version of the lines about outliers.</summary>
    public const string OutliersDetail = "Outliers";

    private const string OutliersVersion = "version 1";
    private const int MaxLineLength = 4 << 20;
    private const int MaxSpans = 64, MaxDetails = 200;

    /// <summary>HdrHistogram's rule: without a base time, a start that is over a year before the log's own counts from the log's.</summary>
    private const double Year = 365 * 86_400;

    private const string Untagged = "latency";
    private const string Remedy = "Give a log written by 'touchline run --latency-log' or by HdrHistogram.";

    private readonly LoggedRun _run;
    private readonly HistogramDecoder _decoder = new();
    private readonly LatencyCounts _interval = new();
    private double? _firstStart, _startTime, _baseTime;

    private LatencyLogReader(string name) => _run = new LoggedRun(name);

    public static LoggedRun Read(string path, string name, Action<string> warn)
    {
        using var text = Open(path);
        var (reader, line) = (new LatencyLogReader(name), new StringBuilder());
        for (var (number, isWhole) = (1L, true); isWhole; number++)
        {
            try
            {
                isWhole = ReadLine(text, line);
                reader.Take(line.ToString().Trim(), isWhole);
            }
            catch (FormatException) when (!isWhole && reader._run.Spans.Count > 0)
            {
                warn($"{path}, line {number}: the last line is cut short, as when a run is still going, and is left out.");
            }
            catch (Exception wrong) when (wrong is FormatException or InvalidDataException)
            {
                throw new InputException($"{path}, line {number}", wrong is FormatException ? wrong.Message : "the gzip data is damaged", Remedy);
            }
        }

        if (reader._run.Details.GetValueOrDefault(OutliersDetail) is not (null or OutliersVersion))
        {
            warn($"{path}: its outliers are left out, as this release reads only {OutliersVersion} of them.");
        }

        return reader._run.Spans.Count > 0
            ? reader._run
            : throw new InputException(path, "the log holds no latencies", "Let the run receive some packets first.");
    }

    /// <summary>Whether a file is there and starts as a log does.</summary>
    public static bool IsLog(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        using var text = Open(path);
        var head = new char[20];
        return new string(head, 0, text.ReadBlock(head)) is var start
            && (start.StartsWith("#[", StringComparison.Ordinal) || start.StartsWith("\"StartTimestamp\"", StringComparison.Ordinal));
    }

    private static StreamReader Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(path, Directory.Exists(path) ? "this is a folder" : "there is no such file", Remedy);
        }

        Stream file = File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        if (!file.CanSeek)
        {
            return new StreamReader(file);
        }

        var isGzip = (file.ReadByte(), file.ReadByte()) == (0x1f, 0x8b);
        file.Position = 0;
        return new StreamReader(isGzip ? new GZipStream(file, CompressionMode.Decompress) : file);
    }

    /// <summary>Returns whether the line had its end, which only the last may lack.</summary>
    private static bool ReadLine(StreamReader text, StringBuilder line)
    {
        line.Clear();
        for (int character; (character = text.Read()) >= 0; line.Append((char)character))
        {
            if (character == '\n' || (character == '\r' && text.Peek() != '\n'))
            {
                return true;
            }

            if (line.Length == MaxLineLength)
            {
                throw new FormatException($"the line is longer than {MaxLineLength >> 20} MiB");
            }
        }

        return false;
    }

    private static double? TrySeconds(string field) =>
        double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds) && Math.Abs(seconds) < 1e11 ? seconds : null;

    private static double Seconds(string field) => TrySeconds(field) ?? throw new FormatException("an interval's start or length is not a number of seconds");

    private void Take(string line, bool isWhole)
    {
        if (line is ['#', '[', .. var comment, ']'] && comment.Split(':', 2, StringSplitOptions.TrimEntries) is [var name, var value])
        {
            if (_run.Details.Count < MaxDetails)
            {
                _run.Details[name] = value;
            }

            _startTime = name == "StartTime" ? TrySeconds(value.Split(' ')[0]) : _startTime;
            _baseTime = name == "BaseTime" ? TrySeconds(value.Split(' ')[0]) : _baseTime;
        }
        else if (line is ['#', ..] && _run.Details.GetValueOrDefault(OutliersDetail) == OutliersVersion)
        {
            OutlierLine.Read(isWhole ? line : throw new FormatException("the line is cut short"), _run.Outliers);
        }
        else if (line is not ("" or ['#' or '"', ..]))
        {
            TakeInterval(line.Split(',', StringSplitOptions.TrimEntries));
        }
    }

    private void TakeInterval(string[] fields)
    {
        var (tag, rest) = fields[0].StartsWith("Tag=", StringComparison.Ordinal) ? (fields[0][4..], fields[1..]) : (Untagged, fields);
        if (rest is not [var startField, var lengthField, _, var histogram])
        {
            throw new FormatException("this is not an interval: a start, a length, a maximum and a histogram");
        }

        var (start, length) = (Seconds(startField), Seconds(lengthField));
        start += _baseTime ?? (_startTime is { } logStart && start < logStart - Year ? logStart : 0);
        if (_firstStart is null && start is > Year and < 200 * Year)
        {
            _run.Started = new Timestamp((long)Math.Round(start * 1e3) * Timestamp.NanosPerMillisecond);
        }

        Array.Clear(_interval.Buckets);
        _decoder.Decode(histogram, _interval);
        var end = Math.Max(0, start + length - (_firstStart ??= start));
        _run.Seconds = Math.Max(_run.Seconds, end);
        if (_interval.Total > 0)
        {
            SpanOf(tag).Add(end, _interval);
        }
    }

    private LoggedSpan SpanOf(string tag) =>
        _run.Spans.TryGetValue(tag, out var span) ? span
        : _run.Spans.Count < MaxSpans ? _run.Spans[tag] = new LoggedSpan()
        : throw new FormatException($"the log has more than {MaxSpans} tags");
}
