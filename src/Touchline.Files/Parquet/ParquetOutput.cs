using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using ParquetSharp;
using ParquetSharp.Schema;
using Touchline.Market;

namespace Touchline.Files.Parquet;

/// <summary>
/// Takes the CSV that a command prints and writes it as Parquet, so that both formats always have the same columns. Prices and money are
/// exact decimals, and times are nanoseconds in UTC. The file is complete once this is disposed.
/// </summary>
/// <param name="output">Where the file goes. It need not seek, and stays open.</param>
internal sealed class ParquetOutput(Stream output) : WriteOnlyStream
{
    private const int BatchLength = 4096, RowsPerGroup = 32 * BatchLength;

    private readonly ArrayBufferWriter<byte> _line = new();
    private readonly CountingStream _output = new(output);
    private ColumnBuffer[] _columns = [];
    private ParquetFileWriter? _file;
    private RowGroupWriter? _group;
    private long _rows;

    private enum ColumnType
    {
        Text,
        Integer,
        Decimal,
        Time,
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            for (int end; (end = buffer.IndexOf((byte)'\n')) >= 0; buffer = buffer[(end + 1)..])
            {
                _line.Write(buffer[..end]);
                AddLine(_line.WrittenSpan);
                _line.ResetWrittenCount();
            }

            _line.Write(buffer);
        }
        catch (DllNotFoundException)
        {
            throw ParquetTable.NoLibrary("--format");
        }

