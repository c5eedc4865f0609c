using System.Runtime.CompilerServices;
using System.Text;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Output;

/// <summary>Prints the engine's events to a stream, whole lines at a time, without allocation.</summary>
internal sealed class EventWriter : IEventOutput
{
    /// <summary>More than the longest line of any format.</summary>
    public const int MaxLineLength = 768;

    private readonly byte[] _buffer = new byte[256 * 1024];
    private readonly Stream _stream;
    private readonly OutputFormat _format;
    private readonly CsvSyntax _csv;
    private readonly IndexLines? _indexLines;
    private int _length;

    public EventWriter(Stream stream, OutputFormat format, EventTypes types)
    {
        (_stream, _format, Types) = (stream, format, types);
        var header = new TextCursor(_buffer);
        if (format == OutputFormat.Csv)
        {
            _csv = new CsvSyntax(types);
            _csv.WriteHeader(ref header);
            _indexLines = types.Contains(EventType.Index) ? IndexLines.For(_csv) : null;
        }
        else if (format == OutputFormat.Table)
        {
            header.Put(EventTable.Header);
        }
        else
        {
            _indexLines = IndexLines.For(default(JsonSyntax));
        }

        _length = header.Length;
    }

    /// <summary>The types of event that are printed.</summary>
    public EventTypes Types { get; }

    /// <summary>One event's line of JSON, without its newline, for callers that may allocate.</summary>
    public static string ToJson(in EngineEvent engineEvent)
    {
        var line = new TextCursor(stackalloc byte[MaxLineLength]);
        EventFields.Write(ref line, default(JsonSyntax), engineEvent);
        return Encoding.UTF8.GetString(line.Written[..^1]);
    }

    /// <summary>Prints an event, or each second of a run of index values.</summary>
    public void Accept(in EngineEvent engineEvent)
    {
        if (!Types.Contains(engineEvent.Type))
        {
            return;
        }

        if (_indexLines is { } lines && IndexLines.Suits(engineEvent))
        {
            WriteRun(lines, engineEvent);
            return;
        }

        Write(engineEvent);
        for (var later = 1; engineEvent.Type == EventType.Index && later <= engineEvent.Repeats; later++)
        {
            Write(engineEvent with { Seq = engineEvent.Seq + later, Time = engineEvent.Time.AddNanos(later * Timestamp.NanosPerSecond) });
        }
    }

    public void Rehearse(in EngineEvent engineEvent)
    {
        // Only the header can be waiting, and it leaves room.
        var length = _length;
        Accept(engineEvent);
        _length = length;
        (_stream as StandardStream)?.Rehearse();
    }

    public void Flush()
    {
        var pending = _buffer.AsSpan(0, _length);
        _length = 0;
        _stream.Write(pending);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Room(int bytes)
    {
        if (_length > _buffer.Length - bytes)
        {
            Flush();
        }

        return _buffer.AsSpan(_length, bytes);
    }

    private void WriteRun(IndexLines lines, in EngineEvent run)
    {
        for (var written = 0; written <= run.Repeats;)
        {
            var length = lines.Write(Room(IndexLines.Room), run, ref written);
            _length += length;
        }
    }

    private void Write(in EngineEvent engineEvent)
    {
        var line = new TextCursor(Room(MaxLineLength));
        switch (_format)
        {
            case OutputFormat.Jsonl:
                EventFields.Write(ref line, default(JsonSyntax), engineEvent);
                break;
            case OutputFormat.Csv:
                EventFields.Write(ref line, _csv, engineEvent);
                break;
            default:
                EventTable.Write(ref line, engineEvent);
                break;
        }

        _length += line.Length;
    }
}
