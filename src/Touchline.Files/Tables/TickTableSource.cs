using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;

namespace Touchline.Files.Tables;

/// <summary>The ticks of a table. Rows like an earlier one go to <see cref="VectorRowParser"/>; any other is read cell by cell.</summary>
internal sealed class TickTableSource : RecordSource
{
    private readonly TableReader _table;
    private readonly TickRow _row;
    private readonly RowInstruments _instruments;
    private readonly VectorRowParser? _fastPath;

    public TickTableSource(LineReader lines, TableLayout layout, TickDialect dialect, InputFile file, ReadOptions options)
    {
        var columns = new TickColumns(layout.Keys);
        _table = new TableReader(lines, layout, options.Text, TickColumns.All);
        _row = new TickRow(_table, columns, dialect, options.Notice);
        _instruments = new RowInstruments(
            _table,
            columns.Symbol,
            options.Feed.Mappings,
            () => dialect.Instrument ?? InstrumentNames.ForUnnamedRows(file, options, lines.Place));
        _fastPath = VectorRowParser.Suits(columns, dialect) && !options.ReadsCellByCell ? new VectorRowParser(_table, columns, _instruments) : null;
    }

    public override void Dispose() => _table.Dispose();

    protected override void Fill(ref Batch batch)
    {
        while (true)
        {
            _fastPath?.Read(ref batch);

            // What has arrived on a pipe is delivered before waiting for more.
            if (!batch.HasRoomForRecord || (batch.Count > 0 && _table.Lines.Unread.IsEmpty) || !_table.Next())
            {
                return;
            }

            if (_row.Read(_instruments, ref batch) == 1)
            {
                _fastPath?.Learn(batch.Last.Tick);
            }
        }
    }

    protected override string Describe(long place) => _table.Lines.PlaceOf(place);
}
