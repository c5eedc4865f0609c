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
    private readonly PriceChecks _prices;
    private readonly WeekendCheck _weekends;
    private VectorRowParser? _fastPath;
    private bool _hasEnded;

    public TickTableSource(LineReader lines, TickLayout layout, InputFile file, ReadOptions options)
    {
        var columns = layout.Columns(options.Layouts);
        _table = new TableReader(lines, layout.Table, options.Text, options.Layouts.Columns);
        _row = new TickRow(_table, layout, columns, options);
        _instruments = new RowInstruments(_table, columns, options, () => layout.Instrument ?? InstrumentNames.ForUnnamedRows(file, options, lines.Place));
        _fastPath = _row.AreRowsIndependent && !options.ReadsCellByCell ? new VectorRowParser(_table, columns, _instruments) : null;
        (_prices, _weekends) = (new PriceChecks(file.Name, options), new WeekendCheck(file.Name, options.Notice));
        HasOneSide = columns.HasOneSide;
    }

    public override double? Progress => _table.Lines.Generator?.Progress;

    public override bool HasOneSide { get; }

    public override void Dispose() => _table.Dispose();

    protected override void Fill(ref Batch batch)
    {
        ReadRows(ref batch);
        _prices.Add(batch.Filled);
        _weekends.Add(_table.Times.Zones.IsAssumed ? batch.Filled : []);
        if (batch.Count == 0 && !_hasEnded)
        {
            _hasEnded = true;
            _prices.Report();
            _weekends.Report();
        }
    }

    protected override string Describe(long place) => _table.Lines.PlaceOf(place);

    private void ReadRows(ref Batch batch)
    {
        while (true)
        {
            _fastPath?.Read(ref batch);

            // What has arrived on a pipe is delivered before waiting for more.
            if (!batch.HasRoomForRecord || (batch.Count > 0 && _table.Lines.Unread.IsEmpty) || !_table.Next())
            {
                return;
            }

            var ticks = _row.Read(_instruments, ref batch);
            _fastPath = _fastPath is not null && _row.AreRowsIndependent ? _fastPath : null;
            if (ticks == 1 && _fastPath is not null && _row.IsModel)
            {
                _fastPath.Learn(batch.Last.Tick);
            }
        }
    }
}
