using System.Text;
using Touchline.Files.Parquet;
using Touchline.Files.Sources;
using Touchline.Market;
using Touchline.Output;
using Touchline.Output.Records;

namespace Touchline.Offline.Ticks;

/// <summary>Writes ticks as rows of CSV, which are a plain tick file in their turn.</summary>
internal sealed class TickPrinter
{
    private const int LongestRow = 256;

    private readonly Stream _output;
    private readonly string? _underlying;
    private readonly byte[] _buffer = new byte[1 << 17];

    /// <summary>The cell of each instrument that is wanted.</summary>
    private readonly Dictionary<int, byte[]> _cells = [];

    private int _length;

    /// <param name="output">Where to write.</param>
    /// <param name="underlying">The one underlying to print, with its delivery months and spreads; null for all.</param>
    public TickPrinter(Stream output, string? underlying)
    {
        (_output, _underlying) = (output, underlying);
        _length = Encoding.UTF8.GetBytes("time,instrument,type,price,size,bid,ask\n", _buffer);
    }

    public void Define(in InstrumentDefinition definition)
    {
        var symbol = definition.Symbol.ToString();
        _cells.Remove(definition.Instrument);
        if (_underlying is null || InstrumentNames.BelongsTo(InstrumentNames.Spell(symbol), _underlying))
        {
            // Only a spreadsheet needs protection from a symbol that looks like a formula.
            var text = Messages.Printable(symbol);
            var cell = _output is ParquetOutput && text != "" ? $"\"{text.ReplaceLineEndings(" ").Replace("\"", "\"\"")}\"" : RecordPrinter.CsvText(text);
            _cells[definition.Instrument] = Encoding.UTF8.GetBytes(cell);
        }
    }

    /// <summary>Fails for a tick of an instrument that is not wanted.</summary>
    public bool TryPrint(in Tick tick)
    {
        if (!_cells.TryGetValue(tick.Instrument, out var instrument))
        {
            return false;
        }

        if (_length > _buffer.Length - LongestRow)
        {
            Flush();
        }

        var row = new TextCursor(_buffer.AsSpan(_length));
        row.Put(tick.Time);
        row.Put(',');
        row.Put(instrument);
        if (tick.Kind == TickKind.Quote)
        {
            PutQuote(ref row, tick);
        }
        else
        {
            PutTrade(ref row, tick);
        }

        _length += row.Length;
        return true;
    }

    public void Flush()
    {
        _output.Write(_buffer, 0, _length);
        _length = 0;
    }

    private static void PutQuote(ref TextCursor row, in Tick tick)
    {
        row.Put(",quote,,,"u8);
        row.Put(tick.Bid, decimals: 0);
        row.Put(',');
        row.Put(tick.Ask, decimals: 0);
        row.Put('\n');
    }

    private static void PutTrade(ref TextCursor row, in Tick tick)
    {
        row.Put(tick.Kind == TickKind.Trade ? ",trade,"u8 : tick.Kind == TickKind.Bust ? ",bust,"u8 : ",correction,"u8);
        row.Put(tick.Price, decimals: 0);
        row.Put(',');
        if (tick.Size != 0)
        {
            row.Put(tick.Size);
        }

        row.Put(",,\n"u8);
    }
}