        _output.ThrowIfFailed();
    }

    protected override void Dispose(bool disposing)
    {
        if (_file is { } file)
        {
            WriteBatch();
            _file = null;
            file.Close();
            file.Dispose();
            _output.ThrowIfFailed();
        }

        _output.Dispose();
        base.Dispose(disposing);
    }

    private static ColumnType TypeOf(string heading) => heading switch
    {
        "time" or "expires" => ColumnType.Time,
        "price" or "bid" or "ask" or "value" or "floor" or "ceiling" or "strike" or "long" or "short" => ColumnType.Decimal,
        "seq" or "size" or "samples" or "channel" or "first" or "packets" => ColumnType.Integer,
        _ => ColumnType.Text,
    };

    private void AddLine(ReadOnlySpan<byte> line)
    {
        if (_file is null)
        {
            Start(System.Text.Encoding.UTF8.GetString(line).Split(','));
            return;
        }

        foreach (var column in _columns)
        {
            var end = 0;
            for (var isQuoted = false; end < line.Length && (isQuoted || line[end] != ','); end++)
            {
                isQuoted ^= line[end] == '"';
            }

            column.Add(line[..end]);
            line = line[Math.Min(end + 1, line.Length)..];
        }

        if (++_rows % BatchLength == 0)
        {
            WriteBatch();
        }
    }

    private void Start(string[] headings)
    {
        _columns = Array.ConvertAll(headings, heading => new ColumnBuffer(heading, TypeOf(heading)));
        using var builder = new WriterPropertiesBuilder();
        using var properties = builder.Compression(ParquetSharp.Compression.Zstd).EnablePageChecksum().Build();
        using var schema = new GroupNode("schema", Repetition.Required, Array.ConvertAll(_columns, column => column.Describe()));
        _file = new ParquetFileWriter(_output, schema, properties, new Dictionary<string, string> { ["touchline.version"] = "1" }, leaveOpen: true);
    }

    private void WriteBatch()
    {
        if (_columns[0].Count == 0)
        {
            return;
        }

        _group ??= _file!.AppendBufferedRowGroup();
        foreach (var (index, column) in _columns.Index())
        {
            column.WriteTo(_group.Column(index));
        }

        if (_rows % RowsPerGroup == 0)
        {
            _group.Close();
            _group = null;
        }
    }

    /// <summary>One column's values in a batch of rows.</summary>
    private sealed class ColumnBuffer(string name, ColumnType type)
    {
        private const int DecimalLength = 16, DecimalDigits = 28;

        private readonly short[] _levels = new short[BatchLength];
        private readonly long[] _numbers = new long[BatchLength];
        private readonly ByteArray[] _texts = new ByteArray[BatchLength];
        private readonly FixedLenByteArray[] _decimals = new FixedLenByteArray[BatchLength];
        private byte[] _bytes = GC.AllocateArray<byte>(BatchLength * DecimalLength, pinned: true);
        private int _values, _length;

        public int Count { get; private set; }

        public PrimitiveNode Describe() => type switch
        {
            ColumnType.Time => new PrimitiveNode(name, Repetition.Optional, LogicalType.Timestamp(true, TimeUnit.Nanos), PhysicalType.Int64),
            ColumnType.Integer => new PrimitiveNode(name, Repetition.Optional, LogicalType.None(), PhysicalType.Int64),
            ColumnType.Text => new PrimitiveNode(name, Repetition.Optional, LogicalType.String(), PhysicalType.ByteArray),
            _ => new PrimitiveNode(
                name, Repetition.Optional, LogicalType.Decimal(DecimalDigits, Price.MaxDecimals), PhysicalType.FixedLenByteArray, DecimalLength),
        };

        public void Add(ReadOnlySpan<byte> cell)
        {
            _levels[Count++] = (short)(cell.IsEmpty ? 0 : 1);
            if (!cell.IsEmpty)
            {
                _numbers[_values++] = type switch
                {
                    ColumnType.Time => IsoTime.TryParse(cell, out var time, out _) ? time.UnixNanos : throw new FormatException($"A bad {name}."),
                    ColumnType.Integer => long.Parse(cell, CultureInfo.InvariantCulture),
                    ColumnType.Decimal => AddDecimal(cell),
                    _ => AddText(cell),
                };
            }
        }

        public void WriteTo(ColumnWriter writer)
        {
            var start = Marshal.UnsafeAddrOfPinnedArrayElement(_bytes, 0);
            for (int at = 0, from = 0; at < _values && type is ColumnType.Text or ColumnType.Decimal; from = (int)_numbers[at++])
            {
                (_texts[at], _decimals[at]) = (new ByteArray(start + from, (int)_numbers[at] - from), new FixedLenByteArray(start + from));
            }

            (writer as ColumnWriter<long>)?.WriteBatch(Count, _levels, null, _numbers);
            (writer as ColumnWriter<ByteArray>)?.WriteBatch(Count, _levels, null, _texts);
            (writer as ColumnWriter<FixedLenByteArray>)?.WriteBatch(Count, _levels, null, _decimals);
            (Count, _values, _length) = (0, 0, 0);
        }

        /// <summary>Stores the number in billionths, and returns where its bytes end.</summary>
        private int AddDecimal(ReadOnlySpan<byte> cell)
        {
            var nanos = Price.TryParse(cell, out var price) ? price.Nanos : (Int128)(decimal.Parse(cell, CultureInfo.InvariantCulture) * Price.Scale);
            BinaryPrimitives.WriteInt128BigEndian(_bytes.AsSpan(_length), nanos);
            return _length += DecimalLength;
        }

        /// <summary>Stores the text without its quoting, and returns where it ends.</summary>
        private int AddText(ReadOnlySpan<byte> cell)
        {
            if (_length + cell.Length > _bytes.Length)
            {
                var larger = GC.AllocateArray<byte>(2 * (_length + cell.Length), pinned: true);
                _bytes.CopyTo(larger, 0);
                _bytes = larger;
            }

            cell = cell[0] == '"' ? cell[1..^1] : cell;
            for (var at = 0; at < cell.Length; at += cell[at] == '"' ? 2 : 1)
            {
                _bytes[_length++] = cell[at];
            }

            return _length;
        }
    }

    /// <summary>Gives the library the position that a pipe lacks. It also keeps a failed write's own exception, which the library would wrap.</summary>
    private sealed class CountingStream(Stream output) : WriteOnlyStream
    {
        private long _position;
        private Exception? _failure;

        public override long Position => _position;

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            _position += buffer.Length;
            try
            {
                output.Write(_failure is null ? buffer : []);
            }
            catch (Exception failure)
            {
                _failure = failure;
            }
        }

        public void ThrowIfFailed()
        {
            if (_failure is not null)
            {
                System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(_failure);
            }
        }
    }
}
