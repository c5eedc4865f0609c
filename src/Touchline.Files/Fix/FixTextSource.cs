using System.Globalization;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Fix;

/// <summary>
/// CME DataMine's market depth files: MDP messages as FIX text, one on each line. It gives the trades of incremental refreshes (35=X), scaled by
/// the display factor of their definitions (35=d). No book is built, so there are no quotes.
/// </summary>
internal sealed class FixTextSource : RecordSource
{
    private const int MostDefinitions = 4_000_000;

    private const int MessageType = 35, SecurityId = 48, SendingTime = 52, SymbolTag = 55, TransactTime = 60, SecurityDescription = 107;
    private const int EntryType = 269, EntryPrice = 270, EntrySize = 271, UpdateAction = 279, DisplayFactor = 9787, TradeEntryId = 37_711;

    private readonly LineReader _lines;
    private readonly ReadOptions _options;
    private readonly InstrumentNumbers _numbers = new();
    private readonly Dictionary<int, decimal> _factors = [];
    private readonly Dictionary<(int Id, Symbol Symbol), (int Number, PriceScale Scale)> _instruments = [];
    private byte _separator;
    private bool _hasWarnedOfScale;

    /// <summary>Where the current line's next entry starts; zero when the line is done.</summary>
    private int _next;

    private Timestamp _time;

    public FixTextSource(PeekStream content, string name, ReadOptions options)
    {
        (_lines, _options) = (new LineReader(content, name), options);
        options.Notice($"{name}: this is FIX text, in UTC. Its trades are read, and its book entries are ignored.");
    }

    public static bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith("1128="u8) || head.StartsWith("8=FIX"u8);

    public override void Dispose() => _lines.Dispose();

    protected override void Fill(ref Batch batch)
    {
        while (batch.HasRoomForRecord)
        {
            if (_next > 0)
            {
                ReadEntry(ref batch);
            }
            else if ((batch.Count > 0 && _lines.Unread.IsEmpty) || !_lines.Next())
            {
                return;
            }
            else if (!_lines.Line.IsEmpty)
            {
                StartMessage(_lines.Line);
            }
        }
    }

    protected override string Describe(long place) => _lines.PlaceOf(place);

    private void StartMessage(ReadOnlySpan<byte> line)
    {
        _separator = line.Contains((byte)1) ? (byte)1 : (byte)'|';
        switch (Find(line, MessageType))
        {
            case []:
                throw Error("this is no FIX message, since it has no tag 35");
            case var _ when line[..^1].LastIndexOf(_separator) is var last && !line[(last + 1)..].StartsWith("10="u8):
                throw Error("the message is cut short, since it does not end with tag 10");
            case [(byte)'d'] when Find(line, DisplayFactor) is [_, ..] factor:
                _factors[Id(line)] = _factors.Count < MostDefinitions
                    ? Number(factor, "display factor")
                    : throw new InputException(_lines.Place, $"there are more definitions than the limit of {MostDefinitions:N0}", "Split the file.");
                break;
            case [(byte)'X']:
                _next = Math.Max(0, IndexOf(line, UpdateAction));
                var time = Find(line[.._next], TransactTime) is [_, ..] transacted ? transacted : Find(line, SendingTime);
                _time = DateText.TryTake(ref time, TimeFormat.Ymd, out var date) && date.Midnight(TimeFormat.Ymd) is { } midnight
                    && ClockText.TryParseAfterDate(time, out var clock) && new Timestamp(midnight + clock.Nanos) is { IsInRange: true } instant
                    ? instant
                    : throw Error("the message has no time in tag 60 or 52");
                break;
        }
    }

