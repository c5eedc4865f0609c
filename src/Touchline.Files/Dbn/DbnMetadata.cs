using System.Buffers.Binary;
using Touchline.Files.Streams;
using Touchline.Market;

namespace Touchline.Files.Dbn;

/// <summary>The head of a DBN file: its version, its schema, and the symbol of each instrument id by date.</summary>
internal sealed class DbnMetadata
{
    public const int MostIntervals = 4_000_000;

    private const string What = "its metadata";
    private const int FixedLength = 100, Version1SymbolLength = 22, LongestSymbol = 1024;
    private const ushort TradesWithQuotes = 3;
    private const byte InstrumentIds = 0, SmartSymbols = 2, ContinuousSymbols = 3;

    private readonly Dictionary<uint, List<(uint From, uint Until, Symbol Symbol)>> _intervals = [];
    private readonly ByteReader _bytes;
    private readonly long _end;
    private readonly int _symbolLength;
    private int _intervalCount;

    public DbnMetadata(ByteReader bytes)
    {
        _bytes = bytes;
        var prefix = bytes.Take(8, What);
        (Version, _end) = (prefix[3], 8L + BinaryPrimitives.ReadUInt32LittleEndian(prefix[4..]));
        if (Version is < 1 or > 3)
        {
            throw new InputException(bytes.PlaceOf(3), $"DBN version {Version} is not read, only 1 to 3", "Convert the file to CSV.");
        }

        var head = Take(FixedLength);
        var symbology = head[(Version == 1 ? 50 : 42)..];
        IsTbbo = BinaryPrimitives.ReadUInt16LittleEndian(head[16..]) == TradesWithQuotes;
        IsContinuous = symbology[0] is SmartSymbols or ContinuousSymbols;
        var idsAreKeys = symbology[0] == InstrumentIds;
        _symbolLength = Version == 1 ? Version1SymbolLength : BinaryPrimitives.ReadUInt16LittleEndian(symbology[3..]);
        if (_symbolLength is 0 or > LongestSymbol)
        {
            throw Damaged();
        }

        // The schema's definition; then the symbols asked for, those partly found, and those not found.
        Skip(TakeCount());
        for (var list = 0; list < 3; list++)
        {
            Skip(TakeCount() * _symbolLength);
        }

        ReadMappings(idsAreKeys);
        Skip(_end - bytes.Position);
    }

    public int Version { get; }

    /// <summary>Whether each record is a trade with the quote that stood before it.</summary>
    public bool IsTbbo { get; }

    /// <summary>Whether the symbols are such as <c>CL.c.0</c>, which name no delivery month.</summary>
    public bool IsContinuous { get; }

    /// <summary>A field of text as a symbol; empty where it is too long for one.</summary>
    public static Symbol ToSymbol(ReadOnlySpan<byte> field) =>
        Symbol.TryCreate(field, out var symbol) && !symbol.Utf8.ContainsAnyExceptInRange((byte)' ', (byte)'~') ? symbol : default;

    /// <summary>An instrument's symbol on a date; empty where there is none.</summary>
    public Symbol SymbolOn(uint id, DateOnly date)
    {
        var day = (uint)((date.Year * 10_000) + (date.Month * 100) + date.Day);
        return _intervals.GetValueOrDefault(id)?.Find(interval => interval.From <= day && day < interval.Until).Symbol ?? default;
    }

    private void ReadMappings(bool idsAreKeys)
    {
        for (var mappings = TakeCount(); mappings > 0; mappings--)
        {
            var key = ToSymbol(Take(_symbolLength));
            for (var intervals = TakeCount(); intervals > 0; intervals--)
            {
                var (from, until, value) = ((uint)TakeCount(), (uint)TakeCount(), ToSymbol(Take(_symbolLength)));
                var (id, symbol) = idsAreKeys ? (key, value) : (value, key);
                if (uint.TryParse(id.Utf8, out var number))
                {
                    Add(number, (from, until, symbol));
                }
            }
        }
    }

    private void Add(uint id, (uint, uint, Symbol) interval)
    {
        if (++_intervalCount > MostIntervals)
        {
            throw new InputException(
                _bytes.PlaceOf(_bytes.Position),
                $"the metadata maps more symbols than the limit of {MostIntervals:N0}",
                "Ask for fewer symbols or days.");
        }

        if (!_intervals.TryAdd(id, [interval]))
        {
            _intervals[id].Add(interval);
        }
    }

    private long TakeCount() => BinaryPrimitives.ReadUInt32LittleEndian(Take(4));

    private ReadOnlySpan<byte> Take(int count) => _bytes.Position + count <= _end ? _bytes.Take(count, What) : throw Damaged();

    private void Skip(long count) => _bytes.Skip(_bytes.Position + count <= _end ? count : throw Damaged(), What);

    private InputException Damaged() => new(_bytes.PlaceOf(_bytes.Position), "the DBN metadata is damaged", "Download the file again.");
}
