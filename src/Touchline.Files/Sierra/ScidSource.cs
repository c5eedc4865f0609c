using System.Buffers.Binary;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Sierra;

/// <summary>
/// Sierra Chart's intraday file: a header, then 40-byte records of a time, open, high, low, close and four counts. In a record of one tick,
/// the high is the ask, the low is the bid and the close is the trade. A future gives its trades, and a currency pair its quotes.
/// </summary>
internal sealed class ScidSource : RecordSource
{
    private const int ShortestHeader = 56, RecordLength = 40;
    private const long MicrosFrom1899To1970 = EpochText.DaysFrom1899To1970 * 86_400_000_000L;

    private readonly ByteReader _bytes;
    private readonly Func<string> _instrument;
    private readonly PriceScale _scale;
    private bool? _isPair;
    private long _place;

    public ScidSource(Stream content, InputFile file, ReadOptions options)
    {
        (_bytes, _scale) = (new ByteReader(content, file.Name), options.Text.PriceScale ?? new PriceScale(1));
        _instrument = () => InstrumentNames.ForUnnamedRows(file, options, file.Name);
        var header = _bytes.Take(ShortestHeader, "its header");
        var length = BinaryPrimitives.ReadUInt32LittleEndian(header[4..]);
        if (length < ShortestHeader || BinaryPrimitives.ReadUInt32LittleEndian(header[8..]) != RecordLength)
        {
            throw new InputException(file.Name, "the header of this Sierra Chart file is damaged, or of an unknown version", "Export the ticks as text.");
        }

        _bytes.Skip(length - ShortestHeader, "its header");
        options.Notice($"{file.Name}: this is Sierra Chart's file, in UTC. If its symbol has a price multiplier, give that with --price-scale.");
    }

    public static bool Recognises(ReadOnlySpan<byte> head) => head is [(byte)'S', (byte)'C', (byte)'I', (byte)'D', _, _, 0, 0, ..];

    public override void Dispose() => _bytes.Dispose();

    protected override void Fill(ref Batch batch)
    {
        while (batch.HasRoomForRecord && !(batch.Count > 0 && _bytes.IsBufferEmpty) && !_bytes.AtEnd)
        {
            _place = _bytes.Position;
            var record = _bytes.Take(RecordLength, "a record");
            if (_isPair is null)
            {
                var name = _instrument();
                _isPair = InstrumentNames.AsPair(name) is not null;
                batch.Add(new Input(new InstrumentDefinition(0, InstrumentNames.ToSymbol(name, Describe(_place)))), _place);
            }

            batch.Add(new Input(Decode(record)), _place);
        }
    }

    protected override string Describe(long place) => _bytes.PlaceOf(place);

    private Tick Decode(ReadOnlySpan<byte> record)
    {
        // A tick's open is zero, or a huge negative number that marks the parts of one order's trade.
        var hasQuote = BinaryPrimitives.ReadSingleLittleEndian(record[8..]) is 0 or < -1e30f;
        if (!hasQuote && BinaryPrimitives.ReadUInt32LittleEndian(record[24..]) > 1)
        {
            throw new InputException(
                Describe(_place), "the record is a bar, not a tick", "Set Sierra Chart's Intraday Data Storage Time Unit to 1 Tick, and download again.");
        }

        var time = TimeOf(record);
        return _isPair == true && hasQuote
            ? Tick.Quote(time, instrument: 0, SideAt(record[16..]), SideAt(record[12..]))
            : Tick.Trade(time, instrument: 0, PriceAt(record[20..]), BinaryPrimitives.ReadUInt32LittleEndian(record[28..]));
    }

    /// <summary>Microseconds since 30 December 1899; in older files, days since then as a double.</summary>
    private Timestamp TimeOf(ReadOnlySpan<byte> record)
    {
        var days = BinaryPrimitives.ReadDoubleLittleEndian(record);
        var micros = days is > 1 and < 200_000 ? (long)Math.Round(days * 86_400_000) * 1000 : BinaryPrimitives.ReadInt64LittleEndian(record);
        return micros >= MicrosFrom1899To1970 && micros - MicrosFrom1899To1970 <= Timestamp.MaxValue.UnixNanos / 1000
            ? new Timestamp((micros - MicrosFrom1899To1970) * 1000)
            : throw new InputException(Describe(_place), "the record's time lies outside the years 1970 to 2200", "Download the data again.");
    }

    private Price SideAt(ReadOnlySpan<byte> field) => PriceAt(field) is { Nanos: not 0 } price ? price : Price.None;

    private Price PriceAt(ReadOnlySpan<byte> field) =>
        (NumberText.Shortest(BinaryPrimitives.ReadSingleLittleEndian(field)) is { } number ? _scale.Apply(number) : null)
        ?? throw new InputException(
            Describe(_place), "a price has over nine decimals or exceeds a billion", "Check --price-scale, or download the data again.");
}