    /// <summary>Reads from one update action to the next.</summary>
    private void ReadEntry(ref Batch batch)
    {
        var rest = _lines.Line[_next..];
        var length = IndexOf(rest[1..], UpdateAction, atStart: false) + 1;
        var entry = length > 0 ? rest[..length] : rest;
        _next = length > 0 ? _next + length : 0;
        if (Find(entry, EntryType) is not [(byte)'2'])
        {
            return;
        }

        var kind = Find(entry, UpdateAction) switch
        {
            [(byte)'0'] => TickKind.Trade,
            [(byte)'1'] => TickKind.Correction,
            [(byte)'2'] => TickKind.Bust,
            _ => throw Error("a trade's tag 279 is not 0, 1 or 2"),
        };
        var (instrument, scale) = Define(entry, ref batch);
        var price = scale.Apply(Number(Find(entry, EntryPrice), "price")) ?? throw Error("the price has over nine decimals or exceeds a billion");
        var size = Digits.TryRead(Find(entry, EntrySize), out var lots) ? lots : 0;
        var id = long.TryParse(Find(entry, TradeEntryId), CultureInfo.InvariantCulture, out var number) ? number : 0;
        batch.Add(new Input(Tick.Trade(_time, instrument, price, size, id) with { Kind = kind }), _lines.Number);
    }

    private (int Number, PriceScale Scale) Define(scoped ReadOnlySpan<byte> entry, ref Batch batch)
    {
        // Before MDP 3.0, the contract was in tag 107.
        var id = Id(entry);
        var name = Find(entry, SecurityDescription) is [_, ..] description ? description : Find(entry, SymbolTag);
        var key = (id, Symbol.TryCreate(name, out var spelled) ? spelled : default);
        return _instruments.TryGetValue(key, out var known) ? known : _instruments[key] = Define(id, key.Item2, ref batch);
    }

    private (int Number, PriceScale Scale) Define(int id, Symbol name, ref Batch batch)
    {
        var mapping = _options.Feed.Mappings.FirstOrDefault(each => each.SecurityId == id);
        var symbol = mapping?.Symbol ?? InstrumentNames.ToSymbol(name.IsEmpty ? $"{id}" : $"{name}", _lines.Place);
        var factor = mapping?.DisplayFactor?.ToDecimal() ?? _options.Text.PriceScale?.Factor ?? (_factors.TryGetValue(id, out var defined) ? defined : null);
        if (factor is null && !_hasWarnedOfScale)
        {
            _hasWarnedOfScale = true;
            _options.Notice(
                $"warning: {_lines.Place}: no definition gives the display factor of {symbol}, so its prices are unscaled. "
                + $"Give it with --price-scale, or with --map {id}={symbol}:FACTOR.");
        }

        var (number, isNew) = (_instruments.Count < InstrumentDefinition.MaxInstruments ? _numbers.Assign(symbol) : null)
            ?? throw InstrumentNumbers.TooMany(_lines.Place);
        if (isNew)
        {
            batch.Add(new Input(new InstrumentDefinition(number, symbol) with { SecurityId = id }), _lines.Number);
        }

        return (number, new PriceScale(factor is null or (> 0 and <= Price.Scale) ? factor ?? 1 : throw Error("the display factor is out of range")));
    }

    private int Id(ReadOnlySpan<byte> fields) =>
        int.TryParse(Find(fields, SecurityId), NumberStyles.None, CultureInfo.InvariantCulture, out var id) ? id : throw Error("tag 48 holds no security id");

    private decimal Number(ReadOnlySpan<byte> text, string what) =>
        NumberText.Read(text, DecimalMark.Point) ?? throw Error($"the {what} {Cells.Show(text)} is not a number");

    /// <summary>Where a tag's first field starts, or -1.</summary>
    private int IndexOf(ReadOnlySpan<byte> fields, int tag, bool atStart = true)
    {
        Span<byte> mark = stackalloc byte[8];
        tag.TryFormat(mark[1..], out var digits, default, CultureInfo.InvariantCulture);
        (mark[0], mark[digits + 1]) = (_separator, (byte)'=');
        mark = mark[..(digits + 2)];
        return atStart && fields.StartsWith(mark[1..]) ? 0 : fields.IndexOf(mark) is >= 0 and var at ? at + 1 : -1;
    }

    /// <summary>A tag's first value; empty where there is none.</summary>
    private ReadOnlySpan<byte> Find(ReadOnlySpan<byte> fields, int tag)
    {
        var field = IndexOf(fields, tag) is >= 0 and var at ? fields[at..] : [];
        field = field[(field.IndexOf((byte)'=') + 1)..];
        return field.IndexOf(_separator) is >= 0 and var end ? field[..end] : field;
    }

    private InputException Error(string cause) => new(_lines.Place, cause, "Correct or remove the line.");
}
