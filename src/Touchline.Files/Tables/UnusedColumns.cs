using System.Text;
using Touchline.Files.Layouts;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>
/// Says which columns are read and which are not, and watches the latter. It refuses the first row on which one of them would change
/// the meaning, with the flag that settles it.
/// </summary>
internal sealed class UnusedColumns
{
    private const int MostListed = 40;

    private readonly TableReader _table;
    private readonly TickLayout _layout;
    private readonly TickColumns _columns;
    private readonly ReadOptions _options;
    private readonly Watch[] _watches;
    private bool _hasWarnedOfPrice;

    /// <param name="table">The rows.</param>
    /// <param name="layout">The columns' names.</param>
    /// <param name="columns">Those that are used.</param>
    /// <param name="filtered">Those by which the vendor's layout leaves rows out.</param>
    /// <param name="options">The catalog, and where notices go.</param>
    public UnusedColumns(TableReader table, TickLayout layout, TickColumns columns, int[] filtered, ReadOptions options)
    {
        (_table, _layout, _columns, _options) = (table, layout, columns, options);
        var all = Enumerable.Range(0, layout.Table.Headings.Length).ToLookup(column => columns.RoleOf(column) is not null || filtered.Contains(column));
        _watches =
        [
            .. all[false].Where(column => !layout.Table.Settled.Contains(column) && (layout.Table.HasHeader || layout.Table.Written[column] != ""))
                .Select(column => new Watch(column, options.Layouts.ConcernOf(TableColumn.Key(layout.Table.Written[column])))),
        ];
        options.Notice($"{table.Lines.Name}: {Describe([.. all[true]], [.. all[false]])}");
    }

    /// <summary>Whether a row with other digits could fare differently, so that the vector parser must not take this one as a model.</summary>
    public bool DependsOnDigits
    {
        get
        {
            foreach (var watch in _watches)
            {
                if (watch.Concern is not (null or Concern.Side) && _table.Cells[watch.Column].ContainsAnyInRange((byte)'0', (byte)'9'))
                {
                    return true;
                }
            }

            return false;
        }
    }

    /// <summary>Checks the current row, which is of this instrument and has about this price.</summary>
    public void Check(int instrument, Price price)
    {
        foreach (var watch in _watches)
        {
            var cell = _table.Cells[watch.Column];
            if (!watch.HasShownValue && !TickRow.IsBlank(cell))
            {
                JudgeFirstValue(watch, cell, price);
            }

            if (!_columns.HasQuotes && _options.Layouts.TypeOf(cell) is RowType.Bid or RowType.Ask
                && (cell.Length > 1 || (watch.Concern == Concern.Side && (cell[0] | 0x20) == 'a')))
            {
                throw SideRefusal(watch);
            }

            if (watch.Concern switch
            {
                Concern.Instrument or Concern.Book => !watch.IsAsBefore(instrument, cell),
                Concern.Exclusion => TickRow.IsSet(cell),
                Concern.Date => !cell.IsEmpty && _columns.Date >= 0 && !_table.Cells[_columns.Date].StartsWith(cell),
                _ => false,
            })
            {
                throw Refusal(watch, instrument);
            }
        }
    }

    private static string List(IEnumerable<string> items) => items.ToArray() is { Length: > MostListed } many
        ? $"{string.Join(", ", many[..MostListed])} and {many.Length - MostListed} more"
        : string.Join(", ", items);

    private string Describe(int[] used, int[] ignored)
    {
        string? RoleOf(int column) => _columns.RoleOf(column) is { } role ? Words<Role>.Of(role) : null;
        var start = _layout.Vendor is { } vendor ? $"this is {vendor.Name}'s layout, and " : _layout.Table.HasHeader ? "" : "there is no header, and ";
        if (_layout is { Vendor: null, Table.HasHeader: false })
        {
            var names = Enumerable.Range(0, used.Length + ignored.Length).Select(column => RoleOf(column) ?? "-");
            return $"{start}the columns are read as {string.Join(',', names)}. Change that with --columns.";
        }

        var read = used.Select(column => RoleOf(column) is { } role && TableColumn.Key(role) != TableColumn.Key(_layout.Label(column))
            ? $"{_layout.Label(column)} as {role}"
            : _layout.Label(column));
        return $"{start}the columns read are {string.Join(", ", read)}. "
            + (ignored is [] ? "None is ignored." : $"Ignored: {List(ignored.Select(_layout.Label))}.");
    }

