using Touchline.Feeds.Mdp;
using Touchline.Files.Sources;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>The instrument of each row, from its symbol cell or, where that is empty or absent, from elsewhere.</summary>
internal sealed class RowInstruments(TableReader table, int column, IReadOnlyList<InstrumentMapping> mappings, Func<string> nameOfUnnamed)
{
    private readonly InstrumentNumbers _numbers = new();
    private readonly Dictionary<Symbol, int> _byCell = [];
    private (Symbol Cell, int Number) _last = (default, -1);

    /// <summary>The number of a symbol that has been seen spelled this way; otherwise -1.</summary>
    public int Find(ReadOnlySpan<byte> cell)
    {
        if (!Symbol.TryCreate(cell, out var spelling) || cell.Contains((byte)0))
        {
            return -1;
        }

        if (spelling != _last.Cell || _last.Number < 0)
        {
            _last = (spelling, _byCell.GetValueOrDefault(spelling, -1));
        }

        return _last.Number;
    }

    /// <summary>The number of the current row's instrument, which is defined in the batch if it is new.</summary>
    public int Define(ref Batch batch)
    {
        var cell = table.Cells[column];
        if (Find(cell) is >= 0 and var known)
        {
            return known;
        }

        if (_byCell.Count > 0 && (cell.IsEmpty || _byCell.ContainsKey(default)))
        {
            throw table.Error("some rows have a symbol and others have none", "Fill in the symbol on every row.");
        }

        var name = cell.IsEmpty ? nameOfUnnamed() : table.Text(column);
        var symbol = Mapped(name) ?? InstrumentNames.ToSymbol(InstrumentNames.AsPair(name) ?? name, table.Place);
        var (number, isNew) = _numbers.Assign(symbol) ?? throw InstrumentNumbers.TooMany(table.Place);
        if (isNew)
        {
            batch.Add(new Input(new InstrumentDefinition(number, symbol)), table.Lines.Number);
        }

        if (!cell.Contains((byte)'"') && Symbol.TryCreate(cell, out var spelling))
        {
            _byCell[spelling] = number;
        }

        return number;
    }

    /// <summary>The user's name for a symbol that is only an id, as in Databento's CSV.</summary>
    private Symbol? Mapped(string name) => mappings.FirstOrDefault(mapping => $"{mapping.SecurityId}" == name) switch
    {
        { DisplayFactor.Nanos: not Price.Scale } =>
            throw table.Error($"--map gives {name} a factor, but the prices of a table are not scaled", "Leave it out, or read the capture."),
        var mapping => mapping?.Symbol,
    };
}
