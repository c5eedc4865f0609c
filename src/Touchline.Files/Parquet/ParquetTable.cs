using System.Buffers;
using ParquetSharp;
using Touchline.Files.Streams;
using Touchline.Market;

namespace Touchline.Files.Parquet;

/// <summary>A Parquet file as a table. It holds one page of each column at a time, however large the row groups are.</summary>
internal sealed class ParquetTable : GeneratedTable
{
    public const int DeepestField = 16;

    private const int LongestMetadataText = 16 << 20, LongestMetadataList = 1_000_000, MostFields = MostColumns * DeepestField;

    private readonly Stream _stream;
    private readonly string _name;
    private ParquetFileReader? _file;
    private RowGroupReader? _group;
    private ParquetColumn[] _columns = [];
    private long _rows, _rowsRead, _leftInGroup;
    private int _groups, _nextGroup;

    public ParquetTable(PeekStream content, InputFile file) =>
        (_stream, _name) = (file.IsOnDisk && !content.IsUnpacked ? InputFile.OpenFile(file.FullPath) : InputFile.Spool(content), file.Name);

    public override string RowName => "row";

    public override double? Progress => _rows > 0 ? Math.Min(1, (double)_rowsRead / _rows) : 0;

    public static bool Recognises(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'A', (byte)'R', (byte)'1' or (byte)'E', < 0x20, ..];

    public static InputException NoLibrary(string place) => new(
        place, "the Parquet library cannot be loaded", "Keep ParquetSharpNative.so beside the program, and install libstdc++6.");

    protected override void WriteLines(ArrayBufferWriter<byte> output)
    {
        try
        {
            if (_file is null)
            {
                WriteHeader(output, Open());
            }
            else
            {
                WriteRows(output);
            }
        }
        catch (DllNotFoundException)
        {
            throw NoLibrary(_name);
        }
        catch (Exception fault) when (fault is ParquetException or InvalidDataException or ArgumentException or NotSupportedException or OutOfMemoryException)
        {
            var detail = fault.Message.Split("message: '")[^1].Split('\n')[0].TrimEnd('.', '\'', ')');
            throw new InputException(
                _rowsRead > 0 ? $"{_name}, after row {_rowsRead}" : _name,
                $"the Parquet file is damaged, cut short or encrypted ({detail[..Math.Min(detail.Length, 120)]})",
                "Copy or write it again.");
        }
    }

    protected override void Dispose(bool disposing)
    {
        CloseGroup();
        _file?.Dispose();
        _stream.Dispose();
        base.Dispose(disposing);
    }

    private string[] Open()
    {
        using var properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnableBufferedStream();
        properties.EnablePageChecksumVerification();
        properties.BufferSize = 1 << 16;
        properties.SetThriftStringSizeLimit(LongestMetadataText);
        properties.SetThriftContainerSizeLimit(HasFewFields() ? LongestMetadataList : MostFields);
        _file = new ParquetFileReader(_stream, properties, leaveOpen: true);

        var metadata = _file.FileMetaData;
        (_rows, _groups) = (metadata.NumRows, metadata.NumRowGroups);
        var count = metadata.NumColumns <= MostColumns ? metadata.NumColumns : throw TooWide(_name);
        var fields = Enumerable.Range(0, count).Select(metadata.Schema.Column).ToArray();
        _columns = Array.ConvertAll(fields, field => new ParquetColumn(field));
        return HeadingsOf(Array.ConvertAll(fields, PathOf));
    }

    /// <summary>
    /// The library recurses into nested fields, and enough of them overflow its stack. So their number is checked first: the footer starts with
    /// the version and then the list of fields, in Thrift's compact encoding. It is false for a footer that starts otherwise.
    /// </summary>
    private bool HasFewFields()
    {
        using var reader = new BinaryReader(_stream, System.Text.Encoding.UTF8, leaveOpen: true);
        try
        {
            _stream.Seek(-8, SeekOrigin.End);
            _stream.Seek(-8 - (long)reader.ReadUInt32(), SeekOrigin.End);
            if (reader.ReadBytes(4) is not [0x15, < 0x80, 0x19, var list])
            {
                return false;
            }

            return list >> 4 == 0xF && (uint)reader.Read7BitEncodedInt() > MostFields ? throw TooWide(_name) : true;
        }
        catch (Exception fault) when (fault is IOException or FormatException)
        {
            return false;
        }
    }

    private string[] PathOf(ColumnDescriptor field)
    {
        using var path = field.Path;
        var parts = path.ToDotVector();
        return parts.Length > DeepestField
            ? throw new InputException(_name, $"fields lie more than {DeepestField} deep within each other", "Save only the columns of the ticks.")
            : field.MaxRepetitionLevel > 0 || parts is [] ? [path.ToDotString()] : parts;
    }

    private void WriteRows(ArrayBufferWriter<byte> output)
    {
        while (_leftInGroup <= 0)
        {
            CloseGroup();
            if (_nextGroup >= _groups || _columns is [])
            {
                return;
            }

            _group = _file!.RowGroup(_nextGroup++);
            _leftInGroup = _group.MetaData.NumRows;
            foreach (var (index, column) in _columns.Index())
            {
                column.Open(_group, index);
            }
        }

        var rows = (int)Math.Min(_leftInGroup, ParquetColumn.BatchLength);
        foreach (var column in _columns)
        {
            column.Load(rows);
        }

        var text = output.GetSpan(_columns.Sum(column => column.Length + rows));
        var length = 0;
        for (var row = 0; row < rows; row++)
        {
            foreach (var column in _columns)
            {
                var cell = column[row];
                cell.CopyTo(text[length..]);
                length += cell.Length;
                text[length++] = (byte)',';
            }

            text[length - 1] = (byte)'\n';
        }

        output.Advance(length);
        (_leftInGroup, _rowsRead) = (_leftInGroup - rows, _rowsRead + rows);
    }

    private void CloseGroup()
    {
        Array.ForEach(_columns, column => column.Dispose());
        _group?.Dispose();
        _group = null;
    }
}
