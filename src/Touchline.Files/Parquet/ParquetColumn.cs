using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using ParquetSharp;
using Touchline.Files.Streams;
using Touchline.Market;

namespace Touchline.Files.Parquet;

/// <summary>Reads one column in batches, and writes each value as exact text. Nulls and lists are empty cells.</summary>
internal sealed class ParquetColumn : IDisposable
{
    public const int BatchLength = 1024;

    private const int LongestNumber = 96;
    private const long JulianDayOf1970 = 2_440_588;

    private readonly ArrayBufferWriter<byte> _text = new();
    private readonly int[] _ends = new int[BatchLength + 1];
    private readonly short[] _levels = new short[BatchLength];
    private readonly byte[] _values = new byte[BatchLength * 16], _bytes = new byte[GeneratedTable.LongestText];
    private readonly LogicalTypeEnum _type;
    private readonly long _nanosPerUnit;
    private readonly int _scale, _fixedLength, _presentLevel;
    private readonly bool _isList, _isUtc, _isUnsigned;
    private ColumnReader? _reader;

    public ParquetColumn(ColumnDescriptor field)
    {
        using var type = field.LogicalType;
        (_type, _fixedLength, _presentLevel, _isList) = (type.Type, field.TypeLength, field.MaxDefinitionLevel, field.MaxRepetitionLevel > 0);
        _scale = type is DecimalLogicalType number ? number.Scale : 0;
        _isUnsigned = type is IntLogicalType { IsSigned: false };
        _isUtc = type is not TimestampLogicalType { IsAdjustedToUtc: false };
        _nanosPerUnit = ((type as TimestampLogicalType)?.TimeUnit ?? (type as TimeLogicalType)?.TimeUnit) switch
        {
            TimeUnit.Millis => Timestamp.NanosPerMillisecond,
            TimeUnit.Micros => 1_000,
            _ => 1,
        };
    }

    /// <summary>The bytes of all the batch's cells.</summary>
    public int Length => _text.WrittenCount;

    public ReadOnlySpan<byte> this[int row] => _text.WrittenSpan[_ends[row].._ends[row + 1]];

    public void Open(RowGroupReader group, int index) => _reader = _isList ? null : group.Column(index);

    public void Load(int rows)
    {
        _text.ResetWrittenCount();
        switch (_reader)
        {
            case ColumnReader<long> reader:
                Load(reader, rows, static (column, value) => column.WriteInteger(column._isUnsigned ? (Int128)(ulong)value : value));
                break;
            case ColumnReader<int> reader:
                Load(reader, rows, static (column, value) => column.WriteInteger(column._isUnsigned ? (Int128)(uint)value : value));
                break;
            case ColumnReader<double> reader:
                Load(reader, rows, static (column, value) => column.WriteFloat(value));
                break;
            case ColumnReader<float> reader:
                Load(reader, rows, static (column, value) => column.WriteFloat(value));
                break;
            case ColumnReader<bool> reader:
                Load(reader, rows, static (column, value) => column._text.Write(value ? "true"u8 : "false"u8));
                break;
            case ColumnReader<ByteArray> reader:
                Load(reader, rows, static (column, value) => column.WriteBytes(value.Pointer, value.Length));
                break;
            case ColumnReader<FixedLenByteArray> reader:
                Load(reader, rows, static (column, value) => column.WriteBytes(value.Pointer, column._fixedLength));
                break;
            case ColumnReader<Int96> reader:
                Load(reader, rows, static (column, value) => column.WriteTime(
                    ((Int128)(value.C - JulianDayOf1970) * Timestamp.NanosPerDay) + (((long)value.B << 32) | (uint)value.A)));
                break;
        }
    }

    public void Dispose()
    {
        _reader?.Dispose();
        _reader = null;
    }

    private void Load<T>(ColumnReader<T> reader, int rows, Action<ParquetColumn, T> write)
        where T : unmanaged
    {
        // A read stops at the end of a page, and the text that it points to lasts only until the next.
        var values = MemoryMarshal.Cast<byte, T>(_values.AsSpan());
        for (var row = 0; row < rows;)
        {
            var count = reader.ReadBatch(rows - row, _levels, null, values, out _);
            if (count <= 0)
            {
                throw new InvalidDataException("a column has too few values");
            }

            for (int at = 0, next = 0; at < count; at++)
            {
                if (_presentLevel == 0 || _levels[at] == _presentLevel)
                {
                    write(this, values[next++]);
                }

                _ends[++row] = _text.WrittenCount;
            }
        }
    }

    private void WriteInteger(Int128 value)
    {
        switch (_type)
        {
            case LogicalTypeEnum.Timestamp:
                WriteTime(value * _nanosPerUnit);
                break;
            case LogicalTypeEnum.Date:
                WriteTime(value * Timestamp.NanosPerDay, ..10);
                break;
            case LogicalTypeEnum.Time:
                WriteTime(value * _nanosPerUnit, 11..^1);
                break;
            default:
                WriteDecimal(value);
                break;
        }
    }

    private void WriteTime(Int128 nanos) => WriteTime(nanos, _isUtc ? .. : ..^1);

    /// <summary>Writes a part of the time's ISO 8601 text.</summary>
    private void WriteTime(Int128 nanos, Range part)
    {
        Span<byte> text = stackalloc byte[Timestamp.MaxLength];
        _text.Write(nanos >= 0 && nanos <= Timestamp.MaxValue.UnixNanos
            ? text[..IsoTime.Write(text, new Timestamp((long)nanos))][part]
            : "outside 1970 to 2200"u8);
    }

    private void WriteDecimal(Int128 unscaled)
    {
        Span<byte> digits = stackalloc byte[LongestNumber];
        unscaled.TryFormat(digits, out var count, default, CultureInfo.InvariantCulture);
        _text.Write(unscaled < 0 ? "-"u8 : []);
        digits = digits[..count].TrimStart((byte)'-');
        var whole = digits.Length - Math.Min(_scale, LongestNumber);
        _text.Write(whole > 0 ? digits[..whole] : "0"u8);
        _text.Write(_scale > 0 ? "."u8 : []);
        for (; whole < 0; whole++)
        {
            _text.Write("0"u8);
        }

        _text.Write(digits[whole..]);
    }

    /// <summary>The shortest text that gives the same float. A whole value keeps a point, so that it is not taken for a scaled integer.</summary>
    private void WriteFloat<T>(T value)
        where T : IFloatingPoint<T>, IUtf8SpanFormattable
    {
        var isWhole = T.IsInteger(value) && Math.Abs(double.CreateTruncating(value)) < 1L << 53;
        value.TryFormat(_text.GetSpan(LongestNumber), out var count, isWhole ? "F1" : default, CultureInfo.InvariantCulture);
        _text.Advance(count);
    }

    private void WriteBytes(nint pointer, int length)
    {
        var bytes = _bytes.AsSpan(0, Math.Clamp(length, 0, _bytes.Length));
        if (!bytes.IsEmpty)
        {
            Marshal.Copy(pointer, _bytes, 0, bytes.Length);
        }

        if (_type == LogicalTypeEnum.Decimal && TryReadSigned<Int128>(bytes, out var unscaled))
        {
            WriteDecimal(unscaled);
        }
        else
        {
            GeneratedTable.WriteText(_text, _type is LogicalTypeEnum.Decimal or LogicalTypeEnum.Float16 ? "an unread number"u8 : bytes);
        }

        static bool TryReadSigned<T>(ReadOnlySpan<byte> bytes, out T value)
            where T : IBinaryInteger<T> => T.TryReadBigEndian(bytes, isUnsigned: false, out value);
    }
}
