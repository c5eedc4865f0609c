using System.Runtime.InteropServices;

namespace Touchline.Market;

/// <summary>What a tick reports. Journals store these numbers.</summary>
internal enum TickKind : byte
{
    Trade = 0,
    Quote = 1,

    /// <summary>The trade with this id is void.</summary>
    Bust = 2,

    /// <summary>The trade with this id has a new price and size.</summary>
    Correction = 3,
}

/// <summary>One trade, or one state of the top of a book, in 48 bytes.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Tick
{
    public Timestamp Time { get; init; }

    /// <summary>A trade's price.</summary>
    public Price Price { get; init; }

    /// <summary>A quote's offer; <see cref="Price.None"/> where there is none.</summary>
    public Price Ask { get; init; }

    /// <summary>A trade's size; zero where the source gives none.</summary>
    public long Size { get; init; }

    public long AskSize { get; init; }

    /// <summary>A small number that the source gave the instrument, and that its <see cref="InstrumentDefinition"/> names.</summary>
    public int Instrument { get; init; }

    public TickKind Kind { get; init; }

    /// <summary>A quote's bid; <see cref="Price.None"/> where there is none.</summary>
    public Price Bid => Price;

    public long BidSize => Size;

    /// <summary>The exchange's id of a trade, which ties a bust or correction to it; zero where the source gives none.</summary>
    public long TradeId => AskSize;

    public static Tick Trade(Timestamp time, int instrument, Price price, long size = 0, long tradeId = 0) =>
        new() { Kind = TickKind.Trade, Time = time, Instrument = instrument, Price = price, Size = size, AskSize = tradeId };

    public static Tick Quote(Timestamp time, int instrument, Price bid, Price ask, long bidSize = 0, long askSize = 0) =>
        new() { Kind = TickKind.Quote, Time = time, Instrument = instrument, Price = bid, Ask = ask, Size = bidSize, AskSize = askSize };
}
