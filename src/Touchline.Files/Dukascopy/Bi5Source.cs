using System.Buffers.Binary;
using System.Globalization;
using SharpCompress.Compressors.LZMA;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Market;

namespace Touchline.Files.Dukascopy;

/// <summary>One hour of Dukascopy's quotes: LZMA over 20-byte big-endian records. Only the path gives the pair and the hour.</summary>
internal sealed class Bi5Source : RecordSource
{
    private const int HeaderLength = 13, RecordLength = 20, PairDecimals = 5;
    private const uint MillisecondsPerHour = 3_600_000;

    /// <summary>Dukascopy uses 4 MiB. The header could ask for 4 GiB.</summary>
    private const uint LargestDictionary = 1 << 26;

    private readonly ByteReader _records;
    private readonly Timestamp _hour;
    private readonly Symbol _pair;
    private readonly long _nanosPerPoint;

    public Bi5Source(PeekStream content, InputFile file, ReadOptions options)
    {
        const string Remedy = "Keep it as downloaded, such as EURUSD/2019/01/04/00h_ticks.bi5, where the months count from 00.";
        _hour = HourOf(file.FullPath) ?? throw new InputException(file.Name, "the path of this LZMA file does not give its hour", Remedy);

        // A folder of several pairs must not become one pair, so the path outranks --underlying here.
        var (folder, decimals) = (FolderOf(file), options.Layouts.DukascopyDecimals);
        var pair = InstrumentNames.AsPair(InstrumentNames.InPath(file.FullPath, options.Layouts) ?? options.Underlying ?? "");
        var known = decimals.TryGetValue(folder, out var own) ? own
            : pair is null ? (int?)null
            : decimals.GetValueOrDefault(pair[4..], decimals.GetValueOrDefault(pair[..3], PairDecimals));
        var point = options.Text.PriceScale?.Factor ?? (known is { } count ? 1m / Digits.PowerOfTen(count) : throw new InputException(
            file.Name,
            "the path names no currency pair, so the scale of the prices is unknown",
            $"Give it with --price-scale, such as 0.001, or give the pair with --underlying. {Remedy}"));
        _nanosPerPoint = point <= 0.1m && decimal.IsInteger(point * Price.Scale)
            ? (long)(point * Price.Scale)
            : throw new InputException("--price-scale", "the factor for Dukascopy's prices has at most nine decimals, and is at most 0.1");
        var name = decimals.ContainsKey(folder) || pair is null ? (options.PathsNameSeveral ? null : options.Underlying) ?? folder : pair;
        _pair = InstrumentNames.ToSymbol(InstrumentNames.Spell(name), file.Name);
        options.Notice($"{file.Name}: this is Dukascopy's {_pair} in UTC, with prices in units of {point}. Change that with --price-scale.");
        _records = new ByteReader(new PeekStream(Decompress(content, file.Name), file.Name, "LZMA"), file.Name);
    }

    public static bool Recognises(ReadOnlySpan<byte> head) => head is [0x5D, 0, 0, ..];

    public static bool IsNamedAsHour(InputFile file) => HourOf(file.FullPath) is not null;

    /// <summary>The folder above the year, which Dukascopy names for the instrument.</summary>
    public static string FolderOf(InputFile file) => file.FullPath.Split('/', '\\') is [.., var folder, _, _, _, _] ? folder.ToUpperInvariant() : "";

    public override void Dispose() => _records.Dispose();

    protected override void Fill(ref Batch batch)
    {
        while (batch.HasRoomForRecord && !_records.AtEnd)
        {
            var place = _records.Position;
            var quote = Decode(_records.Take(RecordLength, "a record"), place);
            if (place == 0)
            {
                batch.Add(new Input(new InstrumentDefinition(0, _pair)), place);
            }

            batch.Add(new Input(quote), place);
        }
    }

    protected override string Describe(long place) => _records.PlaceOf(place);

    private static Timestamp? HourOf(string path)
    {
        if (path.Split('/', '\\') is not [.., var year, var month, var day, [_, _, 'h', ..] name]
            || !int.TryParse(month, NumberStyles.None, CultureInfo.InvariantCulture, out var monthFromZero))
        {
            return null;
        }

        var text = string.Create(CultureInfo.InvariantCulture, $"{year}-{monthFromZero + 1:00}-{day}T{name[..2]}:00");
        return IsoTime.TryParse(System.Text.Encoding.UTF8.GetBytes(text), out var hour, out _) && hour < Timestamp.MaxValue ? hour : null;
    }

    private static LzmaStream Decompress(PeekStream content, string name)
    {
        var header = new byte[HeaderLength];
        content.ReadAtLeast(header, HeaderLength, throwOnEndOfStream: false);
        var dictionary = BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(1));
        var length = BinaryPrimitives.ReadInt64LittleEndian(header.AsSpan(5));
        if (dictionary is 0 or > LargestDictionary || length < -1 || content.Peek(5).Length < 5)
        {
            throw new InputException(name, "the LZMA header is damaged", "Download the file again.");
        }

        // The decoder allocates the whole dictionary, but never looks further back than the start.
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(1), length < 0 ? dictionary : (uint)Math.Min(dictionary, Math.Max(length, 4096)));
        return new LzmaStream(header[..5], new BufferedStream(new ThrowingAtEnd(content)), -1, length);
    }

    /// <summary>Volumes are millions of the first currency.</summary>
    private static long Units(ReadOnlySpan<byte> volume) =>
        BinaryPrimitives.ReadSingleBigEndian(volume) is > 0 and < 1e9f and var millions ? (long)Math.Round((decimal)millions * 1_000_000) : 0;

    private Tick Decode(ReadOnlySpan<byte> record, long place)
    {
        var milliseconds = BinaryPrimitives.ReadUInt32BigEndian(record);
        return milliseconds >= MillisecondsPerHour
            ? throw new InputException(Describe(place), "the record's time lies outside its hour", "Check that the file holds ticks, not candles.")
            : Tick.Quote(
                _hour.AddNanos(milliseconds * Timestamp.NanosPerMillisecond),
                instrument: 0,
                bid: new Price(BinaryPrimitives.ReadUInt32BigEndian(record[8..]) * _nanosPerPoint),
                ask: new Price(BinaryPrimitives.ReadUInt32BigEndian(record[4..]) * _nanosPerPoint),
                bidSize: Units(record[16..]),
                askSize: Units(record[12..]));
    }

    /// <summary>Fails at the end of the file, where the decoder would go on making up data.</summary>
    private sealed class ThrowingAtEnd(Stream content) : ForwardStream
    {
        public override int Read(Span<byte> buffer) => content.Read(buffer) is > 0 and var count ? count : throw new EndOfStreamException();
    }
}
