using System.Text;
using Touchline.Files.Layouts;
using Touchline.Files.Sources;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>The instrument of each row, from its symbol and expiry cells or, where the symbol is empty or absent, from elsewhere.</summary>
internal sealed class RowInstruments(TableReader table, TickColumns columns, ReadOptions options, Func<string> nameOfUnnamed)
{
    private const int MostRespellingsShown = 3;

    private readonly InstrumentNumbers _numbers = new();
    private readonly Dictionary<(Symbol Cell, Symbol Expiry), int> _byCells = [];
    private (Symbol Cell, Symbol Expiry, int Number) _last = (default, default, -1);
    private string? _unnamed;
    private bool? _hasSymbols;
    private int _respellings;

    /// <summary>The number of a symbol that has been seen spelled this way; otherwise -1.</summary>
    public int Find(ReadOnlySpan<byte> cell, in Symbol expiry = default)
    {
        if (!Symbol.TryCreate(cell, out var spelling) || cell.Contains((byte)0))
        {
            return -1;
        }

        if (spelling != _last.Cell || expiry != _last.Expiry || _last.Number < 0)
        {
            _last = (spelling, expiry, _byCells.GetValueOrDefault((spelling, expiry), -1));
        }

        return _last.Number;
    }

    /// <summary>The number of the current row's instrument, which is defined in the batch if it is new.</summary>
    public int Define(ref Batch batch)
    {
        var cell = table.Cells[columns.Symbol];
        var isShort = Symbol.TryCreate(table.Cells[columns[Role.Expiry]], out var expiry);
        if (isShort && Find(cell, expiry) is >= 0 and var known)
        {
            return known;
        }

        if ((_hasSymbols ??= !cell.IsEmpty) == cell.IsEmpty)
        {
            throw table.Error("some rows have a symbol and others have none", "Fill in the symbol on every row.");
        }

        var name = cell.IsEmpty ? _unnamed ??= nameOfUnnamed() : table.Text(columns.Symbol);
        var plain = cell.IsEmpty ? null : InstrumentNames.Respell(name, options.Layouts);
        var symbol = Mapped(name) ?? InstrumentNames.ToSymbol(WithMonth(plain ?? InstrumentNames.AsPair(name) ?? name), table.Place);
        var (number, isNew) = _numbers.Assign(symbol) ?? throw InstrumentNumbers.TooMany(table.Place);
        if (isNew)
        {
            batch.Add(new Input(new InstrumentDefinition(number, symbol)), table.Lines.Number);
        }

        if (plain is not null && _respellings++ < MostRespellingsShown)
        {
            options.Notice(isNew
                ? $"{table.Lines.Name}: the symbol {Cells.Show(cell)} is read as {symbol}."
                : $"warning: {table.Place}: the symbol {Cells.Show(cell)} is read as {symbol}, as another one in the file is.");
        }

        if (isShort && !cell.Contains((byte)'"') && Symbol.TryCreate(cell, out var spelling) && _byCells.Count < InstrumentDefinition.MaxInstruments)
        {
            _byCells[(spelling, expiry)] = number;
        }

        return number;
    }

    /// <summary>Joins a future's root to the row's delivery month. A pair, or a symbol that has its month, stays as it is.</summary>
    private string WithMonth(string name)
    {
        var cell = table.Cells[columns[Role.Expiry]];
        return TickRow.IsBlank(cell) || name.Contains('/') || MonthCodes.EndsWithOne(name) ? name
            : name + (MonthCodes.Of(Encoding.UTF8.GetString(cell))
                ?? throw table.Error($"{Cells.Show(cell)} is not a delivery month", "Write it such as 202405, 2024-05 or K24."));
    }

    /// <summary>The user's name for a symbol that is only an id, as in Databento's CSV.</summary>
    private Symbol? Mapped(string name) => options.Feed.Mappings.FirstOrDefault(mapping => $"{mapping.SecurityId}" == name) switch
    {
        { DisplayFactor.Nanos: not Price.Scale } =>
            throw table.Error($"--map gives {name} a factor, but the prices of a table are not scaled", "Leave it out, or give --price-scale."),
        var mapping => mapping?.Symbol,
    };
}
