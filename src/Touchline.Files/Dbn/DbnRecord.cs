using System.Buffers.Binary;
using Touchline.Market;

namespace Touchline.Files.Dbn;

/// <summary>The kinds of record that are read.</summary>
internal enum DbnType : byte
{
    Trade = 0x00,
    TopOfBook = 0x01,
    TenLevels = 0x0A,
    Definition = 0x13,
    SymbolMapping = 0x16,
    Order = 0xA0,
    ConsolidatedTop = 0xB1,
    ConsolidatedSecond = 0xC0,
    ConsolidatedMinute = 0xC1,
    ConsolidatedTrade = 0xC2,
    TopEachSecond = 0xC3,
    TopEachMinute = 0xC4,
}

/// <summary>The fields of one DBN record, in place. Only definitions and symbol mappings differ between versions 1, 2 and 3.</summary>
internal readonly ref struct DbnRecord(ReadOnlySpan<byte> bytes, int version)
{
    public const int HeaderLength = 16;

    private readonly ReadOnlySpan<byte> _bytes = bytes;

    public DbnType Type => (DbnType)_bytes[1];

    public uint InstrumentId => BinaryPrimitives.ReadUInt32LittleEndian(_bytes[4..]);

    /// <summary>The exchange's time.</summary>
    public Timestamp EventTime => new(Int64(8));

    /// <summary>Databento's time of receipt, by whose date ids map to symbols.</summary>
    public Timestamp ReceiveTime => new(Int64(Type == DbnType.Order ? 40 : 32));

    /// <summary>Whether it is too short for the fields of its kind.</summary>
    public bool IsShort => _bytes.Length < Type switch
    {
        DbnType.Trade => 48,
        _ when HasBook => 80,
        DbnType.Order => 56,
        DbnType.Definition or DbnType.SymbolMapping => SymbolOffset + SymbolLength,
        _ => HeaderLength,
    };

    /// <summary>Among orders, action F repeats a trade for each resting order that it fills.</summary>
    public bool IsTrade => !IsSample && _bytes[Type == DbnType.Order ? 38 : 28] == 'T';

    public bool IsMarketData => HasBook || Type is DbnType.Trade or DbnType.Order;

    /// <summary>Whether it is the book at the end of an interval. Its trade is only the last so far, and its event time may be absent.</summary>
    public bool IsSample => Type is DbnType.ConsolidatedSecond or DbnType.ConsolidatedMinute or DbnType.TopEachSecond or DbnType.TopEachMinute;

    public bool IsAtTop => HasBook && (Type != DbnType.TenLevels || _bytes[31] == 0);

    public byte Flags => _bytes[Type == DbnType.Order ? 36 : 30];

    public Price Price => PriceAt(Type == DbnType.Order ? 24 : 16);

    public long Size => UInt32(Type == DbnType.Order ? 32 : 24);

    public Price Bid => PriceAt(48);

    public Price Ask => PriceAt(56);

    public long BidSize => UInt32(64);

    public long AskSize => UInt32(68);

    /// <summary>The exchange's symbol, in a definition or a mapping.</summary>
    public Symbol Symbol => DbnMetadata.ToSymbol(_bytes.Slice(SymbolOffset, SymbolLength));

    public Timestamp Expiry => Type == DbnType.Definition && new Timestamp(Int64(40)) is { IsInRange: true } expiry ? expiry : default;

    private bool HasBook => IsSample || Type is DbnType.TopOfBook or DbnType.TenLevels or DbnType.ConsolidatedTop or DbnType.ConsolidatedTrade;

    private int SymbolOffset => Type == DbnType.Definition ? (version == 3 ? 238 : 200) : (version == 1 ? 38 : 89);

    private int SymbolLength => version == 1 ? 22 : 71;

    private Price PriceAt(int offset) => Int64(offset) is not long.MaxValue and var nanos ? new Price(Math.Max(nanos, -long.MaxValue)) : Price.None;

    private long Int64(int offset) => BinaryPrimitives.ReadInt64LittleEndian(_bytes[offset..]);

    private uint UInt32(int offset) => BinaryPrimitives.ReadUInt32LittleEndian(_bytes[offset..]);
}
