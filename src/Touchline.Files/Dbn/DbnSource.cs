using System.Globalization;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Market;

namespace Touchline.Files.Dbn;

/// <summary>Databento's binary encoding, versions 1 to 3: the trades of every schema that has them, and the top of the book.</summary>
internal sealed class DbnSource : RecordSource
{
    private readonly ByteReader _bytes;
    private readonly string _name;
    private readonly DbnMetadata _metadata;
    private readonly DbnDefinitions _definitions;
    private readonly ReadOptions _options;
    private readonly InstrumentNumbers _numbers = new();

    /// <summary>The numbers of the ids seen on one date. An id may be another instrument's on the next.</summary>
    private readonly Dictionary<uint, int> _today = [];

    private long _day, _place, _recordCount, _definitionCount;
    private VendorFlags _flags;
    private bool _hasTicks, _hasEnded;

    public DbnSource(Stream content, string name, DbnDefinitions definitions, ReadOptions options)
    {
        (_bytes, _name, _definitions, _options) = (new ByteReader(content, name), name, definitions, options);
        _metadata = new DbnMetadata(_bytes);
    }

    public static bool Recognises(ReadOnlySpan<byte> head) => head is [(byte)'D', (byte)'B', (byte)'N', < 9, ..];

    public override void Dispose() => _bytes.Dispose();

    protected override void Fill(ref Batch batch)
    {
        while (batch.HasRoomForRecord && !(batch.Count > 0 && _bytes.IsBufferEmpty))
        {
            if (_bytes.AtEnd)
            {
                End();
                return;
            }

            var record = Take();
            if (record.Type is DbnType.Definition or DbnType.SymbolMapping)
            {
                Define(record);
            }
            else if (record.IsMarketData)
            {
                AddTicks(record, ref batch);
            }
        }
    }

    protected override string Describe(long place) => _bytes.PlaceOf(place);

    private DbnRecord Take()
    {
        _place = _bytes.Position;
        _recordCount++;
        var length = 4 * _bytes.Peek();
        var record = new DbnRecord(_bytes.Take(length, "a record"), _metadata.Version);
        return length < DbnRecord.HeaderLength || record.IsShort ? throw Damaged($"the record has only {length} bytes") : record;
    }

    private void Define(DbnRecord record)
    {
        _definitionCount++;
        _today.Remove(record.InstrumentId);
        if (!_definitions.TryDefine(record.InstrumentId, record.Symbol, record.Expiry))
        {
            throw new InputException(
                Describe(_place),
                $"there are more definitions than the limit of {DbnDefinitions.MostDefinitions:N0}",
                "Ask for fewer symbols or days.");
        }
    }

    private void AddTicks(DbnRecord record, ref Batch batch)
    {
        var time = record.IsSample ? record.ReceiveTime : record.EventTime;
        if (time.IsInRange)
        {
            _flags.Follow(record.Flags, time, ref batch, _place);
        }

        // A trade's record repeats the book from before the trade. That is a new quote only in tbbo and tcbbo, which have no other records.
        var isQuote = record.IsAtTop && (!record.IsTrade || _metadata.IsTbbo || record.Type == DbnType.ConsolidatedTrade);
        var isTrade = record.IsTrade && !record.Price.IsNone;
        if ((!isQuote && !isTrade) || VendorFlags.IsSnapshot(record.Flags))
        {
            return;
        }

        time = time.IsInRange ? time : throw Damaged("the record's time lies outside the years 1970 to 2200");
        var instrument = Number(record, ref batch);
        _hasTicks = true;
        if (isQuote)
        {
            batch.Add(new Input(Tick.Quote(time, instrument, Check(record.Bid), Check(record.Ask), record.BidSize, record.AskSize)), _place);
        }

        if (isTrade)
        {
            batch.Add(new Input(Tick.Trade(time, instrument, Check(record.Price), record.Size)), _place);
        }
    }

    private int Number(scoped DbnRecord record, ref Batch batch)
    {
        var received = record.ReceiveTime.IsInRange ? record.ReceiveTime : record.EventTime;
        if (received.UnixNanos / Timestamp.NanosPerDay is var day && day != _day)
        {
            _day = day;
            _today.Clear();
        }

        if (_today.TryGetValue(record.InstrumentId, out var known))
        {
            return known;
        }

        var (symbol, expiry) = Identify(record.InstrumentId, received.UtcDate);
        var (number, isNew) = (_today.Count < DbnDefinitions.MostDefinitions ? _numbers.Assign(symbol) : null)
            ?? throw InstrumentNumbers.TooMany(Describe(_place));
        if (isNew)
        {
            batch.Add(new Input(new InstrumentDefinition(number, symbol) with { SecurityId = (int)record.InstrumentId, Expiry = expiry }), _place);
        }

        return _today[record.InstrumentId] = number;
    }

    private (Symbol Symbol, Timestamp Expiry) Identify(uint id, DateOnly date)
    {
        if (_options.Feed.Mappings.FirstOrDefault(mapping => mapping.SecurityId == id) is { } given)
        {
            return (given.Symbol, default);
        }

        var (mapped, defined) = (_metadata.SymbolOn(id, date), _definitions[id]);
        if (!defined.Symbol.IsEmpty && (mapped.IsEmpty || mapped == defined.Symbol || _metadata.IsContinuous))
        {
            return defined;
        }

        return (mapped.IsEmpty ? new Symbol(id.ToString(CultureInfo.InvariantCulture)) : mapped, default);
    }

    private Price Check(Price price) =>
        price.IsNone || Math.Abs(price.Nanos) <= Price.MaxValue.Nanos ? price : throw Damaged("a price exceeds a billion");

    private InputException Damaged(string cause) => new(Describe(_place), cause, "Download the file again.");

    private void End()
    {
        if (!_hasTicks && !_hasEnded)
        {
            _options.Notice(_definitionCount > 0
                ? $"{_name}: {_definitionCount:N0} definitions and no ticks. They name the instruments of DBN files that are read with it."
                : $"warning: {_name}: none of its {_recordCount:N0} records is a trade, or a quote of the top of the book.");
        }

        _hasEnded = true;
    }
}
