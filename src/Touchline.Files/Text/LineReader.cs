using System.Text;
using Touchline.Files.Parquet;
using Touchline.Files.Streams;
using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>Lines of UTF-8, ended by LF, CRLF or CR, in constant memory.</summary>
internal sealed class LineReader : IDisposable
{
    public const int LongestLine = 1 << 16;

    /// <summary>The most bytes that are looked ahead at to settle how a file is written.</summary>
    public const int LongestSample = 1 << 20;

    private readonly Stream _stream;
    private byte[] _buffer;
    private int _start, _length, _next, _end;
    private long _linesRead;
    private bool _ended, _afterReturn;
    private InputException? _fault;

    public LineReader(PeekStream stream, string name) =>
        (_stream, Name, _buffer) = (TextEncodings.ToUtf8(stream), name, new byte[2 * LongestLine]);

    private LineReader(GeneratedTable table, string name) => (_stream, Name, _buffer) = (table, name, new byte[2 * LongestLine]);

    private LineReader(byte[] text, string name, long linesRead) =>
        (_stream, Name, _buffer, _end, _ended, _linesRead) = (Stream.Null, name, text, text.Length, true, linesRead);

    public string Name { get; }

    /// <summary>The number of the current line, from 1.</summary>
    public long Number { get; private set; }

    public ReadOnlySpan<byte> Line => _buffer.AsSpan(_start, _length);

    public ReadOnlySpan<byte> LineWithEnd => _buffer.AsSpan(_start.._next);

    /// <summary>The bytes after the current line that are already in memory.</summary>
    public ReadOnlySpan<byte> Unread => _buffer.AsSpan(_next, _end - _next);

    public long NextNumber => _linesRead + 1;

    public string Place => PlaceOf(Number);

    /// <summary>The Parquet or JSON Lines that the lines are made from, if they are.</summary>
    public GeneratedTable? Generator => _stream as GeneratedTable;

    /// <summary>Whether a file's first bytes are those of text, JSON Lines or Parquet.</summary>
    public static bool Recognises(ReadOnlySpan<byte> head) => ParquetTable.Recognises(head) || (head is [_, ..] && TextEncodings.IsText(head));

    /// <summary>The lines of a table in any of those formats.</summary>
    public static LineReader OfTable(PeekStream content, InputFile file, IReadOnlyList<TableColumn> wanted, Action<string> notice)
    {
        var head = content.Peek(Compression.HeadLength);
        if (ParquetTable.Recognises(head))
        {
            using (content)
            {
                return new LineReader(new ParquetTable(content, file), file.Name);
            }
        }

        var lines = new LineReader(content, file.Name);
        return JsonLinesTable.Recognises(head) ? new LineReader(new JsonLinesTable(lines, wanted, notice), file.Name) : lines;
    }

    public string PlaceOf(long line) => Generator is not { } table ? $"{Name}, line {line}" : line > 1 ? $"{Name}, {table.RowName} {line - 1}" : Name;

    public bool Next()
    {
        (_start, _length, Number) = (_next, 0, NextNumber);
        if (!Extend(joins: false))
        {
            return false;
        }

        // Files joined end to end have a byte-order mark each.
        if (Line.StartsWith(Encoding.UTF8.Preamble))
        {
            (_start, _length) = (_start + 3, _length - 3);
        }

        return true;
    }

    /// <summary>Adds the next line to the current one, for a quoted cell that spans both.</summary>
    public bool Join() => Extend(joins: true);

    /// <summary>Passes over whole lines that the caller has read from <see cref="Unread"/>.</summary>
    public void Skip(int bytes, int lines) =>
        (_next, _linesRead, _afterReturn) = (_next + bytes, _linesRead + lines, _afterReturn && bytes == 0);

    /// <summary>A reader of the current line and some more, which leaves this one where it is. It stops short of any fault.</summary>
    public LineReader Sample(int lines = int.MaxValue)
    {
        var (length, seen) = (0, 0);
        for (var found = 0; found < lines;)
        {
            var stop = _buffer.AsSpan(_start + seen, Math.Min(_end - _start, LongestSample) - seen).IndexOfAny((byte)'\n', (byte)'\r');
            if (stop >= 0 && seen + stop - length > LongestLine)
            {
                break;
            }

            if (stop >= 0)
            {
                (length, seen, found) = (seen + stop + 1, seen + stop + 1, found + 1);
                continue;
            }

            seen = Math.Min(_end - _start, LongestSample);
            if (seen == LongestSample || seen - length > LongestLine)
            {
                break;
            }

            if (_end == _buffer.Length && !_ended)
            {
                // A new buffer, because the caller may hold cells of the current line.
                Array.Resize(ref _buffer, _buffer.Length + LongestSample);
            }

            if (!Fill())
            {
                length = _fault is null ? seen : length;
                break;
            }
        }

        return new LineReader(_buffer[_start..(_start + length)], Name, Math.Max(0, Number - 1));
    }

    /// <summary>Reads on, to throw the fault that cut a sample of so many lines short, if one did.</summary>
    public void ThrowIfFaulty(int lines)
    {
        while (lines > 0 && Next())
        {
            lines--;
        }
    }

    public void Dispose() => _stream.Dispose();

    private bool Extend(bool joins)
    {
        for (var seen = 0; ;)
        {
            if (_afterReturn && _next < _end)
            {
                _afterReturn = false;
                _next += _buffer[_next] == '\n' ? 1 : 0;
                _start = joins ? _start : _next;
            }

            var stop = Unread[seen..].IndexOfAny((byte)'\n', (byte)'\r');
            seen = stop >= 0 ? seen + stop : _end - _next;
            if (_next + seen - _start > LongestLine)
            {
                throw new InputException(
                    Place,
                    $"the line is longer than the limit of {LongestLine:N0} bytes",
                    joins ? "Close the quotation mark that opens on it." : "Check that this is a table with a row on each line.");
            }

            if (stop >= 0)
            {
                return EndLine(_next + seen, _next + seen + 1);
            }

            Compact();
            if (!Fill())
            {
                return _fault is null ? seen > 0 && EndLine(_end, _end) : throw _fault;
            }
        }
    }

    private bool EndLine(int stop, int next)
    {
        var isReturn = stop < next && _buffer[stop] == '\r';
        _afterReturn = isReturn && next == _end;
        _length = stop - _start;
        _next = isReturn && next < _end && _buffer[next] == '\n' ? next + 1 : next;
        _linesRead++;
        return true;
    }

    private void Compact()
    {
        if (_start > 0 && !_ended)
        {
            _buffer.AsSpan(_start.._end).CopyTo(_buffer);
            (_next, _end, _start) = (_next - _start, _end - _start, 0);
        }
    }

    /// <summary>Reads more. A fault waits until the whole lines before it have been used.</summary>
    private bool Fill()
    {
        try
        {
            var count = _ended ? 0 : _stream.Read(_buffer.AsSpan(_end));
            (_end, _ended) = (_end + count, count == 0);
        }
        catch (InputException fault)
        {
            (_fault, _ended) = (fault, true);
        }

        return !_ended;
    }
}