    /// <summary>Under an unknown heading, a symbol is watched, and a number close to the price gets a warning.</summary>
    private void JudgeFirstValue(Watch watch, ReadOnlySpan<byte> cell, Price price)
    {
        watch.HasShownValue = true;
        var heading = _layout.Label(watch.Column);
        if (watch.Concern is null && InstrumentNames.IsSymbol(Encoding.UTF8.GetString(cell)))
        {
            watch.Concern = Concern.Instrument;
        }

        // Deeper levels of a book, and a session's range, are prices that cannot be the tick's.
        var key = TableColumn.Key(heading);
        var isOtherKind = key is "open" or "high" or "low" || key.Contains("bid", StringComparison.Ordinal) || key.Contains("ask", StringComparison.Ordinal);
        if (!_hasWarnedOfPrice && !isOtherKind && !price.IsNone && NumberText.Read(cell, _table.Numbers.SettledMark ?? DecimalMark.Point) is { } number
            && Math.Abs(number) < Price.Scale && Math.Abs(number - price.ToDecimal()) * 100 < Math.Abs(number)
            && (cell.ContainsAny((byte)'.', (byte)',') || number >= 100))
        {
            _hasWarnedOfPrice = true;
            _options.Notice(
                $"warning: {_table.Lines.Name}: the column '{heading}' looks like a price, and is not used. To read it as the trades, "
                + $"{Flag("price", watch)}. To ignore it without this warning, {Flag("skip", watch)}.");
        }
    }

    private string Flag(string role, Watch watch)
    {
        var pair = $"{role}={_layout.Table.Written[watch.Column]}";
        var quoted = pair.All(each => char.IsAsciiLetterOrDigit(each) || each is '=' or '_' or '-' or '.' or '/') ? pair : $"'{pair}'";
        return _options.Text.Columns is null ? $"give --columns {quoted}" : $"add {quoted} to --columns";
    }

    private InputException SideRefusal(Watch watch) => Array.Exists(_watches, each => each.Concern == Concern.Book)
        ? _table.Error("these are updates of order-book levels, not trades", "Export the trades, or the best bid and ask.")
        : _table.Error(
            $"the column '{_layout.Label(watch.Column)}' says {Cells.Show(_table.Cells[watch.Column])}, so the row may be no trade",
            $"If the rows are the best bid and ask, {Flag("type", watch)}. If they are trades, {Flag("skip", watch)}.");

    private InputException Refusal(Watch watch, int instrument)
    {
        var cell = _table.Cells[watch.Column];
        var says = $"the unused column '{_layout.Label(watch.Column)}' says {Cells.Show(cell)}";
        var text = Encoding.UTF8.GetString(cell);
        return watch.Concern switch
        {
            Concern.Exclusion => _table.Error(
                $"{says}, so the row may not count", $"To leave such rows out, {Flag("exclude", watch)}. To keep them, {Flag("skip", watch)}."),
            Concern.Date => _table.Error(
                $"{says}, which is not the row's date", $"If that is the calendar date, {Flag("date", watch)}. If not, {Flag("skip", watch)}."),
            Concern.Book => _table.Error($"{says}, so the rows may be several levels of a book", $"Keep only the best level, or {Flag("skip", watch)}."),
            _ => _table.Error(
                $"{says} after {Cells.Show(watch.FirstValue(instrument))}, so the rows may be of several instruments",
                (MonthCodes.Of(text) is not null ? $"If it is the delivery month, {Flag("expiry", watch)}."
                    : text is "" or [>= '0' and <= '9', ..] && !InstrumentNames.IsSymbol(text) ? "If so, give each its own symbol, such as CLK24."
                    : $"If it names the instrument, {Flag("symbol", watch)}.") + $" If they are all one, {Flag("skip", watch)}."),
        };
    }

    private sealed class Watch(int column, Concern? concern)
    {
        private readonly Dictionary<int, byte[]> _firstValues = [];

        public int Column => column;

        public Concern? Concern { get; set; } = concern;

        public bool HasShownValue { get; set; }

        public byte[] FirstValue(int instrument) => _firstValues[instrument];

        public bool IsAsBefore(int instrument, ReadOnlySpan<byte> cell)
        {
            cell = cell[..Math.Min(cell.Length, GeneratedTable.LongestText)];
            return _firstValues.TryGetValue(instrument, out var first) ? cell.SequenceEqual(first) : _firstValues.TryAdd(instrument, cell.ToArray());
        }
    }
}
